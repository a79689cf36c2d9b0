"""Exact incremental linear discriminant analysis."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs, poor_fits
from fast.estimator.projection import Projection
from fast.estimator.rounding import warn_of_rounding
from fast.estimator.state import all_or_nothing
from fast.estimator.validation import encode, merge_classes, require_two_classes
from fast.linalg.blas import Array, Indices, product
from fast.linalg.memory import require_room
from fast.samples.reading import dense
from fast.samples.resolution import EXACT, Resolution
from fast.samples.witness import marks_of
from fast.solving.directions import fix_signs, orthonormalize
from fast.streaming import forgetting, solutions, updating
from fast.streaming.downdating import cancelled, unseen

PRIVATE_STATE = ("_stream", "_features", "_resolution")


class IncrementalLDA(inputs.TakesSparse, Projection):
    """LDA/QR and its exact updates, ILDA/QR (Wang 2012, Algorithms 3.1 and 3.3 to 3.5).

    ``scalings_`` is ``X^+ E``: the least-norm least-squares solution of ``X G = E``, where E holds
    the class indicators. It maximises the same criterion as ULDA. After any stream, in any order
    and any chunks, it equals the result of one ``fit``, up to rounding. Samples may repeat,
    conflict, and outnumber the features, and ``forget`` takes them out again. The model holds
    rank(X) x n_features numbers. X may be sparse, and then only the features in use count.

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
        Forgotten samples count in none of these attributes.
    n_components_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    A sample that adds a dimension costs four products with the basis, which stops growing when the
    rank is full. On float32 data of low rank the basis holds the rounding too, and each call costs
    an SVD. X is neither centred nor equilibrated, so features some 1e14 times smaller than others
    are lost,
    with a warning on tall data.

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
            poor_fits.warn(self._lost_feature(samples))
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
        with all_or_nothing(self):
            samples = self._add(*_as_chunk(X, y), reset=not hasattr(self, "_stream"))
            poor_fits.warn(self._lost_feature(samples))
        return self

    def forget(self, X: ArrayLike, y: Any) -> Self:
        """Take one sample or a chunk out, which leaves the model of the other samples.

        A class goes with its last sample. Without any sample, the model is unfitted again.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features), or (n_features,) with a single label
            Samples as they were learned. Of one that was learned twice, one copy goes.
        y : array-like of shape (n_samples,), or a single label

        Returns
        -------
        self

        Raises
        ------
        ValueError
            If the model can tell that it never saw a sample, or estimates that cancellation would
            make its errors more than 4,096 times those of a refit. It then stays as it was.

        Notes
        -----
        While the samples have always been linearly independent, the model holds each of them. It
        deletes one of any size in O(rank x n_features) time, refuses all others, and keeps nothing
        of it beyond rounding errors and the signs of its basis.

        Once a sample has depended on others, as it must if there are more samples than features,
        ``forget`` subtracts. A call then takes O(rank^3) more time or, if a sample leaves the rank
        as it is, O(rank^2 x n_features). So pass chunks. Subtracting has these limits:

        - An unseen sample that is like the others goes unnoticed, and spoils the model.
        - Rounding errors grow with the root of the number of calls.
        - A direction goes only if linear sums of the other samples show nothing of it beyond
          rounding errors, which is about 1e-13 of the norm of X.
        - A model from an earlier release lacks those sums, and refuses where it would need them.
        - To judge later calls, the model keeps their number, and the largest that its triangular
          factor's norm and pivots have been, each rounded to a power of two.

        Of float32 and float16 samples, the model keeps the type, and for each feature a count of
        nonzero entries and the sum of their binary exponents. Pass float64 to avoid that.

        Examples
        --------
        >>> model = IncrementalLDA().fit([[2, 0], [0, 4], [1, 1]], ["a", "b", "c"])
        >>> model.forget([1, 1], "c").scalings_.round(3) + 0
        array([[0.5 , 0.  ],
               [0.  , 0.25]])
        """
        with all_or_nothing(self):
            check_is_fitted(self)
            given, labels, _ = inputs.chunk(self, *_as_chunk(X, y), reset=False)
            with np.errstate(over="ignore", under="ignore", invalid="ignore"):
                self._remove(inputs.local(self, given), self._known_codes(labels))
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
            stream = updating.absorb(self._stream, rows, codes)
            self._stream = updating.witnessed(self._stream, stream, rows, marks_of(samples))
            self._update_means(samples, codes, positions)
        if not all(np.isfinite(A).all() for A in (stream.G, stream.row_norms, self.means_)):
            raise ValueError("X is too large or too small: the model overflows float64. Scale X.")
        self._publish()
        return given

    def _remove(self, X: Any, codes: Indices) -> None:
        counts = self.class_count_ - np.bincount(codes, minlength=len(self.classes_))
        if counts.min() < 0:
            label, held = (
                self.classes_.tolist()[counts.argmin()],
                self.class_count_[counts.argmin()],
            )
            raise unseen(f"class {label!r} has only {held}")
        rows = self._in_known_features(X)
        self._stream, means = forgetting.remove(self._stream, rows, marks_of(X), codes, counts)
        if not counts.any():
            for name in [n for n in vars(self) if n.endswith("_") or n in PRIVATE_STATE]:
                delattr(self, name)
            return
        if not np.isfinite(self._stream.G).all():
            raise cancelled("the model of the remaining samples overflows float64")
        stays, touched = counts > 0, counts < self.class_count_
        self.classes_, self.class_count_ = self.classes_[stays], counts[stays]
        self.means_ = self.means_[stays] * bool(self._stream.rank)
        self.means_[touched[stays]] = self._by_feature(means.T).T
        if sparse.issparse(X) or len(self._features) < X.shape[1]:
            self._release_features(np.unique(rows.nonzero()[1]))
        self._publish()

    def _publish(self) -> None:
        stream, shares = self._stream, self.class_count_[:, None] / self.class_count_.sum()
        G, self.rank_ = solutions.indicator_fit(stream, self._resolution.among(self._features))
        self.scalings_, self.n_components_ = self._by_feature(G), len(self.classes_)
        self.xbar_, self.n_samples_seen_ = product(self.means_.T, shares)[:, 0], stream.samples

    def _lost_feature(self, X: Any) -> str | None:
        """On wide data the shortest solution gives so small a feature no weight anyway."""
        stream = self._stream
        if not stream.rank < len(self._features) < stream.samples:
            return None
        noise = stream.rounding_level * stream.magnitude
        is_small = (abs(self.means_).max(axis=0) <= noise) & (np.ptp(self.means_, axis=0) > 0)
        small = np.flatnonzero(is_small)
        if not small.size:
            return None
        # Small class means alone may be those of a centred feature.
        lost = small[abs(dense(inputs.local(self, X)[:, small])).max(axis=0) <= noise]
        if not lost.size:
            return None
        return (
            f"Feature {lost[0]} is smaller than the rounding errors of larger features, and is "
            "ignored. Bring the features to similar units."
        )

    def _known_codes(self, labels: NDArray[Any]) -> Indices:
        places = {label: code for code, label in enumerate(self.classes_.tolist())}
        given = merge_classes(self.classes_, labels)[len(self.classes_) :].tolist()
        if strangers := [label for label in given if label not in places]:
            raise unseen(f"it has no class {strangers[0]!r}")
        return np.array([places[label] for label in given])

    def _in_known_features(self, X: Any) -> Any:
        X = X.tocsr() if sparse.issparse(X) else X
        if len(self._features) == X.shape[1]:
            return X
        if (strangers := np.setdiff1d(X.nonzero()[1], self._features)).size:
            raise unseen(f"none of its samples uses feature {strangers[0]}")
        return X[:, self._features]

    def _release_features(self, candidates: Indices) -> None:
        """The list of the features in use would give a sparse sample away, and grow for ever."""
        unused = forgetting.unused(self._stream, candidates[self._features[candidates] > 0])
        if unused.size:
            self.means_[:, self._features[unused]] = 0
            kept = np.delete(np.arange(len(self._features)), unused)
            self._stream, self._features = self._stream.among(kept), self._features[kept]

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

    def _uncorrelated(self) -> Array:
        check_is_fitted(self)
        require_two_classes(self.classes_)
        resolution = self._resolution.among(self._features)
        return self._by_feature(solutions.uncorrelated(self._stream, self.class_count_, resolution))


def _as_chunk(X: Any, y: Any) -> tuple[Any, Any]:
    if y is not None and np.ndim(y) == 0:
        return _as_row(X) if np.ndim(X) == 1 else X, [y]
    return X, y


def _as_row(sample: Any) -> Any:
    """A row of a DataFrame keeps its feature names."""
    if sparse.issparse(sample):
        return sample.reshape(1, -1)
    return sample.to_frame().T if hasattr(sample, "to_frame") else np.asarray(sample)[None]
