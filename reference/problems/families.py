"""Named families of data, each with the property that it advertises.

One definition serves the audit, which draws from a seeded generator, and the property suites,
which let Hypothesis draw. Exact degeneracies are built from small integers and powers of two: a
rank-deficient matrix that went through rounding has full rank.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.problems.problem import Problem

Labels = NDArray[np.int64]
Data = tuple[Floats, Labels]

LARGEST_ENTRY = 9


class Choices(Protocol):
    """Where a family's choices come from."""

    def size(self, least: int, typical: int) -> int:
        """A count. The audit takes the typical one, and the property suites a smaller."""

    def exponent(self, least: int, typical: int) -> int:
        """How extreme the case is. The audit takes the typical value."""

    def wide(self) -> bool:
        """Whether a family that comes in both shapes has more features than samples."""

    def matrix(self, rows: int, columns: int) -> Floats:
        """Integers up to LARGEST_ENTRY in magnitude."""

    def order(self, length: int) -> Labels:
        """A permutation."""


@dataclass(frozen=True)
class Family:
    name: str
    build: Callable[[Choices], Data]
    holds: Callable[[Problem], bool]
    """The advertised property. Degenerate choices, such as all zeros, may miss it."""
    edition: int = 1


FAMILIES: dict[str, Family] = {}

Builder = Callable[[Choices], Data]


def family(
    name: str, holds: Callable[[Problem], bool], edition: int = 1
) -> Callable[[Builder], Builder]:
    def register(build: Builder) -> Builder:
        FAMILIES[name] = Family(name, build, holds, edition)
        return build

    return register


def _labels(choose: Choices, typical: tuple[int, ...], classes: int = 2, least: int = 1) -> Labels:
    sizes = [choose.size(least, size) for size in typical[: choose.size(classes, len(typical))]]
    return np.repeat(np.arange(len(sizes)), sizes)


def samples(choose: Choices, y: Labels, features: int) -> Floats:
    return choose.matrix(len(y), features) + choose.matrix(y.max() + 1, features)[y]


def _about_means(choose: Choices, y: Labels, means: Floats) -> Floats:
    """Return integer samples with exactly these class means."""
    deviations = choose.matrix(len(y), means.shape[1])
    for label in range(len(means)):
        members = np.flatnonzero(y == label)
        deviations[members[-1]] -= deviations[members].sum(axis=0)
    return means[y] + deviations


def _has_repeat(problem: Problem, same_label: bool) -> bool:
    X, y = problem.floats, problem.codes
    equal_rows = np.triu((X[:, None] == X[None]).all(axis=2), 1)
    return bool((equal_rows & ((y[:, None] == y[None]) == same_label)).any())


@family("tall", lambda p: p.ranks.within == p.m < p.n)
def tall(choose: Choices) -> Data:
    y = _labels(choose, (8, 11, 9, 12), least=2)
    return samples(choose, y, choose.size(1, min(6, len(y) - y.max() - 1))), y


@family("wide", lambda p: p.n < p.m and p.has_independent_samples)
def wide(choose: Choices) -> Data:
    y = _labels(choose, (4, 6, 5))
    return samples(choose, y, len(y) + choose.size(1, 25)), y


@family("square", lambda p: p.n == p.m == p.ranks.total + 1)
def square(choose: Choices) -> Data:
    y = _labels(choose, (4, 5, 3))
    return samples(choose, y, len(y)), y


@family("nearly square", lambda p: 0 < p.ranks.within < p.m == p.ranks.total < p.n - 1)
def nearly_square(choose: Choices) -> Data:
    """S_t is nonsingular and S_w is not, so some eigenvalues are 1 and some are less."""
    y = _labels(choose, (3, 4, 3, 4, 3), classes=3, least=2)
    return samples(choose, y, len(y) - choose.size(2, max(2, y.max() - 1))), y


@family("few features", lambda p: p.ranks.between == p.m < p.k - 1)
def few_features(choose: Choices) -> Data:
    y = _labels(choose, (5, 4, 6, 5, 4), classes=3)
    return samples(choose, y, choose.size(1, max(1, y.max() - 2))), y


