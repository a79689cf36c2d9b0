"""The streaming methods as a textbook would code them. The mutants each override one step."""

import numpy as np
from scipy import linalg
from sklearn.base import BaseEstimator

EPS = np.finfo(float).eps


class Remembering(BaseEstimator):
    """Keeps all samples, so that each method needs only its formulas."""

    def fit(self, X, y):
        self.X_, self.y_ = X[:0], y[:0]
        return self.partial_fit(X, y)

    def partial_fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        seen = len(getattr(self, "X_", ()))
        self.X_ = np.vstack([self.X_, X]) if seen else X.copy()
        self.y_ = np.append(self.y_, y) if seen else y.copy()
        self.classes_, codes, self.counts = np.unique(
            self.y_, return_inverse=True, return_counts=True
        )
        self.E = np.eye(len(self.classes_))[codes]
        self.xbar_, self.means_ = self.X_.mean(axis=0), (self.E / self.counts).T @ self.X_
        self.H, self.H_w = self.X_ - self.xbar_, self.X_ - self.means_[codes]
        self.H_b = np.sqrt(self.counts)[:, None] * (self.means_ - self.xbar_)
        self.noise = 2 * max(self.X_.shape) * EPS * np.linalg.norm(self.X_, 2)
        self.scalings_ = self.directions(seen)
        return self

    def axes(self, A, share=0):
        _, s, Vt = np.linalg.svd(A, full_matrices=False)
        kept = s > max(self.noise, np.sqrt(share) * s.max(initial=0))
        return s[kept], Vt[kept].T

    def fisher(self, within, between):
        """Return all eigenvectors, strongest first."""
        _, s, Vt = np.linalg.svd(np.vstack([within, between]), full_matrices=False)
        return Vt.T / s @ np.linalg.svd(between @ Vt.T / s)[2].T

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_

    def predict(self, X):
        offsets = self.transform(X)[:, None] - self.transform(self.means_)
        return self.classes_[((offsets / (abs(offsets).max() or 1)) ** 2).sum(2).argmin(1)]


class TextbookLeastSquares(Remembering):
    def directions(self, seen):
        U, s, Vt = np.linalg.svd(self.H, full_matrices=False)
        kept, Y = s > self.noise, self.targets()
        return Vt[kept].T / s[kept] @ (U[:, kept].T @ (Y - Y.mean(axis=0)))

    def targets(self):
        return self.E / np.sqrt(self.counts)


class TextbookComplete(Remembering):
    def directions(self, seen):
        Q = self.axes(self.H)[1]
        P_1 = self.axes(self.H_w @ Q)[1]
        null, regular = Q @ np.linalg.qr(P_1, "complete")[0][:, P_1.shape[1] :], Q @ P_1
        return np.hstack([self.in_null_space(null), self.in_range(regular)])

    def in_null_space(self, Q):
        return Q @ np.linalg.svd(self.H_b @ Q)[2].T

    def in_range(self, Q):
        return Q @ self.fisher(self.H_w @ Q, self.H_b @ Q)


class TextbookSpanningSet(Remembering):
    """Truncates each chunk before merging it, as Algorithm 2.8 does."""

    def __init__(self, threshold=0.01):
        self.threshold = threshold

    def directions(self, seen):
        old, new = self.X_[:seen], self.X_[seen:]
        s, V = self.truncate(new - new.mean(axis=0))
        if seen:
            kept = self.singular_values_[:, None] * self.components_
            s, V = self.truncate(np.vstack([kept, (V * s).T, self.shift(old, new)]))
        self.singular_values_, self.components_ = s, V.T
        return self.discriminate(V / s)[:, : len(self.axes(self.H_b)[0])]

    def truncate(self, rows):
        return self.axes(rows, self.threshold)

    def shift(self, old, new):
        return np.sqrt(len(old) * len(new) / len(self.X_)) * (old.mean(axis=0) - new.mean(axis=0))

    def discriminate(self, Z):
        return Z @ np.linalg.svd(self.H_b @ Z)[2].T


class TextbookIDRQR(Remembering):
    """For independent class means. It returns all k columns, as Algorithm 2.1 does."""

    def __init__(self, mu=0.5):
        self.mu = mu

    def directions(self, seen):
        if not seen:
            self.Q = self.basis(len(self.X_))
            self.rows = self.H_w @ self.Q
        for i in range(seen, len(self.X_)) if seen else ():
            mates = self.X_[:i][self.y_[:i] == self.y_[i]]
            self.carry_over(self.basis(i + 1))
            if len(mates):
                row = np.sqrt(len(mates) / (len(mates) + 1)) * (self.X_[i] - mates.mean(axis=0))
                self.rows = np.vstack([self.rows, row @ self.Q])
        within = np.vstack([self.rows, self.ridge() * np.eye(self.Q.shape[1])])
        return self.Q @ self.fisher(within, self.H_b @ self.Q)

    def basis(self, count):
        X, y = self.X_[:count], self.y_[:count]
        C = np.array([X[y == label].mean(axis=0) for label in dict.fromkeys(y)])
        return self.orthonormal(C.T)

    def orthonormal(self, C):
        Q, R = linalg.qr(C, mode="economic")
        return Q * np.where(R.diagonal() < 0, -1, 1)

    def carry_over(self, Q):
        self.rows, self.Q = np.pad(self.rows, [(0, 0), (0, Q.shape[1] - self.Q.shape[1])]), Q

    def ridge(self):
        return np.sqrt(self.mu)
