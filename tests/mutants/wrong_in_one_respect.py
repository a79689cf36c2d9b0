"""Faults that only one of a theorem's several residuals can see, so that none can be dropped."""

from dataclasses import replace

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from tests.mutants.harness import Sabotage
from tests.mutants.small import NULL_VECTOR, SMALL
from tests.mutants.wrong_constructions import in_field, in_place, nudged

TALL, DEPENDENT, WIDE = SMALL


def _precisely(spoil):
    """A construction may return more digits than are in force."""
    return mp.workdps(150)(spoil)


def _tiny():
    return mp.mpf(10) ** -20


@_precisely
def longer(G):
    return G * (1 + _tiny())


@_precisely
def shorter(G):
    return G * (1 - _tiny())


@_precisely
def turned(G):
    """The same span and the same Gram matrix, but no eigenvectors."""
    G = G.copy()
    G[:, :2] = G[:, :2] @ np.array([[1, -_tiny()], [_tiny(), 1]])
    return G


@_precisely
def leaking(G):
    """The same scores, with a part in the null space of S_t."""
    return G + NULL_VECTOR[:, None] * _tiny()


@_precisely
def tilted(G):
    """Still orthonormal, with another span."""
    return linalg.qr(nudged(G))[0]


@_precisely
def tilted_white(G):
    """Still of unit variance and uncorrelated on the tall data, with another span."""
    X = linalg.rounded(SMALL[TALL][0])
    G = nudged(G)
    R = linalg.qr((X - X.sum(axis=0) / len(X)) @ G / mp.sqrt(len(X)))[1]
    return G @ linalg.solve_upper(R, linalg.eye(len(R)))


def in_columns(columns, spoil):
    def spoiled(A):
        A = A.copy()
        A[:, columns] = spoil(A[:, columns])
        return A

    return spoiled


def first_row_longer(A):
    return np.vstack([longer(A[:1]), A[1:]])


def accepted(_):
    return True


def barely_more(A):
    return A + A / 10**20


def other_vertex(G):
    """The same scores on the dependent data, as few entries, and a larger l1 norm."""
    with mp.workdps(150):
        return G - NULL_VECTOR[:, None] * G[0]


def longer_optimum(Q):
    """As coordinates in Phi_t, this is Phi_q with too large a variance."""
    return longer(linalg.eye(len(Q))[:, :2])


def _leading(Phi):
    return in_columns(slice(0, 4), longer)(Phi)


def nothing(_):
    return None


def each(claim, function, case, *spoils, seed=0, only=None):
    path = function if function.startswith("reference") else f"reference.constructions.{function}"
    return [Sabotage(claim, path, spoil, case, seed, only) for spoil in spoils]


LAST = slice(-1, None)
FAMILIES = {
    "ulda.family": "ulda.UldaSolutions",
    "olda.family": "olda.OldaSolutions",
    "rolda.family": "rolda_solutions.RoldaSolutions",
}

