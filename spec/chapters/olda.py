"""Orthogonal LDA: the maximisers with G^T G = I."""

from spec import usage
from spec.chapters import diagonalization, estimator, invariance, optimality, ulda
from spec.model import Chapter, Claim, Contract, Paper, Subject, Tolerance, cite
from spec.tolerances import LEADING, NONE, to_all_digits

_SOLVES = "the largest of ||G^T G - I||, the gap to the maximum and the part outside the range"

BY_ULDA = Claim(
    "olda.by-ulda",
    Subject.THEOREM,
    "The orthonormal factor of Phi_q = Q R is optimal.",
    to_all_digits(_SOLVES),
    cite(Paper.YE, "Algorithm 2"),
)
BY_TRIANGULAR_QR = Claim(
    "olda.by-triangular-qr",
    Subject.THEOREM,
    "QR factorisations alone give the optimal orthonormal G = Q [V_12; V_22; 0], with V_12 lower "
    "triangular and nonsingular.",
    to_all_digits(f"{_SOLVES}, and the entries of V_12 above its diagonal"),
    cite(Paper.WANG, "Algorithm 5.1"),
)
BY_PLAIN_QR = Claim(
    "olda.by-plain-qr",
    Subject.THEOREM,
    "With q columns, the same steps give an optimal orthonormal G without the triangular form, "
    "and without an m x m factor.",
    to_all_digits(_SOLVES),
    cite(Paper.WANG, "Algorithm 5.2"),
)
FAMILY = Claim(
    "olda.family",
    Subject.THEOREM,
    "G with q or more columns solves OLDA exactly when it has the form of Wang's equation 5.12, "
    "in the parameters W, W_11, W_22, W_31 and W_32.",
    to_all_digits("the largest error of a built member, and of a solution rebuilt from its parts"),
    cite(Paper.WANG, "Theorem 5.7"),
)
ORTHONORMAL = Claim(
    "olda.orthonormal",
    Subject.IMPLEMENTATION,
    "The columns of G are orthonormal.",
    Tolerance("the largest entry of G^T G - I", NONE),
    cite(Paper.YE, "Algorithm 2"),
)
NESTED = Claim(
    "olda.nested",
    Subject.IMPLEMENTATION,
    "For every j, the first j columns of G span j leading eigenvectors of S_t^+ S_b.",
    Tolerance("that of the leading directions, after Gram-Schmidt on the scores", LEADING),
    cite(Paper.YE, "Algorithm 2"),
)

OLDA = Contract(
    "olda",
    "A solution of orthogonal LDA, in any basis, on data of any shape and rank.",
    (
        *estimator.BASICS,
        *optimality.SOLUTION,
        ORTHONORMAL,
        diagonalization.EIGENVALUES,
        *invariance.ALL,
        *usage.OF_A_PROJECTION,
    ),
    central=(optimality.SUBSPACE, ORTHONORMAL),
)
CANONICAL_OLDA = Contract(
    "canonical-olda",
    "The one OLDA solution that reference.olda returns: no convention is left open.",
    (*OLDA.claims, NESTED, *ulda.CANONICAL),
    central=(*OLDA.central, NESTED),
)

CHAPTER = Chapter(
    "OLDA",
    cite(Paper.YE, "Algorithm 2")
    + cite(Paper.WANG, "Theorem 5.7", "Algorithm 5.1", "Algorithm 5.2"),
    (BY_ULDA, BY_TRIANGULAR_QR, BY_PLAIN_QR, FAMILY, ORTHONORMAL, NESTED),
    contracts=(OLDA, CANONICAL_OLDA),
)
