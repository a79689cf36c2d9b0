"""Textbook versions of the nonparametric discriminant and of pair costs, and wrong ones."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.spatial.distance import cdist

import fast
from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.rewriting import Rewrite
from tests.mutants.textbook_classical import Textbook


class TextbookCosts(Textbook):
    """One row for each pair of classes."""

    def __init__(self, n_components=None, costs=None):
        self.n_components, self.costs = n_components, costs

    def directions(self, X, y):
        k, rank = len(self.counts), len(self.row_space(self.H_b)[1])
        costs = np.ones((k, k)) if self.costs is None else self.arranged(self.costs, y)
        means = self.H_b / np.sqrt(self.counts)[:, None]
        rows = [
            self.root(costs, i, j) * (means[i] - means[j]) for i, j in combinations(range(k), 2)
        ]
        V, s = self.row_space(self.denominator())
        axes = np.linalg.svd(np.array(rows) @ (V / s), full_matrices=False)[2]
        return (V / s) @ axes[: self.n_components or rank].T

    def arranged(self, costs, y):
        return costs

    def root(self, costs, i, j):
        return np.sqrt(costs[i, j] * self.counts[i] * self.counts[j])

    def denominator(self):
        return self.H_t


class CostsOverWithin(TextbookCosts):
    """Right, where S_w is nonsingular."""

    def denominator(self):
        return self.H_w


class IgnoresCosts(TextbookCosts):
    def arranged(self, costs, y):
        return np.ones_like(costs)


class SquaresCosts(TextbookCosts):
    def arranged(self, costs, y):
        return costs**2


class WholeCosts(TextbookCosts):
    def arranged(self, costs, y):
        return np.ceil(costs)


class ClipsCosts(TextbookCosts):
    def arranged(self, costs, y):
        return np.minimum(costs, 1000)


class ZeroMeansUsual(TextbookCosts):
    def arranged(self, costs, y):
        return np.where(costs, costs, 1)


class RefusesZeroCosts(TextbookCosts):
    """Right too."""

    def arranged(self, costs, y):
        if not costs[np.triu_indices(len(costs), 1)].all():
            raise ValueError("Costs must be positive.")
        return costs


class CostsByFirstAppearance(TextbookCosts):
    def arranged(self, costs, y):
        places = np.argsort(np.argsort(np.unique(y, return_index=True)[1]))
        return costs[np.ix_(places, places)]


class CostsOnlyAfterTheCut(TextbookCosts):
    def arranged(self, costs, y):
        return np.ones_like(costs) if self.n_components else costs


class IgnoresClassSizes(TextbookCosts):
    def root(self, costs, i, j):
        return np.sqrt(costs[i, j])


class RepeatsADirection(fast.PairCostLDA):
    def fit(self, X, y):
        G = super().fit(X, y).scalings_
        G[:, 1] = G[:, 0] * (1 + 1e-15 * np.arange(len(G)))
        return self


class DropsADirection(TextbookCosts):
    def directions(self, X, y):
        return super().directions(X, y)[:, :-1]


class TextbookNonparametric(Textbook):
    """Euclidean neighbours, the first of those that tie, and a scale of its own for S_n."""

    def __init__(self, n_components=None, n_neighbors=3, alpha=1):
        self.n_components, self.n_neighbors, self.alpha = n_components, n_neighbors, alpha

    def directions(self, X, y):
        points = self.points(X)
        distances, classes, rows = cdist(points, points), np.unique(y), []
        for i, label in enumerate(y):
            own = self.nearest(distances[i], self.own(np.flatnonzero(y == label), i))
            for other in classes[classes != label]:
                near = self.nearest(distances[i], np.flatnonzero(y == other))
                a, b = distances[i, (own if len(own) else near)[-1]], distances[i, near[-1]]
                weight = self.weight(a, b) if a or b else 0.5
                rows.append(np.sqrt(weight) * (self.H_t[i] - self.mean(self.H_t[near])))
        V, s = self.row_space(np.vstack([rows, self.H_w]))
        axes = np.linalg.svd(np.array(rows) @ (V / s), full_matrices=False)[2]
        return (V / s) @ axes[: self.n_components or len(classes) - 1].T

    def points(self, X):
        return X / (abs(X).max() or 1)

    def own(self, members, i):
        return members[members != i]

    def nearest(self, distances, members):
        return members[np.argsort(distances[members], kind="stable")[: self.n_neighbors]]

    def weight(self, a, b):
        return min(a, b) ** self.alpha / (a**self.alpha + b**self.alpha)

    def mean(self, neighbours):
        return neighbours.mean(axis=0)


class LastOfTheTied(TextbookNonparametric):
    """Right too."""

    def nearest(self, distances, members):
        return super().nearest(distances, members[::-1])


class WhitensFirst(TextbookNonparametric):
    """Right too, where S_w is nonsingular."""

    def points(self, X):
        V, s = self.row_space(self.H_w)
        return self.H_t @ (V / s)


class ItsOwnNeighbour(TextbookNonparametric):
    def own(self, members, i):
        return members


class FavoursTheInterior(TextbookNonparametric):
    def weight(self, a, b):
        return 1 - super().weight(a, b)


class SquaredDistances(TextbookNonparametric):
    def weight(self, a, b):
        return super().weight(a * a, b * b)


class DividesByMissingNeighbours(TextbookNonparametric):
    def mean(self, neighbours):
        return neighbours.sum(axis=0) / self.n_neighbors


class IgnoresAlpha(TextbookNonparametric):
    def weight(self, a, b):
        return min(a, b) / (a + b)


class AtLeastTwoNeighbours(TextbookNonparametric):
    def nearest(self, distances, members):
        return members[np.argsort(distances[members], kind="stable")[: max(self.n_neighbors, 2)]]


class FloorsTheWeights(TextbookNonparametric):
    def weight(self, a, b):
        return max(super().weight(a, b), 0.02)


class RefusesACopy(TextbookNonparametric):
    def directions(self, X, y):
        if len(np.unique(X, axis=0)) < len(X):
            raise ValueError("Two samples are equal.")
        return super().directions(X, y)


class ThinsManySamples(fast.NonparametricLDA):
    def fit(self, X, y):
        return super().fit(X[:2400], y[:2400])


class StopsAtTheClasses(TextbookNonparametric):
    def directions(self, X, y):
        return super().directions(X, y)[:, : len(self.counts) - 1]


class DropsTheNullSpace(TextbookNonparametric):
    def row_space(self, H):
        return super().row_space(self.H_w)


class NearlyNonparametric(fast.NonparametricLDA):
    def fit(self, X, y):
        super().fit(X, y).scalings_[0] *= 1 + 1e-7
        return self


COSTS = "reference.constructions.pair_costs"
LOCAL = "reference.constructions.nonparametric"


def without_class_sizes(right):
    return lambda problem, c: right(problem, c / np.outer(*[problem.counts] * 2).astype(object))


def inverse_costs(right):
    return lambda problem, c, **options: right(problem, 1 / (1 + c), **options)


def one_neighbour_short(right):
    return lambda squares, count: right(squares, count - 1)


def weakest_first(found):
    order = np.eye(len(found.values), dtype=int)[::-1].tolist()
    return replace(found, scores=found.scores * type(found.scores)(order))


MUTANTS = [
    Mutant(IgnoresCosts, "pair-costs", "costs.given", "iris"),
    Mutant(IgnoresCosts, "pair-costs", "costs.given", "wide"),
    Mutant(SquaresCosts, "pair-costs", "costs.given", "tall"),
    Mutant(CostsByFirstAppearance, "pair-costs", "costs.given", "20 classes (tall)"),
    Mutant(WholeCosts, "pair-costs", "costs.given", "tall"),
    Mutant(ClipsCosts, "pair-costs", "costs.given", "iris"),
    Mutant(ZeroMeansUsual, "pair-costs", "costs.given", "iris"),
    Mutant(CostsOnlyAfterTheCut, "pair-costs", "costs.given", "tall"),
    Mutant(IgnoresClassSizes, "pair-costs", "costs.directions", "unbalanced"),
    Mutant(CostsOverWithin, "pair-costs", "costs.directions", "wide"),
    Mutant(RepeatsADirection, "pair-costs", "costs.directions", "wide"),
    Mutant(DropsADirection, "pair-costs", "costs.directions", "tall"),
    Rewrite("costs.fisher-limit", f"{COSTS}.between", without_class_sizes, "small tall"),
    Rewrite("costs.further-apart", f"{COSTS}.solved", inverse_costs, "small tall"),
    Sabotage("costs.further-apart", f"{COSTS}.solved", weakest_first, "small wide"),
    Mutant(ItsOwnNeighbour, "nonparametric", "nonparametric.directions", "two classes (tall)"),
    Mutant(FavoursTheInterior, "nonparametric", "nonparametric.directions", "two classes (tall)"),
    Mutant(SquaredDistances, "nonparametric", "nonparametric.directions", "two classes (tall)"),
    Mutant(NearlyNonparametric, "nonparametric", "nonparametric.directions", "two classes (tall)"),
    Mutant(DividesByMissingNeighbours, "nonparametric", "nonparametric.given", "unbalanced"),
    Mutant(IgnoresAlpha, "nonparametric", "nonparametric.given", "two classes (tall)"),
    Mutant(AtLeastTwoNeighbours, "nonparametric", "nonparametric.given", "two classes (tall)"),
    Mutant(FloorsTheWeights, "nonparametric", "nonparametric.given", "two classes (tall)"),
    Mutant(RefusesACopy, "nonparametric", "estimator.everyday", "iris"),
    Mutant(ThinsManySamples, "nonparametric", "nonparametric.directions", "thousands without ties"),
    Mutant(StopsAtTheClasses, "nonparametric", "nonparametric.given", "two classes (tall)"),
    Mutant(DropsTheNullSpace, "nonparametric", "nonparametric.null-first", "wide"),
    Rewrite("nonparametric.fisher-limit", f"{LOCAL}._shares", one_neighbour_short, "small tall"),
    Sabotage("nonparametric.fisher-limit", f"{LOCAL}.solved", weakest_first, "small tall"),
]
