"""The quantities that the tolerances name, from their definitions, in float64.

This shares no code with the oracle, and is good for well-conditioned data only.
"""

from functools import cached_property

import numpy as np
from numpy.linalg import norm


def axes(A):
    """Return the nonzero singular values and their right singular vectors."""
    _, s, Vt = np.linalg.svd(A, full_matrices=False)
    kept = s > 1e-11 * s.max(initial=0)
    return s[kept], Vt[kept].T


def span(A):
    return axes(A.T)[1]


def unit(A):
    lengths = norm(A, axis=0)
    return A / np.where(lengths > 1e-13, lengths, np.inf)


def without(basis, A):
    return A - basis @ (basis.T @ A)


def largest(values):
    return np.abs(values).max(initial=0)


def outside(basis, G):
    """Return the largest share of a column's length that is outside an orthonormal basis."""
    return largest(norm(without(basis, unit(G)), axis=0))


def gram_schmidt(Z):
    """Return the U for which the columns of ``Z U`` are orthonormal, or zero."""
    U = np.eye(Z.shape[1])
    for j in range(len(U)):
        U[:, j] -= U[:, :j] @ ((Z @ U[:, :j]).T @ Z[:, j])
        U[:, j] /= length if (length := norm(Z @ U[:, j])) > 1e-12 else np.inf
    return U


class Pencil:
    """``B.T B g = c^2 A.T A g`` in the row space of A. Y holds the unit vectors ``A g``."""

    def __init__(self, A, B):
        self.A, (self.s, self.V) = A, axes(A)
        self.F = B @ self.V / self.s
        self.c, rotation = axes(self.F)
        self.G = self.V / self.s @ rotation
        self.Y, self.q = A @ self.G, len(self.c)

    def missed(self, G):
        return without(span(self.A @ G), self.Y)

    def gap(self, G):
        return norm(self.missed(G) * self.c) / norm(self.c)

    def residual(self, g, j):
        """Return how far g is from an eigenvector for eigenvalue j. A zero g is as far as any."""
        z, c = unit(self.A @ g[:, None])[:, 0], self.c
        mapped = self.Y @ (c * (self.Y.T @ z))
        return (norm(mapped - c[j] * z) if z.any() else c[j]) / c[0]

    def residuals(self, G):
        padded = np.hstack([G, np.zeros((len(G), self.q))])
        return max(self.residual(padded[:, j], j) for j in range(self.q))

    def stray(self, G):
        Z, c = self.A @ G[:, : self.q], self.c
        if span(Z).shape[1] < self.q:
            return 1
        weights = 1 - np.minimum.outer(c, c) / np.maximum.outer(c, c)
        parts = weights * (self.Y.T @ unit(Z))
        return max(norm(without(self.Y, span(Z))), *norm(parts, axis=0))

    def misfit(self, G, at_least=0):
        """Return the error of the streaming methods' eigenvectors."""
        Y, F, columns = unit(self.s[:, None] * (self.V.T @ G)), self.F, G.shape[1]
        if not Y.any(axis=0).all():
            return 1
        c, strongest = np.append(self.c, np.zeros(columns + 1)), max(self.c[0], at_least)
        return max(
            outside(self.V, G),
            largest(Y.T @ Y - np.eye(columns)),
            largest(norm(F.T @ F @ Y - Y * c[:columns] ** 2, axis=0)) / strongest**2,
            largest(norm(F @ Y, axis=0) - c[:columns]) / strongest,
            c[columns] / strongest,
        )


class Plain:
    """H, B and D are factors of n S_t, n S_b and n S_w."""

    def __init__(self, problem):
        self.X, self.y = X, y = problem.floats, problem.codes
        self.E = np.eye(y.max() + 1)[y]
        (self.n, self.m), self.k, self.counts = X.shape, y.max() + 1, self.E.sum(axis=0)
        self.mean, self.means = X.mean(axis=0), (self.E / self.counts).T @ X
        self.H, self.D = X - self.mean, X - self.means[y]
        self.B = np.sqrt(self.counts)[:, None] * (self.means - self.mean)
        self.size, self.total = norm(X, 2), Pencil(self.H, self.B)
        self.c, self.q, self.kappa = self.total.c, self.total.q, self.size / self.total.s[-1]
        self.leading, self.weakest = self.kappa / self.c[0], self.kappa / self.c[-1]

    @cached_property
    def within(self):
        return Pencil(self.D, self.B)

    @property
    def kappa_w(self):
        return self.size / self.within.s[-1]

    @cached_property
    def null(self):
        """An orthonormal basis of the directions that vary, but not within classes."""
        rest = without(self.within.V, self.total.V)
        return span(rest) if norm(rest) > 0.5 else rest[:, :0]

    def penalized(self, Omega):
        values, vectors = np.linalg.eigh(Omega)
        root = np.sqrt(self.n * np.where(values > 1e-12 * values[-1], values, 0)) * vectors
        return Pencil(np.vstack([self.H, root.T]), self.B)
