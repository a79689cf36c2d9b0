"""Faults put into the tools with which the lemmas are checked."""

from reference.arithmetic import exact
from tests.mutants.harness import Sabotage
from tests.mutants.wrong_constructions import in_place, nudged

INVERSE = "reference.arithmetic.exact.pseudo_inverse"
LEMMAS = "reference.constructions.lemmas"


def sheared(A):
    return A + exact.ones(A.nrows(), A.ncols())


MUTANTS = [
    Sabotage("lemmas.gram-inverse", INVERSE, lambda A: A * 2, "tall"),
    Sabotage(
        "lemmas.trace-maximum", "reference.arithmetic.linalg.eigh", in_place(1, nudged), "tall"
    ),
    Sabotage("lemmas.added-scatter", INVERSE, lambda A: -A, "tall"),
    Sabotage("lemmas.compression", INVERSE, lambda A: A * 1000, "tall"),
    Sabotage("lemmas.stacked-rank", "reference.checks.lemmas._gram", sheared, "tall"),
    Sabotage(
        "lemmas.block-triangle", f"{LEMMAS}.block_triangle", lambda f: (f[0], f[1] - 1), "tall"
    ),
    Sabotage("lemmas.opposite-blocks", f"{LEMMAS}.cayley", sheared, "tall"),
    Sabotage(
        "lemmas.qr-perturbation",
        "reference.arithmetic.linalg.qr",
        lambda f: (f[0] * 1000, f[1]),
        "tall",
    ),
]
