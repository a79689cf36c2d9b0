"""Constructions that return too few directions, each of which is right."""

from reference.arithmetic import exact
from tests.mutants.harness import Sabotage

BUILT = "reference.constructions"


def first(G):
    return G[:, :1]


MUTANTS = [
    Sabotage("fisher.by-eigenvectors", f"{BUILT}.fisher.by_eigenvectors", first, "small tall"),
    Sabotage("fisher.by-whitening", f"{BUILT}.fisher.by_whitening", first, "small tall"),
    Sabotage(
        "fisher.two-classes", f"{BUILT}.fisher.by_whitening", lambda G: G[:, :0], "small tall"
    ),
    Sabotage("fisher.two-classes", f"{BUILT}.fisher.by_whitening", lambda G: G * 0, "small tall"),
    Sabotage("fisher.successive-ulda", f"{BUILT}.successive.by_jin", first, "small tall"),
    Sabotage("gsvd.is-ulda", f"{BUILT}.undersampled.by_gsvd", first, "small tall"),
    Sabotage(
        "incremental.eigenspace",
        "reference.checks.incremental_theorems._batch",
        lambda G: exact.rational(first(exact.entries(G))),
        "small wide",
    ),
]
