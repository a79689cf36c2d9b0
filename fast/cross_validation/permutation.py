"""How often shuffled labels are predicted as well as the true ones."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import model_selection
from sklearn.metrics import check_scoring
from sklearn.utils import check_random_state, indexable
from sklearn.utils.parallel import Parallel, delayed

from fast.cross_validation.folds import Fold, Splitter
from fast.cross_validation.prediction import fitted, rows_of
from fast.cross_validation.scoring import reads_only_outputs, scored
from fast.cross_validation.shortcut import Shortcut, shortcut
from fast.linalg.blas import Array, Indices

ROUND_ENTRIES = 2**20
"""About so many indices are held at a time, however many permutations there are."""

Shuffle = tuple[Indices, list[Fold]]
"""An order of the labels, and the folds that the splitter makes for it."""


def permutation_test_score(
    estimator: Any,
    X: ArrayLike,
    y: ArrayLike | None,
    *,
    groups: ArrayLike | None = None,
    cv: Any = None,
    n_permutations: int = 100,
    n_jobs: int | None = None,
    random_state: Any = 0,
    verbose: int = 0,
    scoring: Any = None,
    params: dict[str, Any] | None = None,
) -> tuple[float, Array, float]:
    """Return what scikit-learn's ``permutation_test_score`` does, with as few refits as can be.

    The arguments are scikit-learn's, and a ``random_state`` gives the same permutations. Folds are
    found as in :func:`fast.cross_val_predict`.

    Returns
    -------
    score : float
        The mean over the folds, with the true labels.
    permutation_scores : ndarray of shape (n_permutations,)
    pvalue : float
        The share of all these scores, the true one included, that are at least as high as it.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from fast import LDA
    >>> score, _, pvalue = permutation_test_score(LDA(), *load_iris(return_X_y=True))
    >>> print(f"{score:.2f} {pvalue:.4f}")
    0.98 0.0099
    """
    jobs = {"n_jobs": n_jobs, "verbose": verbose}
    is_plain = isinstance(n_permutations, Integral) and n_permutations > 0
    is_plain = is_plain and reads_only_outputs(scoring)
    if not is_plain or (quick := shortcut(estimator, X, y, groups, params)) is None:
        given = {"groups": groups, "cv": cv, "scoring": scoring, "params": params, **jobs}
        return model_selection.permutation_test_score(
            estimator, X, y, n_permutations=n_permutations, random_state=random_state, **given
        )
    X, y, groups = indexable(X, y, groups)
    n, cv = len(quick.codes), model_selection.check_cv(cv, y, classifier=True)
    random, splitter = check_random_state(random_state), Splitter(cv, X, y, groups, quick.codes)
    test, folds = _Test(quick, estimator, X, y, scoring, Parallel(**jobs)), splitter.folds()
    if folds:
        # One real fit, so that the errors and warnings of the estimator and scorer are not lost.
        _refitted(*test.given, np.arange(n), folds[0])
    (score,) = test.means([(np.arange(n), folds)])
    # The splitter may draw from the same generator, so the two take turns as in scikit-learn.
    orders = _orders(n, groups, random, n_permutations)
    shuffles = ((order, splitter.folds(order)) for order in orders)
    scores = np.array([mean for some in _rounds(shuffles) for mean in test.means(some)])
    return score, scores, (np.sum(scores >= score) + 1.0) / (n_permutations + 1)


class _Test:
    def __init__(
        self, quick: Shortcut, estimator: Any, X: Any, y: Any, scoring: Any, parallel: Any
    ) -> None:
        self._quick, self._estimator, self._scoring = quick, estimator, scoring
        self.given, self._parallel = (estimator, X, y, check_scoring(estimator, scoring)), parallel

    def means(self, shuffles: list[Shuffle]) -> list[float]:
        """Return the mean score of each shuffle's folds."""
        orders, counts = np.array([o for o, _ in shuffles]), [len(own) for _, own in shuffles]
        folds = [fold for _, own in shuffles for fold in own]
        owners = np.arange(len(shuffles)).repeat(counts)
        found, is_known = np.zeros(len(folds)), np.zeros(len(folds), bool)
        for batch, is_sure, scores in self._quick.vouched(self._quick.codes[orders], owners, folds):
            places, codes = batch.places[is_sure], batch.codes[is_sure, : batch.tested]
            found[places], is_known[places] = scored(
                self._quick, self._estimator, self._scoring, scores, codes
            )
        if (left := np.flatnonzero(~is_known)).size:
            refit = delayed(_refitted)
            found[left] = self._parallel(
                refit(*self.given, orders[owners[i]], folds[i]) for i in left
            )
        ends = np.cumsum(counts).tolist()
        return [found[end - k : end].sum() / k for end, k in zip(ends, counts, strict=True)]


def _refitted(estimator: Any, X: Any, y: Any, scorer: Any, order: Indices, fold: Fold) -> float:
    y = rows_of(y, order)
    model = fitted(estimator, X, y, fold.train(len(order)))
    return scorer(model, rows_of(X, fold.test), rows_of(y, fold.test))


def _orders(samples: int, groups: Any, random: Any, count: int) -> Iterator[Indices]:
    """Yield permutations that keep each sample in its group."""
    members = [np.arange(samples)]
    if groups is not None:
        members = [np.flatnonzero(np.asarray(groups) == name) for name in np.unique(groups)]
    for _ in range(count):
        order = np.arange(samples)
        for rows in members:
            order[rows] = random.permutation(rows)
        yield order


def _rounds(shuffles: Iterable[Shuffle]) -> Iterator[list[Shuffle]]:
    some, entries = [], 0
    for order, folds in shuffles:
        some.append((order, folds))
        entries += len(order) * (len(folds) + 1)
        if entries >= ROUND_ENTRIES:
            yield some
            some, entries = [], 0
    if some:
        yield some