MUTANTS = [
    *each("ulda.by-svd", "ulda.by_svd", DEPENDENT, longer, turned, leaking),
    *each("ulda.by-qr", "ulda.by_qr", DEPENDENT, longer, leaking),
    *each("ulda.by-qr", "ulda.by_qr", TALL, tilted_white),
    *each("ulda.family", "ulda.UldaSolutions.member", TALL, longer, turned),
    *each("ulda.classification", "ulda.by_svd", TALL, longer),
    *each("olda.by-ulda", "olda.by_svd", DEPENDENT, longer, leaking),
    *each("olda.by-plain-qr", "olda.by_plain_qr", TALL, tilted),
    *each("olda.by-triangular-qr", "olda.OldaSolutions.member", TALL, longer),
    *each("olda.by-triangular-qr", "olda.triangular_rotation", TALL, np.negative),
    *each(
        "olda.by-triangular-qr", "olda.triangular_rotation", TALL, in_columns(slice(2, 4), turned)
    ),
    *each("olda.family", "olda.OldaSolutions.parameters", TALL, nothing),
    *each("olda.family", "olda.OldaSolutions.member", TALL, turned),
    *each("optimality.family", "optimality.Maximisers.parameters", TALL, nothing),
    *each("optimality.family", "optimality.Maximisers.member", TALL, longer),
    *each("rolda.family", "rolda_solutions.RoldaSolutions.parameters", TALL, nothing),
    *each("rolda.family", "rolda_solutions.RoldaSolutions.member", TALL, turned),
    *each("rolda.matching", "rolda_solutions.RoldaSolutions.matching", TALL, longer),
    *each("rolda.matching", "rolda_solutions.RoldaSolutions.matching", TALL, tilted, seed=2),
    *each("rolda.general-bound", "rolda_solutions.RoldaSolutions.matching", TALL, np.negative),
    *each("rolda.rules", "rolda_solutions.RoldaSolutions.matching", TALL, np.negative, seed=1),
    *each("rolda.by-gram", "rolda.by_gram", TALL, in_field("scalings", tilted)),
    *each("rolda.by-gram", "rolda.by_gram", TALL, in_field("regularization", shorter)),
    *each(
        "diagonalization.simultaneous",
        "diagonalization.diagonalization",
        DEPENDENT,
        in_field("eigenvalues", longer),
        in_field("Phi_t", turned),
    ),
    *each(
        "diagonalization.simultaneous",
        "diagonalization.Diagonalization.Phi",
        DEPENDENT,
        in_columns(LAST, longer),
    ),
    *each("scatter.factors", "scatter.factors", TALL, in_field("within", longer)),
    *each(
        "scatter.householder",
        "scatter.householder",
        TALL,
        in_field("basis", longer),
        in_field("between", longer),
    ),
    *each(
        "scatter.gsvd",
        "gsvd.gsvd",
        DEPENDENT,
        in_field("U", turned),
        in_field("V", in_columns(slice(-2, None), turned)),
        in_field("Phi", in_columns(LAST, longer)),
        in_field("Phi", in_columns(LAST, tilted)),
        in_field("Sigma", lambda Sigma: Sigma * [1, -1, 1, 1]),
        in_field("Omega", lambda Omega: Omega[::-1]),
        lambda g: replace(g, Sigma=longer(g.Sigma), Omega=longer(g.Omega), Phi=_leading(g.Phi)),
    ),
    *each("fisher.by-eigenvectors", "fisher.by_eigenvectors", TALL, longer, turned),
    *each("fisher.total-scatter", "fisher.by_eigenvectors", TALL, turned),
    *each("fisher.successive-ulda", "successive.by_jin", TALL, longer, turned),
    *each("foley-sammon.routes", "successive.by_inverse", TALL, longer),
    *each("null-space.construction", "undersampled.in_null_space", WIDE, np.negative),
    *each("null-space.construction", "undersampled.in_null_space", WIDE, lambda G: G[:, :1]),
    *each("gaussian.reduced-space", "gaussian.sphering_directions", TALL, longer),
    *each(
        "pca.variance",
        "pca.principal_axes",
        TALL,
        in_place(0, longer),
        in_place(0, turned),
        lambda found: (found[0][:, :-1], found[1][:-1]),
        lambda found: (found[0][:, [0, 1, 3, 2]], found[1][[0, 1, 3, 2]]),
    ),
    *each("pca.reconstruction", "pca.principal_axes", TALL, in_place(1, longer)),
    *each(
        "pca.two-stages",
        "pca.two_stages",
        DEPENDENT,
        in_field("G", longer),
        in_field("G", turned),
        in_field("G", leaking),
    ),
    *each("rlda.by-svd", "penalized.by_svd", TALL, longer, turned),
    *each("rlda.tends-to-ulda", "penalized.Penalized.directions", DEPENDENT, longer, leaking),
    *each("rlda.tends-to-ulda", "penalized.Penalized.directions", WIDE, turned),
    *each("penalized.within-class", "penalized.Penalized.directions", TALL, longer),
    *each("penalized.within-class", "penalized.Ridge.solve", TALL, lambda W: W * 2),
    *each("penalized.within-class", "ulda.canonical", TALL, longer),
    *each("sparse.constraint", "sparse.least_l1", TALL, shorter, tilted_white),
    *each("sparse.constraint", "sparse.least_l1", DEPENDENT, leaking),
    *each("sparse.convergence", "sparse.Bregman.step", TALL, in_field("scalings", longer)),
    *each("incremental.to-ulda", "incremental.to_ulda", WIDE, longer),
    *each("least-squares.ulda-rotation", "least_squares.batch", DEPENDENT, longer, leaking),
    *each("least-squares.updates", "least_squares.by_updates", WIDE, in_place(0, lambda A: A * 2)),
    *each("idr-qr.stages", "idr_qr.reduce", TALL, in_field("B", longer)),
    *each("spanning-set.merges", "spanning_set.follow", TALL, in_field("D", longer)),
    *each(
        "spanning-set.merges",
        "spanning_set.follow",
        TALL,
        in_field("total", in_field("values", longer)),
        in_field("between", in_field("values", longer)),
    ),
    *each("spanning-set.merges", "spanning_set.solve", DEPENDENT, leaking, turned),
    *each("lemmas.block-triangle", "lemmas.block_triangle", TALL, in_place(0, longer), seed=1),
    *each("lemmas.trace-maximum", "reference.arithmetic.linalg.eigh", TALL, in_place(0, longer)),
    *each("lemmas.trace-maximum", "reference.arithmetic.linalg.eigh", TALL, in_place(0, shorter)),
    *each(
        "lemmas.trace-maximum",
        "reference.problems.study.Study.orthonormal",
        TALL,
        lambda Q: Q * 9,
        only=1,
    ),
    *each("lemmas.stacked-rank", "reference.checks.lemmas._gram", TALL, lambda A: A * 0, only=4),
    *each("lemmas.block-triangle", "lemmas.block_triangle", TALL, in_place(0, tilted), seed=1),
    *(
        sabotage
        for claim, name in FAMILIES.items()
        for sabotage in [
            *each(claim, f"{name}.member", TALL, longer, only=0),
            *each(claim, f"{name}.parameters", TALL, accepted, only=1),
            *each(claim, f"{name}.parameters", TALL, accepted, only=2),
        ]
    ),
    *each("ulda.family", "ulda.UldaSolutions.parameters", TALL, nothing),
    *each("rolda.family", "rolda_solutions.RoldaSolutions.member", TALL, tilted, only=0, seed=2),
    *each("optimality.family", "optimality.Maximisers.parameters", TALL, accepted, only=1),
    *each("optimality.family", "optimality.Maximisers.parameters", TALL, accepted, only=2),
    *each("ulda.ridge-criterion", "reference.problems.problem.Problem.optimum", TALL, barely_more),
    *each(
        "ulda.ridge-criterion", "reference.problems.study.Study.orthonormal", TALL, longer_optimum
    ),
    *each("olda.by-triangular-qr", "olda.triangular_rotation", TALL, in_columns(LAST, np.negative)),
    *each("gsvd.is-ulda", "undersampled.by_gsvd", TALL, longer, turned),
    *each("fisher.by-eigenvectors", "scatter.exact_scatter", TALL, lambda S: (S[0], S[0], S[2])),
    *each("fisher.successive-ulda", "scatter.exact_scatter", TALL, in_place(2, barely_more)),
    *each(
        "foley-sammon.routes", "scatter.exact_scatter", TALL, lambda S: (*S[:2], S[2] + S[1] * S[1])
    ),
    *each(
        "null-space.equals-olda",
        "reference.problems.deviations.Deviations.outside",
        TALL,
        lambda N: exact.ones(N.nrows(), N.ncols()),
    ),
    *each(
        "least-squares.ulda-rotation",
        "reference.problems.problem.Problem.deviations",
        TALL,
        lambda D: D * exact.diagonal([1, 1, 0, 0]),
    ),
    *each("gaussian.linear-rule", "gaussian.linear_scores", TALL, first_row_longer),
    *each("rda.reduction", "regularized_rules.reduced_distances", TALL, first_row_longer),
    *each("scrda.no-threshold", "regularized_rules.ShrunkenRule.scores", TALL, first_row_longer),
    *each("idr-qr.stages", "idr_qr.reduce", TALL, in_field("B", shorter)),
    *each("idr-qr.updates", "reference.arithmetic.exact.pseudo_inverse", TALL, barely_more),
    *each("idr-qr.updates", "idr_qr.reduce", TALL, in_field("W", longer), only=1),
    *each(
        "pca.reconstruction",
        "pca.principal_axes",
        TALL,
        lambda found: (found[0][:, ::-1], found[1][::-1]),
    ),
    *each("scatter.gsvd", "gsvd.gsvd", TALL, in_field("Sigma", lambda Sigma: Sigma + _tiny() ** 2)),
    *each("scatter.gsvd", "gsvd.gsvd", WIDE, in_field("Omega", lambda Omega: Omega + _tiny() ** 2)),
    *each(
        "sparse.constraint", "sparse.least_l1", DEPENDENT, in_columns(LAST, leaking), other_vertex
    ),
    *each("olda.family", "olda.OldaSolutions.member", TALL, tilted, only=0, seed=2),
    *each("ulda.smallest-family", "ulda.UldaSolutions.member", TALL, tilted_white, only=0),
    *each("null-space.construction", "scatter.exact_scatter", WIDE, in_place(1, barely_more)),
    *each("penalized.within-class", "scatter.exact_scatter", TALL, in_place(2, barely_more)),
    *each("penalized.within-class", "penalized.Penalized.directions", TALL, longer, only=0),
    *each(
        "gsvd.criterion",
        "reference.arithmetic.spectrum.Pencil.solved",
        TALL,
        in_field("eigenvalues", shorter),
    ),
    *each("sparse.constraint", "sparse.least_l1", TALL, lambda G: -tilted_white(-G)),
]
