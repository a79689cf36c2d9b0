"""Kernel LDA in two ways that share nothing with ours."""

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator
from sklearn.metrics.pairwise import pairwise_kernels


class TextbookKernel(BaseEstimator):
    """Solves for the dual weights, and then an eigenproblem of the order of the classes."""

    def __init__(
        self, kernel="rbf", regularization=1e-3, gamma=None, degree=3, coef0=1, n_components=None
    ):
        self.kernel, self.regularization, self.gamma = kernel, regularization, gamma
        self.degree, self.coef0, self.n_components = degree, coef0, n_components

    def fit(self, X, y):
        self.X_ = np.array(X, dtype=float)
        self.classes_, codes = np.unique(y, return_inverse=True)
        self.gamma_ = self.gamma or 1 / self.X_.var(axis=0).sum()
        if not 0 < self.gamma_ < np.inf:
            raise ValueError("X is out of range.")
        E = np.eye(len(self.classes_))[codes]
        self.solve(self.values(self.X_), (E - E.mean(axis=0)) / np.sqrt(E.sum(axis=0)))
        self.centroids_ = E.T @ self.transform(X) / E.sum(axis=0)[:, None]
        return self

    def solve(self, K, C):
        n, self.row_ = len(K), K.mean(axis=0)
        noise = 4 * n * np.finfo(float).eps * abs(K).max()
        K = self.centre(K)
        W = linalg.pinvh(self.ridged(K), atol=noise, rtol=0) @ C
        W -= W.mean(axis=0)
        values, V = self.leading(C.T @ K @ W)
        self.weights_ = self.finish(W @ V * np.sqrt(n / values), K)

    def leading(self, M):
        values, V = np.linalg.eigh((M + M.T) / 2)
        count = min(self.n_components or len(M), len(M) - 1, np.sum(values > 1e-15 * values[-1]))
        if not count:
            raise ValueError("Nothing separates the classes.")
        self.eigenvalues_ = values[::-1][:count]
        return self.eigenvalues_, V[:, ::-1][:, :count]

    def values(self, X):
        X, parameters = np.array(X, dtype=float), {"degree": self.degree, "coef0": self.coef0}
        if self.kernel == "precomputed":
            return X
        return pairwise_kernels(
            X, self.X_, self.kernel, filter_params=True, gamma=self.gamma_, **parameters
        )

    def centre(self, K):
        K = K - self.row_
        return K - K.mean(axis=1, keepdims=True)

    def ridged(self, K):
        return K + len(K) * self.regularization * np.eye(len(K))

    def finish(self, weights, K):
        return weights

    def transform(self, X):
        return self.centre(self.values(X)) @ self.weights_

    def predict(self, X):
        return self.classes_[cdist(self.transform(X), self.centroids_).argmin(axis=1)]


class ByPrincipalComponents(TextbookKernel):
    """Whitens the kernel's principal components, and has a centre and signs of its own."""

    def solve(self, K, C):
        n, self.row_ = len(K), K.mean(axis=0)
        squares, U = np.linalg.eigh(self.centre(K))
        is_kept = squares > 4 * n * np.finfo(float).eps * abs(K).max()
        squares, U = squares[is_kept], U[:, is_kept]
        shrunk = squares + n * self.regularization
        B = (U * np.sqrt(squares / shrunk)).T @ C
        values, V = self.leading(B.T @ B)
        self.weights_ = U / np.sqrt(squares * shrunk / n) @ B @ V / np.sqrt(values)

    def transform(self, X):
        return 1 - super().transform(X)
