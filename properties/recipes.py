"""Labelled data of any size, built from a few choices and a seed, so that failures still shrink.

Every entry is a short binary fraction. A total is then exact, and so is every rank.
"""

from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

GRID = 2.0**-17
"""Every entry is a multiple of this. It is also how far near duplicates are apart."""
SPREAD = 16
"""The standard deviation of a measurement, which is a whole number."""
HELD_OUT = 30


@dataclass(frozen=True)
class Recipe:
    """The defaults are the plainest choices, and those that a failure shrinks to."""

    samples: int
    features: int
    classes: int = 2
    counts: bool = False
    """Counts that are mostly zero, in place of measurements."""
    large: int = 0
    """One more column is 2 to this power times as large as the others, as a price is."""
    offset: int = 0
    """That column's mean is 2 to this power times its spread, as a timestamp's is."""
    marker: bool = False
    """One more column is 1 in the first class, and 0 elsewhere."""
    far: int = 0
    """The last class is 2 to this power spreads away, along the first two features."""
    outlier: int = 0
    """The first sample is 2 to this power times as large as the others."""
    total: bool = False
    """One more column is the sum of the first two."""
    one_hot: bool = False
    """Three more columns sum to 1."""
    near_duplicates: int = 0
    """So many more samples nearly repeat others of their class."""
    duplicates: int = 0
    """So many more samples repeat others exactly."""
    is_sorted: bool = False
    """Whether the samples after the first come class by class."""
    seed: int = 0


@dataclass(frozen=True)
class Data:
    X: np.ndarray
    y: np.ndarray
    originals: np.ndarray
    """A number for each sample, which exact duplicates share."""
    held_out: np.ndarray


def build(recipe):
    random, n, k = np.random.default_rng(recipe.seed), recipe.samples, recipe.classes
    y = np.append(random.permutation(n), np.arange(HELD_OUT)) % k
    X, unit = _plain(recipe, y, random), 1 if recipe.counts else SPREAD
    if recipe.far:
        X[y == k - 1, :2] += unit * 2.0**recipe.far
    X[0] *= 2.0**recipe.outlier

    near = random.choice(n, recipe.near_duplicates)
    nudges = GRID * random.integers(-SPREAD, SPREAD + 1, (len(near), recipe.features))
    sources = np.concatenate([np.arange(n), near, n + np.arange(HELD_OUT)])
    X = X[sources]
    X[n : n + len(near)] += nudges
    columns = [X]
    if recipe.total:
        columns.append(X[:, :2].sum(axis=1))
    if recipe.marker:
        columns.append(y[sources] == 0)
    if recipe.one_hot:
        columns.append(np.eye(3)[random.integers(3, size=len(y))][sources])
    if recipe.large or recipe.offset:
        spreads = random.normal(size=len(y)) + 2.0**recipe.offset
        columns.append(np.round(spreads * unit * 2.0**recipe.large)[sources])
    X, y = np.column_stack(columns), y[sources]

    rows = np.append(np.arange(n + len(near)), random.choice(n, recipe.duplicates))
    if recipe.is_sorted:
        rows[1:] = rows[1:][np.argsort(y[rows[1:]], kind="stable")]
    return Data(X[rows], y[rows], rows, X[-HELD_OUT:])


def _plain(recipe, y, random):
    effects = random.normal(size=(recipe.classes, recipe.features)) / 2
    if recipe.counts:
        # A few counts a sample and a feature, however many there are of the other.
        rate = max(4 / min(recipe.samples, recipe.features), 0.01)
        return random.poisson(rate * np.exp(effects)[y]).astype(float)
    return np.round(SPREAD * (random.normal(size=(len(y), recipe.features)) + effects[y]))


def tall(most=200):
    return st.tuples(st.integers(30, most), st.integers(2, 8))


def wide(most=300):
    return st.tuples(st.integers(8, 30), st.integers(40, most))


def square(most=30):
    """Draw shapes in which S_w has about as many dimensions as there are features."""
    return st.builds(lambda m, more: (m + more, m), st.integers(8, most), st.integers(0, 6))


def long(most):
    """Draw many samples. Hypothesis favours small integers, so the sizes are listed."""
    return st.tuples(st.sampled_from([most // 10, most // 3, most]), st.integers(2, 8))


def broad(most):
    return st.tuples(st.integers(8, 40), st.sampled_from([most // 10, most // 3, most]))


def bulky():
    """Draw the least shapes at which an array may be read as sparse."""
    return st.sampled_from([(256, 4096), (4096, 256)])


def either(*strategies):
    """Unlike ``one_of``, give a strategy no more weight for having branches of its own."""
    return st.sampled_from(strategies).flatmap(lambda strategy: strategy)


def _none_or(*values):
    return st.just(0) | st.sampled_from(values)


@st.composite
def recipes(draw, shapes, **fixed):
    """Draw each difficulty on its own, so that they meet in every combination."""
    samples, features = draw(shapes)
    choices = {
        "classes": st.sampled_from([k for k in (2, 3, 4, 6, 14) if 2 * k <= samples]),
        "counts": st.booleans(),
        "large": _none_or(8, 17, 30, 42),
        "offset": _none_or(6, 12),
        "marker": st.booleans(),
        "far": _none_or(5, 10, 20),
        "outlier": _none_or(7, 13),
        "total": st.booleans(),
        "one_hot": st.booleans(),
        "near_duplicates": _none_or(1, 3),
        "duplicates": _none_or(1, 4),
        "is_sorted": st.booleans(),
        "seed": st.integers(0, 2**16),
    }
    return Recipe(samples, features, **draw(st.fixed_dictionaries(choices | fixed)))
