"""Ye's Algorithms 1 and 2 as a textbook would code them. The mutants each override one step."""

import numpy as np

EPS = np.finfo(float).eps


class TextbookULDA:
    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.xbar_ = X.mean(axis=0)
        self.means_ = np.array([X[codes == i].mean(axis=0) for i in range(len(counts))])
        H_t, H_b = self.factors(X, counts)
        # Centring leaves rounding errors in proportion to X as given.
        noise = max(X.shape) * EPS * np.linalg.norm(X, 2) / np.sqrt(len(X))
        whitening = self.whitening(H_t, noise)
        P, correlations, _ = np.linalg.svd(whitening.T @ H_b.T, full_matrices=False)
        q = np.count_nonzero(np.linalg.svd(H_b, compute_uv=False) > noise)
        if not q:
            raise ValueError("All classes have the same mean.")
        self.eigenvalues_ = correlations[:q] ** 2
        self.scalings_ = self.finish(whitening @ P[:, :q], X)
        return self

    def factors(self, X, counts):
        H_b = np.sqrt(counts)[:, None] * (self.means_ - self.xbar_)
        return (X - self.xbar_) / np.sqrt(len(X)), H_b / np.sqrt(len(X))

    def whitening(self, H_t, noise):
        _, sigma, Ut = np.linalg.svd(H_t, full_matrices=False)
        return Ut[sigma > noise].T / sigma[sigma > noise]

    def finish(self, G, X):
        return G

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_


class TextbookOLDA(TextbookULDA):
    def finish(self, G, X):
        return np.linalg.qr(G)[0]