@family("unbalanced", lambda p: max(p.counts) >= 4 * min(p.counts))
def unbalanced(choose: Choices) -> Data:
    y = np.repeat([0, 1, 2], choose.size(1, 6) * np.array([1, 2, 4]))
    return samples(choose, y, choose.size(1, 4)), y


@family("singleton classes", lambda p: p.counts.count(1) >= 2)
def singleton_classes(choose: Choices) -> Data:
    y = np.repeat([0, 1, 2, 3], [1, choose.size(1, 9), 1, choose.size(1, 7)])
    return samples(choose, y, choose.size(1, 5)), y


@family("shuffled labels", lambda p: bool((np.diff(p.codes) < 0).any()))
def shuffled_labels(choose: Choices) -> Data:
    return _shuffled(choose, *either_shape(choose))


@family("duplicate rows", lambda p: _has_repeat(p, same_label=True))
def duplicate_rows(choose: Choices) -> Data:
    X, y = wide(choose)
    repeated = choose.order(len(y))[: choose.size(1, 3)]
    return np.vstack([X, X[repeated]]), np.append(y, y[repeated])


@family("conflicting duplicates", lambda p: _has_repeat(p, same_label=False))
def conflicting_duplicates(choose: Choices) -> Data:
    X, y = wide(choose)
    repeated = choose.order(len(y))[: choose.size(1, 2)]
    return np.vstack([X, X[repeated]]), np.append(y, (y[repeated] + 1) % (y.max() + 1))


@family("dependent columns", lambda p: p.ranks.total < min(p.m, p.n - 1))
def dependent_columns(choose: Choices) -> Data:
    X, y = tall(choose)
    return np.hstack([X, X @ choose.matrix(X.shape[1], choose.size(1, 2))]), y


@family("constant columns", lambda p: bool((p.floats == 0.1).all(axis=0).any()))
def constant_columns(choose: Choices) -> Data:
    """The float mean of a column of 0.1 is not 0.1, and differs between classes of other sizes."""
    X, y = unbalanced(choose)
    return np.column_stack([X, np.full(len(y), 0.1), np.zeros(len(y))]), y


@family("collinear means", lambda p: p.ranks.between == 1 < min(p.k - 1, p.m))
def collinear_means(choose: Choices) -> Data:
    y = _labels(choose, (7, 9, 8, 6), classes=3)
    step = choose.matrix(1, choose.size(2, 5))
    return _about_means(choose, y, np.arange(y.max() + 1)[:, None] * step), y


@family("equal means", lambda p: p.centred_means.tolist()[0] == p.centred_means.tolist()[1])
def equal_means(choose: Choices) -> Data:
    y = _labels(choose, (7, 9, 8, 6), classes=3)
    means = choose.matrix(y.max() + 1, choose.size(1, 5))
    means[1] = means[0]
    return _about_means(choose, y, means), y


@family("weak separation", lambda p: 0 < p.optimum * 1000 < 1)
def weak_separation(choose: Choices) -> Data:
    y = _labels(choose, (7, 9, 8), least=2)
    means = choose.matrix(y.max() + 1, choose.size(1, 4)) / 2 ** choose.exponent(8, 12)
    return _about_means(choose, y, means), y


@family("strong separation", lambda p: p.ranks.within > 0 and p.condition.normwise > 1e3)
def strong_separation(choose: Choices) -> Data:
    """One class lies far from the others, so the directions differ widely in length."""
    X, y = either_shape(choose)
    X[y == 0] += choose.matrix(1, X.shape[1]) * 2 ** choose.exponent(8, 12)
    return X, y


@family("no within-class scatter", lambda p: p.ranks.within == 0 < p.n - p.k)
def no_within_class_scatter(choose: Choices) -> Data:
    y = _labels(choose, (3, 5, 4))
    return choose.matrix(y.max() + 1, choose.size(1, 4))[y], y


