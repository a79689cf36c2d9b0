"""Exact incremental linear discriminant analysis."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs
from fast.estimator.projection import Projection
from fast.estimator.rounding import warn_of_rounding
from fast.estimator.state import all_or_nothing
from fast.estimator.validation import encode, merge_classes, require_two_classes
from fast.linalg.blas import Array, Indices, product
from fast.linalg.memory import require_room
from fast.samples.resolution import EXACT, Resolution
from fast.solving.directions import fix_signs, orthonormalize
from fast.streaming import solutions, updating


class IncrementalLDA(inputs.TakesSparse, Projection):
    """LDA/QR and its exact updates, ILDA/QR (Wang 2012, Algorithms 3.1 and 3.3 to 3.5).

    ``scalings_`` is ``X^+ E``: the least-norm least-squares solution of ``X G = E``, where E holds
    the class indicators. It maximises the same criterion as ULDA. After any stream, in any order
    and any chunks, it equals the result of one ``fit``, up to rounding. Samples may repeat,
    conflict, and outnumber the features. The model holds rank(X) x n_features numbers. X may
    be sparse, and then only the features in use count.

    Parameters
    ----------
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_classes)
        A column for each of ``classes_``.
    classes_ : ndarray of shape (n_classes,)
        The labels seen so far, sorted. A new one may shift the columns of others.
    class_count_ : ndarray of shape (n_classes,)
    rank_ : int
        The numerical rank of the samples seen so far.
    n_samples_seen_ : int
    n_components_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> model = IncrementalLDA().partial_fit([[2, 0, 0], [0, 4, 0]], ["b", "c"])
    >>> model.partial_fit([0, 0, 8], "a").scalings_.round(3) + 0
    array([[0.   , 0.5  , 0.   ],
           [0.   , 0.   , 0.25 ],
           [0.125, 0.   , 0.   ]])
    """

    class_count_: NDArray[np.int64]
    _stream: updating.Stream
    _features: Indices
    """Those that the stream has room for. Sparse samples bring only the ones that they use."""
    _resolution: Resolution

    def __init__(self, *, resolution: Any = None) -> None:
        self.resolution = resolution

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Forget all earlier samples, and fit these. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Labels of at least two classes.

        Returns
        -------
        self
        """
        with all_or_nothing(self):
            samples = self._add(X, y, reset=True)
            require_two_classes(self.classes_)
            warn_of_rounding(self, samples, self.scalings_)
        return self

    def partial_fit(self, X: ArrayLike, y: Any, classes: ArrayLike | None = None) -> Self:
        """Add one sample or a chunk. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features), or (n_features,) with a single label
        y : array-like of shape (n_samples,), or a single label
            New classes may appear at any time.
        classes : ignored
            Accepted for callers of scikit-learn's protocol. Classes need no declaring.

        Returns
        -------
        self
        """
        if y is not None and np.ndim(y) == 0:
            X, y = _as_row(X) if np.ndim(X) == 1 else X, [y]
        with all_or_nothing(self):
            self._add(X, y, reset=not hasattr(self, "_stream"))
        return self

    def ulda_basis(self) -> Array:
        """Return ``ULDA().fit(X, y).scalings_`` for the samples so far, in O(rank^3) time."""
        return fix_signs(self._uncorrelated())

    def olda_basis(self) -> Array:
        """Return ``OLDA().fit(X, y).scalings_`` for the samples so far, in O(rank^3) time."""
        return fix_signs(orthonormalize(self._uncorrelated()))

    def _add(self, X: ArrayLike, y: ArrayLike, *, reset: bool) -> Any:
        given, labels, resolution = inputs.chunk(self, X, y, reset=reset)
        samples = inputs.local(self, given)
        if reset:
            self.classes_, self.class_count_ = labels[:0], np.zeros(0, dtype=np.int64)
            self.means_, self._resolution = np.zeros((0, samples.shape[1])), EXACT
            self._stream, self._features = updating.Stream.empty(1), np.arange(1)
        self._resolution = self._resolution.coarsest(resolution)
        known = len(self.classes_)
        self.classes_, positions = encode(merge_classes(self.classes_, labels))
        positions, codes = positions[:known], positions[known:]
        if len(self.classes_) > known:
            self._stream = self._stream.with_classes(positions, len(self.classes_))

        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            rows = self._in_features_used(samples)
            self._stream = stream = updating.absorb(self._stream, rows, codes)
            self._update_means(samples, codes, positions)
        if not all(np.isfinite(A).all() for A in (stream.G, stream.row_norms, self.means_)):
            raise ValueError("X is too large or too small: the model overflows float64. Scale X.")
        G, self.rank_ = solutions.indicator_fit(stream, self._resolution.among(self._features))
        self.scalings_, self.n_components_ = self._by_feature(G), len(self.classes_)
        self.n_samples_seen_ = stream.samples
        return given

    def _in_features_used(self, X: Any) -> Any:
        """Make room in the stream for X's features, and return X in the stream's."""
        m, known = X.shape[1], self._features
        X = X.tocsr() if sparse.issparse(X) else X
        if len(known) < m:
            self._features = np.union1d(known, X.indices) if sparse.issparse(X) else np.arange(m)
        used = len(self._features)
        sides = min(self._stream.rank + X.shape[0], used), used
        require_room(X.shape, "the model's basis", sides, "IDRQR's memory does not grow.")
        if used > len(known):
            self._stream = self._stream.with_features(np.searchsorted(self._features, known), used)
        return X if used == m else X[:, self._features]

    def _by_feature(self, G: Array) -> Array:
        full = np.zeros((self.n_features_in_, G.shape[1]))
        full[self._features] = G
        return full

    def _update_means(self, X: Any, codes: Indices, positions: Indices) -> None:
        new = np.bincount(codes, minlength=len(self.classes_))
        counts, means = new.copy(), np.zeros((len(new), X.shape[1]))
        counts[positions] += self.class_count_
        means[positions] = self.means_
        for code in np.unique(codes):
            own = X[codes == code]
            if sparse.issparse(own):
                sums = np.full(new[code], 1 / counts[code]) @ own
                means[code] += sums - means[code] * (new[code] / counts[code])
            else:
                means[code] += ((own - means[code]) / counts[code]).sum(axis=0)
        self.class_count_, self.means_ = counts, means
        self.xbar_ = product(means.T, counts[:, None] / counts.sum())[:, 0]

    def _uncorrelated(self) -> Array:
        check_is_fitted(self)
        require_two_classes(self.classes_)
        resolution = self._resolution.among(self._features)
        return self._by_feature(solutions.uncorrelated(self._stream, self.class_count_, resolution))


def _as_row(sample: Any) -> Any:
    """A row of a DataFrame keeps its feature names."""
    if sparse.issparse(sample):
        return sample.reshape(1, -1)
    return sample.to_frame().T if hasattr(sample, "to_frame") else np.asarray(sample)[None]
