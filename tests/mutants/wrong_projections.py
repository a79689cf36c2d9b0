"""Wrong ULDA and OLDA estimators."""

import numpy as np
from scipy import linalg

import fast
from tests.mutants.harness import Mutant
from tests.mutants.textbook import TextbookOLDA, TextbookULDA


def noise_like(G, size):
    return size * np.linalg.norm(G, axis=0) * np.random.default_rng(0).normal(size=G.shape)


class Float32Inside(TextbookULDA):
    def factors(self, X, counts):
        return [H.astype(np.float32).astype(float) for H in super().factors(X, counts)]


class HiddenRidge(TextbookULDA):
    def whitening(self, H_t, noise):
        _, sigma, Ut = np.linalg.svd(H_t, full_matrices=False)
        return Ut.T / np.sqrt(sigma**2 + 1e-10 * sigma[0] ** 2)


class AbsoluteRidge(TextbookULDA):
    def whitening(self, H_t, noise):
        _, sigma, Ut = np.linalg.svd(H_t, full_matrices=False)
        return Ut.T / np.sqrt(sigma**2 + 1e-20)


class SquaredCondition(TextbookULDA):
    def whitening(self, H_t, noise):
        values, U = np.linalg.eigh(H_t.T @ H_t)
        kept = values > 1e-15 * values[-1]
        return U[:, kept] / np.sqrt(values[kept])


class CoarseRank(TextbookULDA):
    def whitening(self, H_t, noise):
        return super().whitening(H_t, 1e-7 * np.linalg.norm(H_t, 2))


class UnweightedBetween(TextbookULDA):
    def factors(self, X, counts):
        return super().factors(X, np.full(len(counts), counts.mean()))


class Uncentred(TextbookULDA):
    def factors(self, X, counts):
        self.xbar_ = 0 * self.xbar_
        return super().factors(X, counts)

    def finish(self, G, X):
        return G[:, : len(self.classes_) - 1]


class DroppedDirection(TextbookULDA):
    def finish(self, G, X):
        return G[:, :-1]


class RepeatedDirection(TextbookULDA):
    def finish(self, G, X):
        return G[:, [0, *range(G.shape[1])]]


class TinyError(TextbookULDA):
    def finish(self, G, X):
        return G + noise_like(G, 1e-9)


class TinyErrorOrthonormal(TextbookOLDA):
    def finish(self, G, X):
        return super().finish(G + noise_like(G, 1e-9), X)


class WeakestFirst(TextbookULDA):
    def finish(self, G, X):
        return G[:, ::-1]


class SlightlyLong(TextbookULDA):
    def finish(self, G, X):
        return G * (1 + 1e-9)


class NotQuiteOrthonormal(TextbookOLDA):
    def finish(self, G, X):
        return super().finish(G, X) * (1 + 1e-11)


class RootEigenvalues(TextbookULDA):
    def finish(self, G, X):
        self.eigenvalues_ = np.sqrt(self.eigenvalues_)
        return G


class PrincipalComponents(TextbookULDA):
    def finish(self, G, X):
        return np.linalg.svd(X - self.xbar_)[2][: G.shape[1]].T


class LastSampleIgnored(TextbookULDA):
    def fit(self, X, y):
        return super().fit(X[:-1], y[:-1])


class FirstClassMerged(TextbookULDA):
    def fit(self, X, y):
        return super().fit(X, np.maximum(y, 1))


class DiagonalCovariance(TextbookULDA):
    def whitening(self, H_t, noise):
        return np.diag(1 / np.linalg.norm(H_t, axis=0))


class CentresInPlace(TextbookULDA):
    def fit(self, X, y):
        X -= X.mean(axis=0)
        return super().fit(X, y)


class TransformInFloat32(TextbookULDA):
    def transform(self, X):
        return super().transform(X).astype(np.float32)


class ReturnsNaN(TextbookULDA):
    def finish(self, G, X):
        return G * np.nan


class ReturnsComplex(TextbookULDA):
    def finish(self, G, X):
        return G * 1j


class ReturnsTransposed(TextbookULDA):
    def fit(self, X, y):
        self.G = super().fit(X, y).scalings_
        self.scalings_ = self.G.T
        return self

    def transform(self, X):
        return X @ self.G


class Crashes(TextbookULDA):
    def finish(self, G, X):
        return G[len(G)]


class Exits(TextbookULDA):
    def finish(self, G, X):
        raise SystemExit(0)


class RefusesWideData(TextbookULDA):
    def fit(self, X, y):
        if len(X) < X.shape[1]:
            raise ValueError("There are more features than samples.")
        return super().fit(X, y)


class SampleVariance(TextbookULDA):
    def finish(self, G, X):
        return G * np.sqrt(1 - 1 / len(X))


class UsesNullSpace(TextbookULDA):
    def finish(self, G, X):
        null = linalg.null_space(X - X[0])
        return G + null @ null.T @ noise_like(G, 0.1)


