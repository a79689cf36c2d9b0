"""Exact incremental linear discriminant analysis."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from fast.kernels import updating
from fast.kernels.blas import Array, Indices, column_norms, product
from fast.kernels.centring import Centred
from fast.kernels.directions import fix_signs, orthonormalize, uncorrelated_directions
from fast.kernels.samples import class_contrasts
from fast.projection import Projection
from fast.state import all_or_nothing
from fast.validation import encode, labelled_samples, merge_classes, require_two_classes


class IncrementalLDA(Projection):
    """LDA/QR and its exact updates, ILDA/QR (Wang 2012, Algorithms 3.1 and 3.3 to 3.5).

    ``scalings_`` is ``X^+ E``: the least-norm least-squares solution of ``X G = E``, where E holds
    the class indicators. It maximises the same criterion as ULDA. After any stream, in any order
    and any chunks, it equals the result of one ``fit``, up to rounding. Samples may repeat,
    conflict, and outnumber the features. The model holds rank(X) x n_features numbers.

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
    n_components_ : int
    means_ : ndarray of shape (n_classes, n_features)
    xbar_ : ndarray of shape (n_features,)
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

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
            self._add(X, y, reset=True)
            require_two_classes(self.classes_)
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
        if y is not None and np.ndim(y) == 0 and np.ndim(X) == 1:
            X, y = _as_row(X), [y]
        with all_or_nothing(self):
            self._add(X, y, reset=not hasattr(self, "_stream"))
        return self

    def ulda_basis(self) -> Array:
        """Return ``ULDA().fit(X, y).scalings_`` for the samples so far, in O(rank^3) time."""
        return fix_signs(self._uncorrelated())

    def olda_basis(self) -> Array:
        """Return ``OLDA().fit(X, y).scalings_`` for the samples so far, in O(rank^3) time."""
        return fix_signs(orthonormalize(self._uncorrelated()))

    def _add(self, X: ArrayLike, y: ArrayLike, *, reset: bool) -> None:
        samples, labels = labelled_samples(self, X, y, reset=reset)
        if reset:
            self.classes_, self.class_count_ = labels[:0], np.zeros(0, dtype=np.int64)
            self.means_ = np.zeros((0, samples.shape[1]))
            self._stream = updating.Stream.empty(samples.shape[1])
        known, stream = len(self.classes_), self._stream
        self.classes_, positions = encode(merge_classes(self.classes_, labels))
        positions, codes = positions[:known], positions[known:]
        if len(self.classes_) > known:
            stream = stream.with_classes(positions, len(self.classes_))

        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            self._stream = updating.absorb(stream, samples, codes)
            self._update_means(samples, codes, positions)
        results = (self._stream.G, self._stream.row_norms, self.means_)
        if not all(np.isfinite(result).all() for result in results):
            raise ValueError("X is too large or too small: the model overflows float64. Scale X.")
        self.scalings_, self.n_components_ = self._stream.G.copy(), len(self.classes_)
        self.rank_, self.n_samples_seen_ = self._stream.rank, self._stream.samples

    def _update_means(self, samples: NDArray[Any], codes: Indices, positions: Indices) -> None:
        counts = np.bincount(codes, minlength=len(self.classes_))
        counts[positions] += self.class_count_
        means = np.zeros((len(counts), samples.shape[1]))
        means[positions] = self.means_
        for code in np.unique(codes):
            means[code] += ((samples[codes == code] - means[code]) / counts[code]).sum(axis=0)
        self.class_count_, self.means_ = counts, means
        self.xbar_ = product(means.T, counts[:, None] / counts.sum())[:, 0]

    def _uncorrelated(self) -> Array:
        """Run ULDA on the stream's factors: the data in rotated samples and rotated features."""
        check_is_fitted(self)
        require_two_classes(self.classes_)
        stream = self._stream
        E = np.vstack([stream.D, stream.S])
        X = np.vstack([stream.T, np.zeros((len(stream.S), stream.rank))])
        ones = E.sum(axis=1, keepdims=True)
        ones /= column_norms(ones)
        H = X - ones * (ones * X).sum(axis=0)
        # Rotating the features has spread one rounding of the whole data over each. The errors of
        # rotating the samples add up with their number, but stay within their column.
        whole = np.hypot.reduce(stream.row_norms, initial=0) * np.sqrt(len(stream.G))
        own = 2 * column_norms(X) * np.sqrt(max(stream.samples, len(stream.G)))
        magnitudes = (whole + own) / np.sqrt(len(H))
        C = product(E, class_contrasts(self.class_count_))
        H, C = (np.pad(A, ((0, 1), (0, 0))) for A in (H, C))  # One more row keeps H tall.
        spreads = column_norms(H)
        G, _ = uncorrelated_directions(Centred(H, C, self.xbar_, self.means_, spreads, magnitudes))
        return product(stream.Q.array.T, G) * np.sqrt(stream.samples / len(H))


def _as_row(sample: Any) -> Any:
    """A row of a DataFrame keeps its feature names."""
    return sample.to_frame().T if hasattr(sample, "to_frame") else np.asarray(sample)[None]
