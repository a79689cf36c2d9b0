"""The facts of linear algebra on which the papers' proofs rest."""

from spec.model import Chapter, Claim, Erratum, ErratumKind, Paper, Subject, cite
from spec.tolerances import exact, to_all_digits

GRAM_INVERSE = Claim(
    "lemmas.gram-inverse",
    Subject.THEOREM,
    "(A^T A)^+ = A^+ (A^+)^T for every matrix A.",
    exact("equality of rational matrices"),
    cite(Paper.YE, "Lemma 3.1"),
)
TRACE_MAXIMUM = Claim(
    "lemmas.trace-maximum",
    Subject.THEOREM,
    "For a semidefinite A and an M with s orthonormal columns, trace(M^T A M) is at most the sum "
    "of the s largest eigenvalues. Any orthonormal basis of their eigenvectors attains it.",
    to_all_digits("the larger of a rival's excess and the basis's shortfall, over trace(A)"),
    cite(Paper.YE, "Lemma 3.2"),
)
ADDED_SCATTER = Claim(
    "lemmas.added-scatter",
    Subject.THEOREM,
    "For semidefinite A, B and C, trace((A + B)^+ C) <= trace(A^+ C), with equality exactly when "
    "the ranges of A and B meet only in zero.",
    exact("comparison of rationals and of ranks"),
    cite(Paper.WANG, "Lemma 3.1"),
    ("A and C have the same range.",),
)
COMPRESSION = Claim(
    "lemmas.compression",
    Subject.THEOREM,
    "For positive definite A and C, trace((W^T A W)^+ W^T C W) <= trace(A^-1 C), with equality "
    "exactly when W has full row rank.",
    exact("comparison of rationals and of ranks"),
    cite(Paper.WANG, "Lemma 5.1"),
)
STACKED_RANK = Claim(
    "lemmas.stacked-rank",
    Subject.THEOREM,
    "[A^T A, B^T B + C^T C] has the rank of A, B and C stacked; likewise without C.",
    exact("equality of ranks"),
    cite(Paper.WANG, "Lemma 5.2"),
)
BLOCK_TRIANGLE = Claim(
    "lemmas.block-triangle",
    Subject.THEOREM,
    "A has full row rank and its rows' span meets B's only in zero exactly when an orthogonal F "
    "gives [A; B] = [Z_11, Z_12; 0, Z_22] F with Z_11 square and nonsingular.",
    to_all_digits("the larger of the zero block and F's loss of orthogonality"),
    cite(Paper.WANG, "Lemma 5.4"),
)
OPPOSITE_BLOCKS = Claim(
    "lemmas.opposite-blocks",
    Subject.THEOREM,
    "If the two off-diagonal blocks of an orthogonal matrix are square, both are singular or "
    "neither is.",
    exact("equality of the magnitudes of their determinants"),
    cite(Paper.WANG, "Lemma 5.5"),
)
QR_PERTURBATION = Claim(
    "lemmas.qr-perturbation",
    Subject.THEOREM,
    "If A changes by D, its orthonormal factor (with a positive diagonal of R) changes by at most "
    "(1 + sqrt(2)) ||A^+|| ||D||_F / (1 - ||A^+|| ||D||).",
    to_all_digits("the excess over the bound"),
    cite(Paper.WANG, "Lemma 5.6"),
    ("A has full column rank, and ||A^+|| ||D|| < 1.",),
)

REVERSE_ORDER = Erratum(
    "wang.reverse-order",
    cite(Paper.WANG, "Appendix A"),
    "(A B)^+ = B^+ A^+ if and only if A has full column rank and B full row rank.",
    "The condition is sufficient, and not necessary.",
    "A = B = diag(1, 0) has neither rank, and the equation holds.",
    ErratumKind.SLIP,
)

CHAPTER = Chapter(
    "Lemmas",
    cite(Paper.YE, "Lemma 3.1", "Lemma 3.2")
    + cite(Paper.WANG, "Lemma 3.1", "Lemma 5.1", "Lemma 5.2")
    + cite(Paper.WANG, "Lemma 5.4", "Lemma 5.5", "Lemma 5.6"),
    (
        GRAM_INVERSE,
        TRACE_MAXIMUM,
        ADDED_SCATTER,
        COMPRESSION,
        STACKED_RANK,
        BLOCK_TRIANGLE,
        OPPOSITE_BLOCKS,
        QR_PERTURBATION,
    ),
    (REVERSE_ORDER,),
)
