"""Labelled data, and everything about it that is a rational number."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from mpmath import mp
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from reference.arithmetic import conditioning, exact, float_types, linalg, progress
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.enclosed import storage
from reference.arithmetic.spectrum import Pencil
from reference.problems.enclosed.data import Data, certified

T = TypeVar("T")

LARGEST_EXACT = 20_000
"""Of samples x (features + classes). Larger data goes to the enclosures first."""
MOST_EXACT_DIRECTIONS = 12
"""So does data with more directions: exact work grows with their fourth power.

At 100 x 300, the claims of ``ulda`` take the exact route 0.7 s with 10 classes and 5 s with 20, and
the enclosures 0.12 s. On a dozen samples the exact route is the quicker.
"""


@dataclass(frozen=True)
class Ranks:
    """The exact ranks of S_t, S_b and S_w."""

    total: int
    between: int
    within: int


class Problem:
    """n samples of m features in k classes.

    H is the centred X, so ``n S_t = H^T H``. E is the n x k matrix of class indicators, and
    ``N = E^T E`` holds the class sizes.

    With ``is_single``, X is known to float32's precision only. If it is of low rank but for that
    rounding, the exact quantities are those of the data of low rank.

    ``enclose`` says whether ranks, condition numbers and verdicts are to come from enclosures
    where they can. By default the size decides.
    """

    def __init__(
        self, X: Any, y: ArrayLike, *, is_single: bool = False, enclose: bool | None = None
    ) -> None:
        self.is_single, self._enclose = is_single, enclose
        self.given: tuple[Any, Any] | None = None
        """X and y as a caller gave them, if that was in another form."""
        self.is_spared = False
        """Whether other cases of the audit stand in for this one in the claims that fit again."""
        self._memory: dict[object, Any] = {}
        X = storage.canonical(X) if sparse.issparse(X) else X
        self._is_float64 = sparse.issparse(X) or _is_finite_float64(X)
        if not self._is_float64:
            self.X = exact.rational(X, "X")
        shape = X.shape if self._is_float64 else (self.X.nrows(), self.X.ncols())
        self.n: int = shape[0]
        self.m: int = shape[1]
        self.y: NDArray[Any] = np.array(y)
        if not self.n or not self.m:
            raise ValueError(f"X is empty: it has {self.n} samples of {self.m} features.")
        if self.y.shape != (self.n,):
            raise ValueError(f"X has {self.n} samples, but y has the shape {self.y.shape}.")
        classes, codes = _encode(self.y)
        self.classes: tuple[Any, ...] = classes
        self.codes: NDArray[np.intp] = codes
        self.k: int = len(self.classes)
        if self.k < 2:
            raise ValueError("y holds one class; discriminant analysis needs at least two.")
        self.counts: list[int] = np.bincount(self.codes).tolist()
        self.stored: storage.Stored = X
        """X in float64, and sparse if it was given so."""
        if not sparse.issparse(X):
            self.stored = np.array(exact.listed(X), dtype=np.float64)
        is_dense = not sparse.issparse(X)
        unrounded = float_types.before_rounding(self.floats) if is_single and is_dense else None
        self.is_rounded = unrounded is not None
        if unrounded is not None:
            self.X, self._is_float64 = unrounded, False

    def like(self, X: Any, y: ArrayLike) -> "Problem":
        """Return other data that is known as precisely as this."""
        return Problem(X, y, is_single=self.is_rounded, enclose=self._enclose)

    def once(self, key: object, compute: Callable[[], T]) -> T:
        """Return ``compute()``, which depends on the data alone, without running it again."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    def __repr__(self) -> str:
        return f"Problem(X={self.floats.tolist()}, y={self.y.tolist()})"

    @property
    def size(self) -> int:
        """The size in the tolerance formula."""
        return max(self.n, self.m)

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        return storage.dense(self.stored)

    @cached_property
    def enclosed(self) -> Data | None:
        """The data through enclosures. None if it takes the exact route, or a rank is in doubt."""
        is_large = self.n * (self.m + self.k) > LARGEST_EXACT
        is_large |= min(self.k - 1, self.m) > MOST_EXACT_DIRECTIONS
        if not self._is_float64 or not (is_large if self._enclose is None else self._enclose):
            return None
        progress.announce("proving the ranks")
        if (data := certified(self.stored, self.codes)) is None:
            progress.announce("a rank is in doubt, and needs exact arithmetic")
        return data

    @cached_property
    def X(self) -> fmpq_mat:
        return exact.rational(self.floats)

    @cached_property
    def E(self) -> fmpq_mat:
        return exact.rational(np.eye(self.k, dtype=int)[self.codes])

    @cached_property
    def inverse_counts(self) -> fmpq_mat:
        """``N^-1``."""
        return exact.diagonal(fmpq(1, count) for count in self.counts)

    @cached_property
    def mean(self) -> fmpq_mat:
        _, sums, denominator = self._centred
        return fmpq_mat(sums) / denominator

    @cached_property
    def H(self) -> fmpq_mat:
        centred, _, denominator = self._centred
        return fmpq_mat(centred) / denominator

    @property
    def numerators(self) -> fmpz_mat:
        """A multiple of H."""
        return self._centred[0]

    def project(self, G: fmpq_mat) -> fmpq_mat:
        """Return ``H G``."""
        centred, _, denominator = self._centred
        return exact.product(centred, G) / denominator

    @cached_property
    def _centred(self) -> tuple[fmpz_mat, fmpz_mat, fmpq]:
        """The numerators of H and of the mean, and their denominator."""
        A, denominator = exact.integers(self.floats) if self._is_float64 else self.X.numer_denom()
        ones = fmpz_mat(1, self.n, [1] * self.n)
        sums = ones * A
        return A * self.n - ones.transpose() * sums, sums, fmpq(self.n) * denominator

    @cached_property
    def centred_means(self) -> fmpq_mat:
        """The class means minus the mean, k x m."""
        return self.inverse_counts * (self.E.transpose() * self.H)

    @cached_property
    def deviations(self) -> fmpq_mat:
        """The samples minus their class means."""
        return self.H - self.E * self.centred_means

    @cached_property
    def float_deviations(self) -> NDArray[np.float64]:
        """The same in float64, with exact zeros for a feature that is constant in a class."""
        D = np.empty_like(self.floats)
        for code in range(self.k):
            rows = self.floats[self.codes == code] / 2
            rows -= rows[0].copy()
            D[self.codes == code] = 2 * (rows - (rows / len(rows)).sum(axis=0))
        return D

    @cached_property
    def inverse(self) -> exact.PseudoInverse:
        """``H^+``."""
        centred, _, denominator = self._centred
        return exact.PseudoInverse(centred, denominator)

    @cached_property
    def pencil(self) -> Pencil:
        """``E^T H H^+ E v = lambda N v``, which has the nonzero eigenvalues of ``S_t^+ S_b``."""
        return Pencil(self.inverse.captured(self.E), self.counts)

    @cached_property
    def ranks(self) -> Ranks:
        if data := self.enclosed:
            return Ranks(data.span.rank, data.between_rank, data.within_rank)
        # A direction has no within-class scatter exactly when its eigenvalue is 1.
        return Ranks(self.inverse.rank, self.pencil.rank, self.inverse.rank - self.pencil.ones)

    @cached_property
    def optimum(self) -> fmpq:
        """``trace(S_t^+ S_b)``."""
        return exact.trace(self.inverse_counts * self.pencil.M)

    @cached_property
    def has_independent_samples(self) -> bool:
        return self.n <= self.m and exact.PseudoInverse(self.X).rank == self.n

    @cached_property
    def extremes(self) -> conditioning.Extremes:
        if data := self.enclosed:
            ends = data.span.largest, data.span.smallest
            return conditioning.Extremes(
                *(mp.ldexp(float(x.mid), data.span.exponent) for x in ends)
            )
        return conditioning.extremes(self.floats, self.inverse, centred=True)

    @cached_property
    def condition(self) -> Condition:
        """kappa."""
        if data := self.enclosed:
            kappa = data.condition
            return Condition(float(kappa.normwise.mid), float(kappa.equilibrated.mid))
        return conditioning.condition(self.floats, self.extremes, self.ranks.total, centred=True)

    @cached_property
    def condition_in_own_units(self) -> float:
        """kappa with each feature that varies scaled to length 1, whatever the rank."""
        if data := self.enclosed:
            return data.rough_condition_in_own_units()
        return conditioning.in_own_units(self.floats, self.ranks.total, centred=True)

    @property
    def correlations(self) -> NDArray[Any]:
        """The canonical correlations that are not zero, falling, to several digits."""
        return (
            self.enclosed.correlations.mid if self.enclosed else self.pencil.solved().correlations
        )

    @cached_property
    def leading_condition(self) -> Condition:
        """kappa / c_1."""
        return self.condition.times(1 / self.correlations[0])

    @cached_property
    def span_condition(self) -> Condition:
        """kappa / c_q."""
        return self.condition.times(1 / self.correlations[-1])

    @cached_property
    def lost_digits(self) -> int:
        """How many digits a construction on this data may lose: those of (kappa / c_q)^2."""
        if not self.ranks.total:
            return 0
        if self.enclosed:
            weakness = float((self.correlations**-2).sum()) or 1
        else:
            weakness = linalg.real(self.pencil.inverse_trace) if self.ranks.between else 1
        return 2 * math.ceil(mp.log10(self.extremes.ratio)) + math.ceil(mp.log10(weakness))

    def require_separation(self) -> None:
        if not self.ranks.between:
            raise ValueError("There is no between-class scatter: all classes have the same mean.")

    def as_directions(self, G: Any) -> fmpq_mat:
        """Return a caller's projection matrix exactly."""
        directions = exact.rational(G, "G")
        if directions.nrows() != self.m:
            raise ValueError(f"X has {self.m} features, but G has {directions.nrows()} rows.")
        return directions


def _is_finite_float64(X: Any) -> bool:
    is_matrix = type(X) is np.ndarray and X.ndim == 2
    return is_matrix and X.dtype == np.float64 and bool(np.isfinite(X).all())


def _encode(y: NDArray[Any]) -> tuple[tuple[Any, ...], NDArray[np.intp]]:
    labels = y.tolist()
    try:
        is_missing = any(label is None or label != label for label in labels)
    except TypeError:  # pandas.NA has no truth value.
        is_missing = True
    if is_missing:
        raise ValueError("y has a missing label.")
    classes = list(dict.fromkeys(labels))
    with suppress(TypeError):
        classes = sorted(classes)
    position = {label: i for i, label in enumerate(classes)}
    return tuple(classes), np.array([position[label] for label in labels], dtype=np.intp)
