"""Proofs for the lemmas chapter."""

from sympy import diag

from spec.chapters import lemmas as chapter
from spec.proofs import proves


@proves(chapter.REVERSE_ORDER.id)
def reverse_order() -> list[bool]:
    A = B = diag(1, 0)
    return [A.rank() == 1, (A * B).pinv() == B.pinv() * A.pinv()]
