"""The two methods with an l1 penalty as a textbook would code them, loose stopping rule and all.

They differ from ours where they may: in the divisor, the start, the lengths, and in keeping
columns of zeros. The mutants each override one step.
"""

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.linear_model import ElasticNet


class Textbook(BaseEstimator):
    STEPS = 1000

    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        self.classes_, codes = np.unique(y, return_inverse=True)
        Y = np.eye(len(self.classes_))[codes]
        self.xbar_, self.means_ = X.mean(axis=0), Y.T @ X / Y.sum(axis=0)[:, None]
        deviations = self.deviations(X, Y)
        deviations[(X[0] == X).all(axis=0)] = np.inf
        if not deviations.all():
            raise ValueError("A feature has no deviation.")
        self.scalings_ = self.directions((X - self.xbar_) / deviations, Y) / deviations[:, None]
        return self

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_

    def predict(self, X):
        gaps = self.transform(X)[:, None] - self.transform(self.means_)
        return self.classes_[np.linalg.norm(gaps, axis=2).argmin(axis=1)]


class TextbookFisher(Textbook):
    def __init__(self, alpha=0.15):
        self.alpha = alpha

    def deviations(self, X, Y):
        return np.sqrt(np.square(X - Y @ self.means_).sum(axis=0) / (len(Y) - Y.shape[1]))

    def directions(self, Z, Y):
        B = Y.T @ Z / np.sqrt(Y.sum(axis=0))[:, None]
        G = np.zeros((Z.shape[1], min(len(B) - 1, Z.shape[1])))
        for j in range(G.shape[1]):
            G[:, j] = self.direction(self.deflated(B, G[:, :j]), B)
        return G

    def deflated(self, B, earlier):
        return B - B @ earlier @ np.linalg.pinv(B @ earlier) @ B

    def direction(self, B, whole):
        b, weight, last = self.start(B), self.weight(B, whole), -np.inf
        for _ in range(self.STEPS):
            b = self.shrunk(B.T @ (B @ b), weight / 2)
            b = b / (np.linalg.norm(b) or 1)
            criterion = np.square(B @ b).sum() - weight * abs(b).sum()
            if abs(criterion - last) <= 1e-6 * abs(criterion):
                break
            last = criterion
        return b

    def start(self, B):
        return np.linalg.svd(B, full_matrices=False)[2][0]

    def weight(self, B, whole):
        return self.alpha * np.linalg.norm(B, 2) ** 2

    def shrunk(self, v, threshold):
        return np.sign(v) * np.maximum(abs(v) - threshold, 0)


class TextbookScoring(Textbook):
    """Its alpha is the penalty itself, and its start is random."""

    def __init__(self, alpha=0.02, ridge=0.25):
        self.alpha, self.ridge = alpha, ridge

    def deviations(self, X, Y):
        return X.std(axis=0)

    def directions(self, Z, Y):
        random, earlier, columns = np.random.default_rng(0), np.ones((len(Y), 1)), []
        self.penalties_ = self.alpha
        for _ in range(min(Y.shape[1] - 1, Z.shape[1])):
            y, last = self.scores(Y, Y @ random.normal(size=Y.shape[1]), earlier), np.inf
            for _ in range(self.STEPS):
                if not (b := self.regress(Z, y)).any():
                    break
                y = self.scores(Y, Z @ b, earlier)
                loss = np.square(y - Z @ b).mean() + self.ridge * b @ b
                loss += 2 * self.alpha * abs(b).sum()
                if abs(last - loss) <= 1e-6 * loss:
                    break
                last = loss
            columns.append(b)
            if not b.any():
                break
            earlier = self.extended(earlier, y)
        return np.column_stack(columns)

    def scores(self, Y, fitted, earlier):
        y = Y @ (Y.T @ fitted / Y.sum(axis=0))
        y = y - earlier @ np.linalg.lstsq(earlier, y)[0]
        return y / y.std()

    def extended(self, earlier, y):
        return np.column_stack([earlier, y])

    def regress(self, Z, y, l1=1.0, l2=1.0):
        l1, l2 = l1 * self.alpha, l2 * self.ridge
        if not l1:
            return np.linalg.solve(Z.T @ Z + len(Z) * l2 * np.eye(Z.shape[1]), Z.T @ y)
        net = ElasticNet(l1 + l2, l1_ratio=l1 / (l1 + l2), fit_intercept=False, tol=1e-9)
        return net.fit(Z, y).coef_