@family("label as a feature", lambda p: p.ranks.within < p.ranks.total == p.m < p.n - p.k)
def label_as_a_feature(choose: Choices) -> Data:
    X, y = tall(choose)
    return np.column_stack([X, y]), y


@family("tied eigenvalues", lambda p: p.ranks.within == p.m and p.pencil.distinct < p.pencil.rank)
def tied_eigenvalues(choose: Choices) -> Data:
    """Four classes that are quarter turns of each other, then sheared."""
    first = choose.matrix(choose.size(1, 5), 2) + choose.matrix(1, 2)
    turns = [first @ np.linalg.matrix_power([[0, 1], [-1, 0]], i) for i in range(4)]
    shear = np.eye(2) + np.triu(choose.matrix(2, 2), 1)
    return np.vstack(turns) @ shear, np.repeat(np.arange(4), len(first))


@family("graded condition", lambda p: p.condition.equilibrated > 1e5)
def graded_condition(choose: Choices) -> Data:
    return graded(choose, either_shape(choose), choose.exponent(1, 14))


@family("graded samples", lambda p: p.has_independent_samples and p.condition.normwise > 1e4)
def graded_samples(choose: Choices) -> Data:
    """Ill-conditioned as given, for the methods that do not centre."""
    X, y = graded(choose, wide(choose), choose.exponent(1, 8))
    return X + choose.matrix(1, X.shape[1]) / 256, y


@family("mixed units", lambda p: _spread_of_units(p) > 1e6)
def mixed_units(choose: Choices) -> Data:
    X, y = either_shape(choose)
    spread = np.linspace(-1, 1, X.shape[1])[choose.order(X.shape[1])]
    return X * 2.0 ** np.round(spread * choose.exponent(1, 30)), y


@family("large offset", lambda p: bool(p.floats.min() > 1e3 * np.ptp(p.floats)))
def large_offset(choose: Choices) -> Data:
    X, y = either_shape(choose)
    return X + 10.0 ** choose.exponent(5, 8), y


@family("tiny scale", lambda p: bool(0 < abs(p.floats).max() < 1e-100))
def tiny_scale(choose: Choices) -> Data:
    X, y = either_shape(choose)
    return X * 2.0 ** -choose.exponent(20, 600), y


@family("huge scale", lambda p: bool(abs(p.floats).max() > 1e100))
def huge_scale(choose: Choices) -> Data:
    X, y = either_shape(choose)
    return X * 2.0 ** choose.exponent(20, 600), y


@family("two classes", lambda p: p.k == 2 and p.counts[0] != p.counts[1], edition=2)
def two_classes(choose: Choices) -> Data:
    """The entries are counts, which an unsigned type holds."""
    smaller = choose.size(2, 9)
    y = np.repeat([0, 1], [smaller + choose.size(1, 5), smaller])
    features = len(y) + choose.size(1, 30) if choose.wide() else choose.size(1, min(5, smaller))
    return _shuffled(choose, samples(choose, y, features) + 2 * LARGEST_ENTRY, y)


@family("small classes", lambda p: p.ranks.within == p.m >= max(p.counts), edition=2)
def small_classes(choose: Choices) -> Data:
    """S_w is nonsingular, and no class's own covariance is."""
    y = np.repeat(np.arange(5), [2, 3, choose.size(2, 4), 3, choose.size(2, 4)])
    return samples(choose, y, choose.size(4, 6)), y


@family("barely full classes", lambda p: p.m < min(p.counts) <= p.m + 2 < p.n, edition=2)
def barely_full_classes(choose: Choices) -> Data:
    features = choose.size(2, 4)
    y = np.repeat(np.arange(3), features + np.array([2, 1, choose.size(1, 5)]))
    return samples(choose, y, features), y


@family("one feature", lambda p: p.m == 1 and p.ranks.within == 1, edition=2)
def one_feature(choose: Choices) -> Data:
    y = _labels(choose, (7, 5, 8), least=2)
    return samples(choose, y, 1), y


