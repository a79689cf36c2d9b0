"""Wrong kernel methods."""

import numpy as np
from scipy.spatial.distance import cdist

import fast
from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.textbook_kernel import TextbookKernel

CONSTRUCTION = "reference.constructions.kernel"


class UncentredKernel(TextbookKernel):
    def centre(self, K):
        return K


class CentredByItsOwnMean(TextbookKernel):
    def centre(self, K):
        K = K - K.mean(axis=0)
        return K - K.mean(axis=1, keepdims=True)


class RidgeOnTheDualWeights(TextbookKernel):
    """``K K + r I`` in the place of ``K K + r K``."""

    def ridged(self, K):
        return K + len(K) * self.regularization * np.linalg.pinv(K, 1e-10, hermitian=True)


class UndividedKernelRidge(TextbookKernel):
    def ridged(self, K):
        return K + self.regularization * np.eye(len(K))


class HalfTheGamma(TextbookKernel):
    def values(self, X):
        return np.sqrt(super().values(X))


class KernelInSingle(TextbookKernel):
    def values(self, X):
        return super().values(X).astype(np.float32).astype(float)


class DroppedKernelDirection(TextbookKernel):
    def finish(self, weights, K):
        return weights[:, :-1]


class RepeatedKernelDirection(TextbookKernel):
    def finish(self, weights, K):
        return weights[:, [0] * weights.shape[1]]


class WeakestKernelDirectionFirst(TextbookKernel):
    def finish(self, weights, K):
        return weights[:, ::-1]


class UnitDualWeights(TextbookKernel):
    def finish(self, weights, K):
        return weights / np.linalg.norm(weights, axis=0)


class ReportsCorrelations(TextbookKernel):
    def finish(self, weights, K):
        self.eigenvalues_ = np.sqrt(self.eigenvalues_)
        return weights


class NearestInTheFirstColumn(TextbookKernel):
    def predict(self, X):
        return self.classes_[cdist(self.transform(X)[:, :1], self.centroids_[:, :1]).argmin(axis=1)]


class IgnoresTheConstant(TextbookKernel):
    def values(self, X):
        self.coef0 = 1
        return super().values(X)


class KernelOfThePrecomputed(TextbookKernel):
    def values(self, X):
        return X @ self.X_.T if self.kernel == "precomputed" else super().values(X)


class RuleOnTheInput(fast.KernelLDA):
    def fit(self, X, y):
        super().fit(X, y)
        if self.regularization is None:
            self.regularization_ = fast.ROLDA(self.epsilon).fit(X, y).regularization_
        return self


class ApproximatesManySamples(fast.KernelLDA):
    def _draw(self, shape):
        return super()._draw(shape)[:300]


CAUGHT = {
    UncentredKernel: "subspace",
    CentredByItsOwnMean: "new-samples",
    RidgeOnTheDualWeights: "subspace",
    UndividedKernelRidge: "subspace",
    HalfTheGamma: "subspace",
    KernelInSingle: "subspace",
    DroppedKernelDirection: "subspace",
    RepeatedKernelDirection: "subspace",
    WeakestKernelDirectionFirst: "directions",
    UnitDualWeights: "normalized",
    ReportsCorrelations: "eigenvalues",
    NearestInTheFirstColumn: "nearest-mean",
    IgnoresTheConstant: "options",
    KernelOfThePrecomputed: "options",
    RuleOnTheInput: "rule",
}

MUTANTS = [
    *(
        Mutant(wrong, "kernel", f"kernel.{claim}", "shuffled labels (tall)")
        for wrong, claim in CAUGHT.items()
    ),
    Mutant(ApproximatesManySamples, "kernel", "kernel.subspace", "breast cancer"),
    Sabotage("kernel.trick", f"{CONSTRUCTION}.centred", lambda K: K * 2, "small tall"),
    Sabotage("kernel.linear", f"{CONSTRUCTION}.Dual.W", lambda W: W * 2, "small wide"),
    Sabotage("kernel.landmarks", f"{CONSTRUCTION}.nystroem", lambda K: K * 2, "small tall"),
]