def altered(estimator, change):
    """Return one of our estimators with its fitted directions changed."""

    class Altered(estimator):
        def fit(self, X, y):
            self.scalings_ = change(super().fit(X, y).scalings_)
            return self

    Altered.__name__ = change.__name__
    return Altered


def reversed_columns(G):
    return G[:, ::-1]


def flipped_signs(G):
    return -G


def extra_column(G):
    return np.column_stack([G, np.ones(len(G))])


class PredictsByPriors(fast.ULDA):
    def fit(self, X, y):
        self.priors_ = np.bincount(y) / len(y)
        return super().fit(X, y)

    def predict(self, X):
        offsets = self.transform(X)[:, None] - self.transform(self.means_)
        return ((offsets**2).sum(axis=2) - 2 * np.log(self.priors_)).argmin(axis=1)


MUTANTS = [
    Mutant(Float32Inside, "ulda", "ulda.uncorrelated", "iris"),
    Mutant(Float32Inside, "fisher", "optimality.subspace", "iris"),
    Mutant(HiddenRidge, "ulda", "ulda.unit-variance", "tall"),
    Mutant(HiddenRidge, "fisher", "optimality.subspace", "condition 1e3 (tall)"),
    Mutant(AbsoluteRidge, "fisher", "invariance.scale", "tall"),
    Mutant(SquaredCondition, "ulda", "optimality.subspace", "condition 1e6 (tall)"),
    Mutant(SquaredCondition, "ulda", "ulda.unit-variance", "condition 1e8 (wide)"),
    Mutant(CoarseRank, "ulda", "optimality.criterion", "condition 1e10 (tall)"),
    Mutant(UnweightedBetween, "fisher", "diagonalization.leading-directions", "unbalanced"),
    Mutant(Uncentred, "ulda", "invariance.translation", "tall"),
    Mutant(DroppedDirection, "ulda", "optimality.criterion", "iris"),
    Mutant(DroppedDirection, "fisher", "optimality.subspace", "wide"),
    Mutant(DroppedDirection, "fisher", "diagonalization.leading-directions", "iris"),
    Mutant(RepeatedDirection, "fisher", "diagonalization.leading-directions", "wide"),
    Mutant(TinyError, "ulda", "optimality.subspace", "tall"),
    Mutant(TinyError, "ulda", "optimality.criterion", "iris"),
    Mutant(TinyError, "fisher", "optimality.subspace", "wide"),
    Mutant(TinyErrorOrthonormal, "olda", "optimality.subspace", "wide"),
    Mutant(WeakestFirst, "ulda", "diagonalization.leading-directions", "iris"),
    Mutant(SlightlyLong, "ulda", "ulda.unit-variance", "iris"),
    Mutant(TextbookOLDA, "ulda", "ulda.uncorrelated", "iris"),
    Mutant(TextbookULDA, "olda", "olda.orthonormal", "iris"),
    Mutant(NotQuiteOrthonormal, "olda", "olda.orthonormal", "iris"),
    Mutant(RootEigenvalues, "ulda", "diagonalization.eigenvalues", "iris"),
    Mutant(PrincipalComponents, "fisher", "optimality.criterion", "wide"),
    Mutant(LastSampleIgnored, "fisher", "invariance.sample-order", "tall"),
    Mutant(FirstClassMerged, "fisher", "invariance.label-names", "tall"),
    Mutant(DiagonalCovariance, "fisher", "invariance.rotation", "iris"),
    Mutant(CentresInPlace, "fisher", "estimator.keeps-input", "iris"),
    Mutant(TransformInFloat32, "fisher", "estimator.projects", "iris"),
    Mutant(ReturnsNaN, "fisher", "estimator.answers", "iris"),
    Mutant(ReturnsComplex, "fisher", "estimator.answers", "iris"),
    Mutant(ReturnsTransposed, "fisher", "estimator.answers", "iris"),
    Mutant(Crashes, "fisher", "estimator.answers", "iris"),
    Mutant(Exits, "fisher", "estimator.answers", "iris"),
    Mutant(RefusesWideData, "canonical-ulda", "estimator.accepts", "wide"),
    Mutant(SampleVariance, "canonical-ulda", "ulda.divisor-n", "iris"),
    Mutant(UsesNullSpace, "canonical-ulda", "diagonalization.least-norm", "wide"),
    Mutant(PredictsByPriors, "canonical-ulda", "estimator.nearest-mean", "unbalanced"),
    Mutant(
        altered(fast.ULDA, reversed_columns),
        "canonical-ulda",
        "diagonalization.shortest-first",
        "wide",
    ),
    Mutant(altered(fast.ULDA, flipped_signs), "canonical-ulda", "diagonalization.signs", "iris"),
    Mutant(altered(fast.ULDA, extra_column), "canonical-ulda", "ulda.fewest-columns", "iris"),
    Mutant(altered(fast.OLDA, reversed_columns), "canonical-olda", "olda.nested", "iris"),
]
