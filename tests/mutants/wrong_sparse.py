"""A textbook sparse ULDA, and wrong ones."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import linprog

import fast
from reference.constructions.sparse import DELTA, TAU
from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.rewriting import Rewrite
from tests.mutants.textbook import TextbookULDA
from tests.mutants.wrong_constructions import nudge, nudged


class TextbookSparseULDA(TextbookULDA):
    """HiGHS picks the features, and least squares their weights."""

    def finish(self, G, X):
        H = X - X[0]
        return np.column_stack([self.sparsest(H, H @ g) for g in G.T])

    def sparsest(self, H, scores):
        x = linprog(np.tile(self.costs(H), 2), A_eq=np.hstack([H, -H]), b_eq=scores).x
        used, g = np.not_equal(*x.reshape(2, -1)), np.zeros(H.shape[1])
        g[used] = np.linalg.lstsq(H[:, used], scores)[0]
        return g

    def costs(self, H):
        return np.ones(H.shape[1])


class WeightedNorm(TextbookSparseULDA):
    def costs(self, H):
        return np.linalg.norm(H, axis=0)


class NearlyLeast(fast.SparseULDA):
    """A billionth of the way to the dense solution: feasible, and not optimal."""

    def fit(self, X, y):
        super().fit(X, y).scalings_ += 1e-9 * (fast.ULDA().fit(X, y).scalings_ - self.scalings_)
        return self


class DustForZeros(fast.SparseULDA):
    def fit(self, X, y):
        super().fit(X, y).scalings_ += 1e-20
        return self


class Thresholded(TextbookULDA):
    def finish(self, G, X):
        return np.where(abs(G) > np.median(abs(G)), G, 0)


class SupportOfOneColumn(fast.SparseULDA):
    def get_support(self):
        return self.scalings_[:, 0] != 0


class TextbookRotated(TextbookSparseULDA):
    """The best of a few turns of the first two directions, of which one is no turn."""

    angles = (0, 0.3, 0.6, 0.9, 1.2)

    def finish(self, G, X):
        del self.eigenvalues_
        return min((self.turned(G, X, angle) for angle in self.angles), key=self.size)

    def turned(self, G, X, angle):
        Z = np.eye(G.shape[1])
        Z[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        return super().finish(G @ Z, X)

    def size(self, G):
        return abs(G).sum()


class KeepsTheWorstTurn(TextbookRotated):
    def size(self, G):
        return -abs(G).sum()


class WorseWithTheOption(KeepsTheWorstTurn):
    def __init__(self, rotate=True):
        self.angles = self.angles[: None if rotate else 1]


class TurnsTheSparseSolution(fast.SparseULDA):
    def fit(self, X, y):
        super().fit(X, y).scalings_ @= [[0.8, -0.6], [0.6, 0.8]]
        return self


class StepsOffTheRotations(TextbookRotated):
    def turned(self, G, X, angle):
        return super().turned(G @ [[1, 0], [angle, 1 - angle]], X, 0)


class KeepsTheEigenvalues(TextbookRotated):
    def finish(self, G, X):
        return self.turned(G, X, 0.3)


Bregman = partial(fast.SparseULDA, solver="bregman")
Bregman.__name__ = "Bregman"

SPARSE = "reference.constructions.sparse"


def ignores_the_rotation(right):
    return lambda problem, digits, Z=None: right(problem, digits)


def halved_dual(found):
    return tuple(replace(proof, dual=proof.dual / 2) for proof in found)


def zeros_for_g(right):
    return lambda self: (replace(each, scalings=each.scalings * 0) for each in right(self))


def no_acceleration(_):
    def iterates(self):
        V = self.start
        while True:
            yield (iterate := self.step(V))
            V = iterate.V

    return iterates


def default_delta(right):
    return lambda self, problem, digits, mu, delta=DELTA, tau=TAU: right(
        self, problem, digits, mu, DELTA, tau
    )


def default_tau(right):
    return lambda self, problem, digits, mu, delta=DELTA, tau=TAU: right(
        self, problem, digits, mu, delta, TAU
    )


def later_columns_stay(right):
    def penalised(problem, starts, *parameters):
        first, *later = right(problem, starts, *parameters)
        return [first, *(replace(each, g=g) for each, g in zip(later, starts[1:], strict=True))]

    return penalised


def all_positive(right):
    """It has the same norms, and the wrong scores."""
    return lambda *given: [replace(each, g=abs(each.g)) for each in right(*given)]


MUTANTS = [
    Mutant(TextbookULDA, "sparse-ulda", "sparse.least-l1", "wide"),
    Mutant(WeightedNorm, "sparse-ulda", "sparse.least-l1", "wide"),
    Mutant(NearlyLeast, "sparse-ulda", "sparse.least-l1", "wide"),
    Mutant(DustForZeros, "sparse-ulda", "sparse.exact-zeros", "wide"),
    Mutant(Thresholded, "sparse-ulda", "sparse.collapse", "wide"),
    Mutant(SupportOfOneColumn, "sparse-ulda", "sparse.support", "wide"),
    Mutant(Bregman, "sparse-ulda", "ulda.unit-variance", "wide"),
    Mutant(KeepsTheWorstTurn, "rotated-sparse-ulda", "sparse.no-larger", "tall"),
    Mutant(WorseWithTheOption, "rotated-sparse-ulda", "sparse.no-larger", "wide"),
    Mutant(TurnsTheSparseSolution, "rotated-sparse-ulda", "sparse.least-l1", "wide"),
    Mutant(StepsOffTheRotations, "rotated-sparse-ulda", "ulda.uncorrelated", "wide"),
    Mutant(KeepsTheEigenvalues, "rotated-sparse-ulda", "fisher.reported-ratios", "tall"),
    Rewrite("sparse.any-rotation", f"{SPARSE}.least_l1", ignores_the_rotation, "small wide"),
    Sabotage("sparse.any-rotation", f"{SPARSE}.certificates", halved_dual, "small wide"),
    Sabotage("sparse.constraint", f"{SPARSE}.least_l1", nudged, "square"),
    Sabotage("sparse.certificate", f"{SPARSE}.certificates", halved_dual),
    Sabotage(
        "sparse.orthogonality-bound",
        f"{SPARSE}.Bregman.step",
        lambda step: replace(step, orthogonality_bound=step.orthogonality_bound / 100),
        "square",
    ),
    Sabotage("sparse.convergence", f"{SPARSE}.Bregman.step", nudge("V"), "square"),
    Rewrite("sparse.convergence", f"{SPARSE}.Bregman.__iter__", zeros_for_g, "small wide"),
    Rewrite("sparse.convergence", f"{SPARSE}.Bregman.__iter__", no_acceleration, "small wide"),
    Rewrite("sparse.convergence", f"{SPARSE}.Bregman.__init__", default_delta, "small wide"),
    Rewrite("sparse.convergence", f"{SPARSE}.Bregman.__init__", default_tau, "small wide"),
    Rewrite("sparse.exact-penalty", f"{SPARSE}.penalised", later_columns_stay, "small wide"),
    Rewrite("sparse.exact-penalty", f"{SPARSE}.penalised", all_positive, "small wide"),
    Sabotage(
        "sparse.exact-penalty",
        f"{SPARSE}.SameScores.least_l1",
        lambda optimum: replace(optimum, g=optimum.g / 2),
        "dependent columns",
    ),
]
