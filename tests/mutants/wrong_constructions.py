"""Faults put into the reference constructions, each of which a theorem's check must notice."""

from dataclasses import replace

from flint import fmpq
from mpmath import mp

from tests.mutants.harness import Sabotage

SCATTER = "reference.constructions.scatter"
DIAGONALIZATION = "reference.constructions.diagonalization"
OPTIMALITY = "reference.constructions.optimality"
ULDA = "reference.constructions.ulda"
OLDA = "reference.constructions.olda"


def nudged(A):
    """Change one row in the twentieth digit, beyond what float64 could see."""
    A = A.copy()
    A[0] += max(abs(A.ravel())) * mp.mpf(10) ** -20
    return A


def in_field(name, spoil):
    return lambda result: replace(result, **{name: spoil(getattr(result, name))})


def in_place(index, spoil):
    return lambda parts: tuple(spoil(x) if i == index else x for i, x in enumerate(parts))


def nudge(field):
    return in_field(field, nudged)


def doubled_between(S):
    return S[0], S[1] * 2, S[2]


MUTANTS = [
    Sabotage("scatter.decomposition", f"{SCATTER}.exact_scatter", doubled_between),
    Sabotage("scatter.projections", f"{SCATTER}.exact_scatter", doubled_between),
    Sabotage("scatter.factors", f"{SCATTER}.factors", nudge("between")),
    Sabotage(
        "scatter.rank-sum",
        "reference.problems.problem.Problem.ranks",
        lambda ranks: replace(ranks, within=ranks.total),
        "wide",
    ),
    Sabotage("scatter.householder", f"{SCATTER}.reflection", nudged),
    Sabotage("scatter.gsvd", "reference.constructions.gsvd.gsvd", nudge("V")),
    Sabotage("scatter.gsvd", "reference.constructions.gsvd.gsvd", nudge("Phi"), "tall"),
    Sabotage("diagonalization.simultaneous", f"{DIAGONALIZATION}.factors", nudge("between")),
    Sabotage("diagonalization.pseudo-inverse", f"{DIAGONALIZATION}.factors", nudge("total")),
    Sabotage(
        "optimality.maximum",
        "reference.problems.problem.Problem.optimum",
        lambda x: x + fmpq(1, 99),
    ),
    Sabotage("optimality.regularized-maximum", f"{SCATTER}.exact_scatter", doubled_between),
    Sabotage(
        "optimality.independent-samples",
        "reference.problems.problem.Problem.optimum",
        lambda x: x / 2,
        "wide",
    ),
    Sabotage("optimality.basis-free", "reference.arithmetic.exact.solve", lambda A: A * A[0, 0]),
    Sabotage("optimality.family", f"{OPTIMALITY}.Maximisers.member", nudged),
    Sabotage(
        "optimality.family",
        f"{OPTIMALITY}.Maximisers.parameters",
        lambda M: M if M is not None else 0,
    ),
    Sabotage("ulda.by-svd", f"{ULDA}.by_svd", lambda G: G[:, ::-1]),
    Sabotage("ulda.by-qr", f"{ULDA}.by_qr", nudged),
    Sabotage("ulda.by-gram", f"{ULDA}.canonical", nudged),
    Sabotage("ulda.ridge-criterion", f"{DIAGONALIZATION}.diagonalization", nudge("Phi_t")),
    Sabotage("ulda.classification", f"{ULDA}.by_svd", lambda G: G[:, :1]),
    Sabotage("ulda.family", f"{ULDA}.UldaSolutions.member", nudged),
    Sabotage("ulda.family", f"{ULDA}.UldaSolutions.parameters", lambda found: found or True),
    Sabotage("ulda.smallest-family", f"{ULDA}.UldaSolutions.parameters", lambda found: None),
    Sabotage("olda.by-ulda", f"{ULDA}.by_svd", nudged),
    Sabotage(
        "olda.by-triangular-qr",
        f"{OLDA}.triangular_rotation",
        lambda V: V[:, [*range(len(V) - 2), -1, -2]],
    ),
    Sabotage("olda.by-plain-qr", f"{OLDA}.triangularize", nudge("R_12")),
    Sabotage("olda.family", f"{OLDA}.OldaSolutions.member", nudged),
    Sabotage("olda.family", f"{OLDA}.OldaSolutions.parameters", lambda found: found or True),
]
