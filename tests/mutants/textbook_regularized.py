"""The regularised methods straight from their formulas, with features x features matrices."""

import numpy as np
from sklearn.base import BaseEstimator

from tests.mutants.textbook import EPS, TextbookULDA


def root_of_inverse(factor, ridge):
    """Return W with ``W W^T = (F^T F + ridge I)^-1``, without squaring F."""
    stacked = np.vstack([factor, np.sqrt(ridge) * np.eye(factor.shape[1])])
    _, sigma, Vt = np.linalg.svd(stacked, full_matrices=False)
    return Vt.T / sigma, sigma


class NearestMean(TextbookULDA, BaseEstimator):
    def predict(self, X):
        offsets = self.transform(X)[:, None] - self.transform(self.means_)
        return self.classes_[np.square(offsets / np.abs(offsets).max()).sum(axis=2).argmin(axis=1)]


class TextbookRLDA(NearestMean):
    def __init__(self, regularization=0.5):
        self.regularization = regularization

    def whitening(self, H_t, noise):
        self.regularization_ = self.regularization
        _, sigma, Ut = np.linalg.svd(H_t, full_matrices=False)
        return Ut[sigma > noise].T / np.hypot(sigma[sigma > noise], np.sqrt(self.regularization))


class TextbookPenalized(NearestMean):
    def __init__(self, penalty=None):
        self.penalty = penalty

    def whitening(self, H_t, noise):
        if self.penalty is None:
            return super().whitening(H_t, noise)
        values, vectors = np.linalg.eigh(self.omega())
        root = (vectors * np.sqrt(np.where(values > len(values) * EPS * values[-1], values, 0))).T
        return super().whitening(np.vstack([H_t, root]), noise + 1e-11 * np.abs(root).max())

    def omega(self):
        return self.penalty


class HighestScore(BaseEstimator):
    def predict(self, X):
        return self.classes_[self.decision_function(X).argmax(axis=1)]


class TextbookRDA(HighestScore):
    def __init__(self, beta=0.75, tau=0.5):
        self.beta, self.tau = beta, tau

    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        self.beta_, self.tau_, self.classes_ = self.beta, self.tau, np.unique(y)
        own, total, ridge = self.weights()
        H_t = (X - X.mean(axis=0)) * np.sqrt(total / len(X))
        self.parts_ = []
        for members in (X[y == label] for label in self.classes_):
            H_i = (members - members.mean(axis=0)) * np.sqrt(own / len(members))
            whitening, sigma = root_of_inverse(np.vstack([H_i, H_t]), ridge)
            self.parts_.append((members.mean(axis=0), whitening, self.log_determinant(sigma)))
        return self

    def weights(self):
        return self.beta * self.tau, self.beta * (1 - self.tau), 1 - self.beta

    def log_determinant(self, sigma):
        return 2 * np.log(sigma).sum()

    def decision_function(self, X):
        d = [np.square((X - c) @ W).sum(axis=1) + log for c, W, log in self.parts_]
        if not np.isfinite(d).all():
            raise ValueError("The distances overflow.")
        return -np.transpose(d) / 2


class TextbookSCRDA(HighestScore):
    def __init__(self, alpha=0.75, delta=0.0625):
        self.alpha, self.delta = alpha, delta

    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        self.alpha_, self.delta_ = self.alpha, self.delta
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.origin_ = self.origin(X)
        X = X - self.origin_
        means = np.array([X[codes == i].mean(axis=0) for i in range(len(counts))])
        W, _ = root_of_inverse((X - means[codes]) * np.sqrt(self.alpha / len(X)), 1 - self.alpha)
        self.shrunken_centroids_ = self.shrink(means @ W @ W.T)
        self.intercepts_ = self.intercepts(means, self.shrunken_centroids_, counts / len(X))
        return self

    def origin(self, X):
        return X.mean(axis=0)

    def shrink(self, B):
        return np.sign(B) * np.maximum(np.abs(B) - self.delta, 0)

    def intercepts(self, means, B, priors):
        return np.log(priors) - (means * B).sum(axis=1) / 2

    def decision_function(self, X):
        scores = (X - self.origin_) @ self.shrunken_centroids_.T + self.intercepts_
        if not np.isfinite(scores).all():
            raise ValueError("The scores overflow.")
        return scores
