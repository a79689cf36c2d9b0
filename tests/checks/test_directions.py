"""A fault in G is measured as the claim's tolerance says, with the condition number it names.

A check that drops a term or inflates a condition number still fails gross faults. It shows here.
"""

from functools import partial
from itertools import combinations

import numpy as np
import pytest
from numpy.linalg import norm, pinv
from scipy.optimize import linprog

import fast
from tests.checks.plain import (
    Pencil,
    Plain,
    axes,
    gram_schmidt,
    largest,
    outside,
    span,
    unit,
    without,
)
from tests.checks.planting import measured, noise, trial


def in_column(j):
    return lambda G, p: G + noise(G.shape) * norm(G, axis=0) * np.eye(G.shape[1])[j]


FAULTS = {
    "first column": in_column(0),
    "last column": in_column(-1),
    "mixed": lambda G, p: G + G @ noise((G.shape[1],) * 2, 0.1),
    "outside": lambda G, p: G + without(p.total.V, noise(G.shape)) * norm(G, axis=0),
    "shorter": lambda G, p: G * np.linspace(0.99, 0.5, G.shape[1]),
    "reversed": lambda G, p: G[:, ::-1],
    "dropped": lambda G, p: G[:, :-1],
    "zero": lambda G, p: G * (np.arange(G.shape[1]) > 0),
    "extra": lambda G, p: np.hstack([G, noise((len(G), 1), 1)]),
}
BOTH = ("tall", "conflicting duplicates")
DEFINITIONS = []


def defines(claim, cases=BOTH, make=None, skip=()):
    """Register a function from the data and G to the error and the condition number."""

    def register(definition):
        DEFINITIONS.extend(
            pytest.param(claim, case, make, fault, definition, id=f"{claim}-{case}-{fault}")
            for case in cases
            for fault in FAULTS
            if fault not in skip and (fault != "outside" or case != "tall")
        )
        return definition

    return register


def divisors(p):
    return p.n, p.n - 1, p.n - p.k, 1


@defines("optimality.criterion")
def criterion(p, G):
    return p.total.gap(G), p.leading


@defines("optimality.subspace")
def subspace(p, G):
    return norm(p.total.missed(G)), p.weakest


@defines("diagonalization.leading-directions")
def leading_directions(p, G):
    return max(p.total.gap(G[:, : p.q]), p.total.residuals(G)), p.leading


@defines("olda.nested")
def nested(p, G):
    return p.total.residuals(G @ gram_schmidt(p.H @ G)), p.leading


@defines("diagonalization.least-norm", ["conflicting duplicates"])
def least_norm(p, G):
    return outside(p.total.V, G), p.weakest


@defines("diagonalization.shortest-first", ["wide", "nearly square", "tied eigenvalues"])
def shortest_first(p, G):
    G = G[:, : p.q] @ gram_schmidt(p.H @ G[:, : p.q])
    L, pairs = G.T @ G, combinations(range(G.shape[1]), 2)
    tied = [(i, j) for i, j in pairs if p.c[i] - p.c[j] < 1e-12]
    return largest([max(abs(L[i, j]), L[i, i] - L[j, j]) for i, j in tied]) / L.max(), p.weakest


@defines("olda.orthonormal", ["tall"])
def orthonormal(p, G):
    return largest(G.T @ G - np.eye(G.shape[1])), 1


@defines("ulda.uncorrelated", ["tall"])
def uncorrelated(p, G):
    return largest(np.triu(unit(p.H @ G).T @ unit(p.H @ G), 1)), p.kappa


@defines("ulda.unit-variance", ["tall"])
def unit_variance(p, G):
    return min(largest(norm(p.H @ G, axis=0) ** 2 / d - 1) for d in divisors(p)), p.kappa


@defines("ulda.divisor-n", ["tall"])
def divisor(p, G):
    return largest((p.X @ G).var(axis=0) - 1), p.kappa


@defines("ulda.fewest-columns", ["tall"])
def fewest_columns(p, G):
    return int(G.shape[1] != p.q), p.weakest


@defines("fisher.whitened", ["tall"])
def whitened(p, G):
    W = (p.D @ G).T @ (p.D @ G)
    return min(largest(W / d - np.eye(len(W))) for d in divisors(p)), p.kappa_w


@defines("fisher.pseudo-inverse")
def pseudo_inverse(p, G):
    w = p.within
    leak = norm(p.B @ p.null, 2) / w.s[-1] if p.null.size else 0
    error = max(w.stray(G), outside(w.V, G[:, : w.q]))
    return error, p.kappa_w * (1 + w.c[0] + leak) / w.c[-1]


@defines("null-space.collapses", ["nearly square"])
@defines("sparse.collapse", ["wide"])
def collapses(p, G):
    G = G[:, : p.null.shape[1]]
    return largest(norm(without(span(p.E), unit(p.H @ G)), axis=0)), p.kappa


@defines("null-space.directions", ["wide", "nearly square"])
def null_space(p, G):
    pencil = Pencil(p.null @ p.null.T, p.B)
    pencil.A = np.eye(p.m)
    return pencil.stray(G), p.kappa_w + (1 + p.within.c[0]) * p.size / pencil.c[-1]


@defines("pca.discriminants", ["tall", "wide", "dependent columns"])
def two_stages(p, G):
    count, s = min(p.n - p.k, len(p.total.s)), np.append(p.total.s, 0)
    V = p.total.V[:, :count]
    pencil = Pencil(p.H @ V @ V.T, p.B)
    pencil.A = p.H
    error = max(pencil.stray(G), outside(V, G[:, : pencil.q]))
    return error, p.size / (s[count - 1] - s[count]) / pencil.c[-1]