@family("real units", lambda p: 1e4 < _spread_of_units(p) < 1e10, edition=2)
def real_units(choose: Choices) -> Data:
    """A rate beside an income."""
    X, y = either_shape(choose)
    return _in_units(choose, X, -9, choose.exponent(9, 17)), y


@family("distant units", lambda p: 1e9 < _spread_of_units(p) < 1e13, edition=2)
def distant_units(choose: Choices) -> Data:
    """Far enough apart for a careless rank threshold, and not too far to tell what that loses."""
    X, y = either_shape(choose)
    return _in_units(choose, X, -16, choose.exponent(16, 19)), y


@family("one-hot columns", lambda p: bool((p.floats[:, -3:].sum(axis=1) == 1).all()), edition=2)
def one_hot_columns(choose: Choices) -> Data:
    X, y = tall(choose)
    return np.hstack([X, _one_hot(choose, len(y))]), y


@family("total column", lambda p: (p.floats[:, 1:].sum(axis=1) == p.floats[:, 0]).all(), edition=2)
def total_column(choose: Choices) -> Data:
    X, y = tall(choose)
    counts = X + 2 * LARGEST_ENTRY
    return np.column_stack([counts.sum(axis=1), counts]), y


@family("marker column", lambda p: p.k > 2 and p.ranks.within + 1 == p.ranks.total, edition=2)
def marker_column(choose: Choices) -> Data:
    """A flag sets one class apart, and leaves the others to the remaining features."""
    y = _labels(choose, (9, 12, 10, 8), classes=3, least=3)
    return np.column_stack([samples(choose, y, choose.size(1, 4)), y == 1]), y


@family("outliers", lambda p: abs(p.floats[0]).max() > 20 * np.median(abs(p.floats)), edition=2)
def outliers(choose: Choices) -> Data:
    X, y = _shuffled(choose, *either_shape(choose))
    X[0] *= 2 ** choose.exponent(5, 7)
    X[-1, -1] = -999  # Some take it for a missing value.
    return X, y


@family("several difficulties", lambda p: p.ranks.within < p.ranks.total < p.m - 2, edition=2)
def several_difficulties(choose: Choices) -> Data:
    """An outlier first, units, a year, a total, one-hot columns, a marker and a constant."""
    y = np.repeat([0, 1, 2, 3], [choose.size(3, size) for size in (31, 8, 17, 11)])
    X, y = _shuffled(choose, samples(choose, y, choose.size(2, 5)), y)
    X[0] *= 16
    year = 2000 + choose.matrix(len(y), 1)
    columns = [_in_units(choose, X, -4, 8), year, X[:, 0] + X[:, 1], _one_hot(choose, len(y))]
    return np.column_stack([*columns, y == 1, np.ones(len(y))]), y


def _shuffled(choose: Choices, X: Floats, y: Labels) -> Data:
    order = choose.order(len(y))
    return X[order], y[order]


def _in_units(choose: Choices, X: Floats, least: int, most: int) -> Floats:
    exponents = np.linspace(least, most, X.shape[1]).round()
    return X * 2.0 ** exponents[choose.order(X.shape[1])]


def _spread_of_units(problem: Problem) -> float:
    ranges = np.ptp(problem.floats, axis=0)
    return float(ranges.max() / ranges.min()) if ranges.all() else 0.0


def _one_hot(choose: Choices, rows: int) -> Floats:
    return np.eye(3)[choose.order(rows) % 3]


def either_shape(choose: Choices) -> Data:
    return wide(choose) if choose.wide() else tall(choose)


def graded(choose: Choices, data: Data, exponent: int) -> Data:
    """Respace the centred data's singular values geometrically, from 1 to 10^-exponent."""
    X, y = data
    rank = min(len(X) - 1, X.shape[1])
    U = np.linalg.qr(np.column_stack([np.ones(len(X)), X]))[0][:, 1 : rank + 1]
    V = np.linalg.qr(choose.matrix(X.shape[1], rank))[0]
    return U * np.logspace(0, -exponent, rank) @ V.T, y
