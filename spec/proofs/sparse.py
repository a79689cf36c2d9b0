"""Proofs for the sparse ULDA chapter."""

from spec.chapters import sparse as chapter
from spec.proofs import proves
from spec.proofs.symbolic import scatter


@proves(chapter.BETWEEN_RANGE.id)
def between_range() -> list[bool]:
    S = scatter([[1, 0, 0], [0, 2, 0]], [[0, 0, 1]])
    (between,) = S.between.columnspace()
    return [
        not (S.within * between).is_zero_matrix,
        (S.within * S.total.pinv() * between).is_zero_matrix,
    ]