@defines("foley-sammon.successive-maxima")
def successive_maxima(p, G):
    if G.shape[1] < p.q:
        return 1, p.weakest
    errors, strongest = [], []
    for j, g in enumerate(G.T):
        before = p.total.V @ p.total.V.T @ G[:, :j]
        rest = span(without(span(before), p.total.V)) if j else p.total.V
        pencil = Pencil(p.H @ rest @ rest.T, p.B)
        pencil.A = p.H
        errors.append(pencil.residual(g, 0))
        strongest.append(pencil.c[0])
    return max(errors), p.kappa / min(strongest)


@defines("least-squares.batch", skip=["dropped", "extra"])
def least_squares(p, G):
    fitted = p.H @ pinv(p.H, 1e-11) @ p.E / np.sqrt(p.counts)
    return max(
        norm(p.H @ G - fitted) / norm(fitted), norm(without(p.total.V, G)) / norm(G)
    ), p.leading


@defines("incremental.batch", skip=["dropped", "extra"])
def incremental(p, G):
    inverse = pinv(p.X, 1e-11)
    true, length = inverse @ p.E, norm(inverse, 2)
    condition = p.size * length * (1 + length * norm(p.X @ true - p.E) / norm(true))
    return norm(G - true) / norm(true), condition


@defines("sparse.least-l1", ["wide"], skip=["mixed", "reversed"])
def least_l1(p, G):
    A = np.hstack([p.H[1:], -p.H[1:]])
    columns = [g for g in G.T if g.any()]
    least = [linprog(np.ones(2 * p.m), A_eq=A, b_eq=p.H[1:] @ g).fun for g in columns]
    return max(1 - least / norm(columns, 1, axis=1)), p.kappa


@defines("rolda.solves", make=partial(fast.ROLDA, regularization=3.0))
def ridge_span(p, G):
    pencils = (p.penalized(ridge * np.eye(p.m)) for ridge in (3, 3 / p.n))
    return min(norm(pencil.missed(G)) for pencil in pencils), p.weakest


def _eigenproblem(method, cases, make, penalty):
    def terms(p):
        T = p.penalized(Omega := penalty(p.m))
        return T, p.size / T.s[-1], 1 + p.n * norm(Omega, 2) / T.s[-1] ** 2

    @defines(f"{method}.directions", cases, make)
    def directions(p, G):
        T, kappa, omega = terms(p)
        return min(T.residuals(G), 1), kappa / T.c[0] + omega

    @defines(f"{method}.subspace", cases, make)
    def subspace(p, G):
        T, kappa, omega = terms(p)
        return min(norm(T.missed(G[:, : p.q])), 1), kappa / T.c[-1] + omega

    @defines(f"{method}.normalized", cases, make)
    def normalized(p, G):
        (T, kappa, omega), G = terms(p), G[:, : p.q]
        return min(largest((T.A @ G).T @ (T.A @ G) / p.n - np.eye(G.shape[1])), 1), kappa + omega

    def least_norm(p, G):
        T, kappa, omega = terms(p)
        return outside(T.V, G[:, : p.q]), kappa / T.c[-1] + omega

    if method == "penalized":
        defines("penalized.least-norm", cases, make)(least_norm)


PENALTY = np.diag([1.0, 2, 3, 4, 5, 0])
_eigenproblem("rlda", BOTH, partial(fast.RLDA, regularization=3.0), lambda m: 3 * np.eye(m))
_eigenproblem(
    "penalized", ["constant columns"], partial(fast.PenalizedLDA, PENALTY), lambda m: PENALTY
)


@defines("idr-qr.batch", make=partial(fast.IDRQR, mu=3.0))
def idr_qr(p, G):
    s, Q = axes(p.means)
    within = np.vstack([p.D @ Q, np.sqrt(3) * np.eye(len(s))])
    pencil = Pencil(np.vstack([within, p.B @ Q]) @ Q.T, p.B)
    moved = p.size * (1 + norm(1 / s) * norm(p.H))
    return pencil.misfit(G), moved * norm(pinv(within)) / pencil.c[0]


@defines("complete.batch", ["tall", "label as a feature", "nearly square"])
def complete(p, G):
    if G.shape[1] != len(p.total.s):
        return 1, p.kappa
    (N, V), d = (p.null, p.within.V), p.null.shape[1]
    kappa_w, regular = p.size * norm(1 / p.within.s), Pencil(p.H @ V @ V.T, p.B)
    turn = p.kappa + kappa_w * (1 + norm(p.B @ N) * norm(1 / regular.s))
    parts = [(regular.misfit(G[:, d:], p.c[0]), turn / max(regular.c[0], p.c[0]))]
    if d:
        null = Pencil(N.T, p.B)
        parts.append((null.misfit(G[:, :d]), (p.kappa + kappa_w) * norm(p.B) / null.c[0]))
    return max(parts, key=lambda part: part[0] / part[1])


@pytest.mark.parametrize(("claim", "case", "make", "fault", "definition"), DEFINITIONS)
def test_the_measurement_is_the_definition(claim, case, make, fault, definition):
    run = trial(claim, case, make, scalings_=lambda G: FAULTS[fault](G, plain))
    plain = Plain(run.problem)
    found, (error, condition) = measured(claim, run), definition(plain, run.G)
    assert float(found.error) == pytest.approx(error, rel=1e-6, abs=1e-9)
    # Where there is no error, rounding decides which part of a claim is the worst.
    assert error < 1e-9 or found.condition.normwise == pytest.approx(condition, rel=1e-6)
