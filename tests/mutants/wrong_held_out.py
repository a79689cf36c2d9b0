"""Faults put into the identities of cross-validation."""

from tests.mutants.harness import Sabotage
from tests.mutants.wrong_lemmas import sheared

HELD_OUT = "reference.constructions.held_out"

MUTANTS = [
    Sabotage("held-out.deletion", f"{HELD_OUT}.misses", lambda e: -e, "tall"),
    Sabotage("held-out.deletion", f"{HELD_OUT}.residual_maker", sheared, "tall"),
    Sabotage("held-out.interpolation", f"{HELD_OUT}.misses", lambda e: e * 2, "wide"),
    Sabotage("held-out.discriminants", f"{HELD_OUT}.within_solution", sheared, "tall"),
    Sabotage("held-out.downdate", f"{HELD_OUT}.downdated", sheared, "tall"),
]
