"""LDA and QDA as a textbook would code them. The mutants each override one step."""

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator


class TextbookQDA(BaseEstimator):
    def __init__(self, priors=None, shrinkage=None):
        self.priors, self.shrinkage = priors, shrinkage

    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.priors_ = self.class_priors(counts)
        groups = [X[codes == i] for i in range(len(counts))]
        self.means_ = np.array([group.mean(axis=0) for group in groups])
        roots = self.roots([group - group.mean(axis=0) for group in groups])
        self.whitenings = [self.whitening(self.shrunk(root)) for root in roots]
        return self

    def class_priors(self, counts):
        return counts / counts.sum() if self.priors is None else np.array(self.priors)

    def roots(self, deviations):
        return [D / np.sqrt(len(D)) for D in deviations]

    def shrunk(self, root):
        share, m = self.shrinkage or 0, root.shape[1]
        ridge = np.sqrt(share * np.square(root).sum() / m)
        return np.vstack([np.sqrt(1 - share) * root, ridge * np.eye(m)])

    def whitening(self, root):
        _, s, Vt = np.linalg.svd(root, full_matrices=False)
        if not s[-1] > 1e-14 * s[0]:
            raise ValueError("A covariance is singular.")
        return Vt.T / s

    def scores(self, X):
        return np.log(self.priors_) + np.column_stack(
            [
                self.log_volume(W) - np.square((X - mean) @ W).sum(axis=1) / 2
                for mean, W in zip(self.means_, self.whitenings, strict=True)
            ]
        )

    def log_volume(self, W):
        return np.linalg.slogdet(W)[1]

    def predict_proba(self, X):
        return softmax(self.scores(X), axis=1)

    def predict(self, X):
        return self.classes_[self.scores(X).argmax(axis=1)]


class TextbookLDA(TextbookQDA):
    def roots(self, deviations):
        pooled = np.vstack(deviations)
        return [pooled / np.sqrt(len(pooled))] * len(deviations)

    @property
    def explained_variance_ratio_(self):
        whitened = (self.means_ - self.priors_ @ self.means_) @ self.whitenings[0]
        s = np.linalg.svd(whitened * np.sqrt(self.priors_)[:, None], compute_uv=False)
        return self.ratios(s)[: len(self.classes_) - 1]

    def ratios(self, s):
        return s**2 / np.sum(s**2)
