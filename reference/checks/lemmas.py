"""Checks of the lemmas chapter, on random matrices and the study's own."""

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.checks import checks
from reference.constructions import lemmas, scatter
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from spec.chapters import lemmas as claims


@checks(claims.GRAM_INVERSE)
def gram_inverse(study: Study) -> Measurement:
    A = study.problem.H
    inverse = exact.pseudo_inverse(A)
    return holds(exact.pseudo_inverse(A.transpose() * A) == inverse * inverse.transpose())


@checks(claims.TRACE_MAXIMUM)
def trace_maximum(study: Study) -> Measurement:
    A = linalg.rounded(scatter.exact_scatter(study.problem)[0])
    s = study.random.randint(1, len(A))
    values, vectors = linalg.eigh(A)
    best, rival = vectors[:, -s:] @ study.orthonormal(s, s), study.orthonormal(len(A), s)
    top = sum(values[-s:])
    shortfall, excess = top - np.trace(best.T @ A @ best), np.trace(rival.T @ A @ rival) - top
    return Measurement(max(abs(shortfall), excess) / np.trace(A))


@checks(claims.ADDED_SCATTER)
def added_scatter(study: Study) -> Measurement:
    size = _size(study)
    factor = study.full_rank(_size(study, size), size)
    mixed = study.full_rank(factor.nrows(), factor.nrows()) * factor
    A, B, C = map(_gram, (factor, _any_rank(study, size), mixed))
    alone, added = (exact.trace(exact.pseudo_inverse(M) * C) for M in (A, A + B))
    apart = _stack(A, B).rank() == A.rank() + B.rank()
    return holds(added <= alone and (added == alone) == apart)


@checks(claims.COMPRESSION)
def compression(study: Study) -> Measurement:
    size = _size(study)
    A, C = (_gram(study.full_rank(size, size)) for _ in range(2))
    W = _any_rank(study, size).transpose()
    part = exact.trace(exact.pseudo_inverse(W.transpose() * A * W) * W.transpose() * C * W)
    whole = exact.trace(A.solve(C))
    return holds(part <= whole and (part == whole) == (W.rank() == size))


@checks(claims.STACKED_RANK)
def stacked_rank(study: Study) -> Measurement:
    size = _size(study) + 3
    A, B, C = (_any_rank(study, size, most=2) for _ in range(3))

    def rank(*blocks: fmpq_mat) -> int:
        return exact.PseudoInverse(_stack(*blocks)).rank

    return holds(
        rank(_gram(A), _gram(B)) == _stack(A, B).rank()
        and rank(_gram(A), _gram(B) + _gram(C)) == _stack(A, B, C).rank()
    )


@checks(claims.BLOCK_TRIANGLE)
def block_triangle(study: Study) -> Measurement:
    size = _size(study) + 1
    A, B = study.integers(_size(study, size // 2), size), _any_rank(study, size, most=size - 1)
    rows = A.nrows()
    F, rank = lemmas.block_triangle(A, B)
    if (rank == rows) != (_stack(A, B).rank() == rows + B.rank()):
        return holds(False, "the form exists without the ranks, or the ranks without the form")
    if rank < rows:
        return holds(True)
    Z = linalg.rounded(_stack(A, B)) @ F.T
    if linalg.svd(Z[:rows, :rows])[1][-1] < mp.sqrt(mp.eps):
        return holds(False, "Z_11 is singular")
    return Measurement(worst(linalg.norm(Z[rows:, :rows]), linalg.orthogonality_error(F)))


@checks(claims.OPPOSITE_BLOCKS)
def opposite_blocks(study: Study) -> Measurement:
    size = _size(study) + 1
    # A low rank makes the blocks singular now and then.
    low = _any_rank(study, size)
    X = exact.entries(lemmas.cayley(study.integers(size, low.nrows()) * low))
    split = _size(study, size - 1)
    lower, upper = X[size - split :, :split], X[: size - split, split:]
    return holds(abs(exact.rational(lower).det()) == abs(exact.rational(upper).det()))


@checks(claims.QR_PERTURBATION)
def qr_perturbation(study: Study) -> Measurement:
    rows = _size(study)
    columns = _size(study, rows)
    A, D = (linalg.rounded(study.full_rank(rows, columns)) for _ in range(2))
    inverse = 1 / linalg.svd(A)[1][-1]
    product = linalg.real(fmpq(study.random.randint(1, 99), 100) ** 4)
    D = D * (product / inverse / linalg.svd(D)[1][0])
    bound = (1 + mp.sqrt(2)) * inverse * linalg.norm(D) / (1 - product)
    return Measurement(max(0, linalg.norm(linalg.qr(A + D)[0] - linalg.qr(A)[0]) - bound))


def _size(study: Study, most: int = 6) -> int:
    return study.random.randint(1, most)


def _any_rank(study: Study, columns: int, most: int | None = None) -> fmpq_mat:
    rank = _size(study, most or columns)
    return study.integers(rank + study.random.randint(0, 2), rank) * study.integers(rank, columns)


def _gram(A: fmpq_mat) -> fmpq_mat:
    return A.transpose() * A


def _stack(*blocks: fmpq_mat) -> fmpq_mat:
    return exact.rational(np.vstack([exact.entries(block) for block in blocks]))
