"""The classical methods as a textbook would code them. The mutants each override one step."""

import numpy as np
from scipy import linalg

from tests.mutants.textbook import EPS, TextbookULDA


class Textbook:
    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        _, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.xbar_, self.counts, root = X.mean(axis=0), counts, np.sqrt(len(X))
        means = np.array([X[codes == i].mean(axis=0) for i in range(len(counts))])
        self.H_t, self.H_w = (X - self.xbar_) / root, (X - means[codes]) / root
        self.H_b = np.sqrt(counts)[:, None] * (means - self.xbar_) / root
        self.noise = max(X.shape) * EPS * np.linalg.norm(X, 2) / root
        self.scalings_ = self.directions(X, y)
        if not self.scalings_.size:
            raise ValueError("No direction separates the classes.")
        return self

    def row_space(self, H):
        _, s, Vt = np.linalg.svd(H, full_matrices=False)
        return Vt[s > self.noise].T, s[s > self.noise]

    def best(self, S):
        """Return the directions S b of most between-class scatter, for orthonormal b."""
        rank = min(len(self.row_space(self.H_b)[1]), S.shape[1])
        return S @ np.linalg.svd(self.H_b @ S)[2][:rank].T if rank else S[:, :0]

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_


class TextbookPseudoInverse(Textbook):
    def directions(self, X, y):
        V, s = self.row_space(self.H_w)
        return self.best(V / s)


class TextbookPCALDA(Textbook):
    def directions(self, X, y):
        V, s = self.components(X)
        p = len(X) - len(self.counts)
        return self.best(V[:, :p] / s[:p])

    def components(self, X):
        return self.row_space(self.H_t)


class TextbookGSVD(Textbook):
    def directions(self, X, y):
        G = TextbookULDA().fit(X, y).scalings_
        self.cosines_, self.sines_ = (np.linalg.norm(H @ G, axis=0) for H in (self.H_b, self.H_w))
        return G


class TextbookNullSpace(Textbook):
    def directions(self, X, y):
        V = self.row_space(self.H_t)[0]
        return self.best(V @ np.linalg.svd(self.H_w @ V)[2][len(self.row_space(self.H_w)[1]) :].T)


class TextbookFoleySammon(Textbook):
    def directions(self, X, y):
        V, G = self.row_space(self.H_t)[0], np.zeros((X.shape[1], 0))
        for _ in self.row_space(self.H_b)[1]:
            rest = V @ linalg.null_space(G.T @ V) if G.size else V
            _, s, Vt = np.linalg.svd(self.H_t @ rest, full_matrices=False)
            g = self.best(rest @ Vt.T / s)[:, 0]
            G = np.column_stack([G, g / linalg.norm(g)])
        return G
