"""Sparse ULDA: the least l1 norm among ULDA's solutions."""

from spec import usage
from spec.chapters import estimator, fisher, optimality, ulda
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Erratum,
    ErratumKind,
    Paper,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import DATA, SPAN, exact, to_all_digits

CONSTRAINT = Claim(
    "sparse.constraint",
    Subject.THEOREM,
    "Every G with U_1^T G = Sigma_t^-1 P_1 Z solves ULDA. So does the one of least l1 norm, which "
    "needs at most t entries in each column.",
    to_all_digits("the largest of ||G^T S_t G - I||, the angle, and the excess in l1 norm"),
    cite(Paper.ZHANG_CHU, "equation 8", "equation 9"),
)
CERTIFICATE = Claim(
    "sparse.certificate",
    Subject.THEOREM,
    "With H the centred samples, for every g there are a g* with H g* = H g and a w with "
    "||H^T w||_inf <= 1 and w^T H g = ||g*||_1. So no vector with g's scores has a smaller l1 "
    "norm than g*.",
    exact("equalities and inequalities of rationals"),
    cite(Paper.ZHANG_CHU, "equation 9"),
)
ORTHOGONALITY_BOUND = Claim(
    "sparse.orthogonality-bound",
    Subject.THEOREM,
    "If ||U_1^T G - Sigma_t^-1 P_1||_F is at most epsilon, then ||G^T S_t G - I||_F is at most "
    "||H_t|| epsilon (2 + ||H_t|| epsilon). This holds for every Bregman iterate.",
    to_all_digits("the excess over the bound"),
    cite(Paper.ZHANG_CHU, "equation 15", "Algorithm 1"),
)
CONVERGENCE = Claim(
    "sparse.convergence",
    Subject.THEOREM,
    "The accelerated linearized Bregman iteration tends to the one G_mu that minimises "
    "mu ||G||_1 + ||G||_F^2 / (2 delta) under the constraint. With V* its dual solution, "
    "||delta S_mu(V^k) - G_mu||_F <= 2 sqrt(delta / tau) ||V^0 - V*||_F / (k + 1), and "
    "||G^k - G_mu||_F is at most that bound over 1 - delta tau.",
    to_all_digits(
        "the largest of the excess over those rates, an iterate's distance from equation 12, and "
        "the step that the limit takes"
    ),
    cite(Paper.ZHANG_CHU, "equation 12", "Theorem 3"),
    ("0 < delta < 1 and 0 < tau < 1 / delta.",),
)
EXACT_PENALTY = Claim(
    "sparse.exact-penalty",
    Subject.THEOREM,
    "For any delta, from some finite mu on, G_mu no longer changes. It is then the solution of "
    "least l1 norm that has the least Frobenius norm.",
    exact("equality of rationals"),
    cite(Paper.ZHANG_CHU, "Theorem 3"),
)
LEAST_L1 = Claim(
    "sparse.least-l1",
    Subject.IMPLEMENTATION,
    "No vector that projects the samples as a column of G does has a smaller l1 norm. Which "
    "basis of the optimal scores G has is a convention.",
    Tolerance("the largest share by which a column exceeds the certified minimum", DATA),
    cite(Paper.ZHANG_CHU, "equation 9"),
)
EXACT_ZEROS = Claim(
    "sparse.exact-zeros",
    Subject.IMPLEMENTATION,
    "Unused features have exactly zero weight. A column has at most t nonzero entries, unless "
    "features tie: then each one that it uses has ||H^T w||_inf's value, 1, in the certificate.",
    Tolerance("the largest shortfall from 1 among the features of a column with more than t", DATA),
    cite(Paper.ZHANG_CHU, "equation 9"),
)
SUPPORT = Claim(
    "sparse.support",
    Subject.IMPLEMENTATION,
    "get_support() marks the features that have a nonzero weight in some column.",
    exact("any other mask fails"),
    preconditions=("The estimator has get_support.",),
)
COLLAPSE = Claim(
    "sparse.collapse",
    Subject.IMPLEMENTATION,
    "All training samples of a class are projected to one point.",
    Tolerance("the root of the largest share of a column's variance within classes", DATA),
    cite(Paper.ZHANG_CHU, "section 5"),
    ("rank(S_t) = rank(S_b) + rank(S_w), as with linearly independent samples.",),
)
ANY_ROTATION = Claim(
    "sparse.any-rotation",
    Subject.THEOREM,
    "For every orthogonal Z, the G of least l1 norm with the scores of Phi_q Z solves ULDA. With W "
    "the duals of its columns' certificates, trace(W^T H Phi_q Z') is that norm for Z' = Z, and at "
    "most the least norm for any other Z'. So it gives the slope for a search over Z.",
    to_all_digits(
        "the largest of ||G^T S_t G - I||, the errors of the scores and the norm, and the excess "
        "of the bound"
    ),
    cite(Paper.ZHANG_CHU, "equation 9", "section 6"),
    edition=2,
)
NO_LARGER = Claim(
    "sparse.no-larger",
    Subject.IMPLEMENTATION,
    "At unit variance, G has no larger an l1 norm than the least for the fixed rotation. That is "
    "the one of the estimator's fit with rotate=False, or else of ULDA's eigenvectors. A basis of "
    "tied eigenvectors is a convention, so without the option a larger norm is then undecided. No "
    "claim says that the rotation is the best.",
    Tolerance("the share of G's norm by which it exceeds the certified minimum", SPAN),
    cite(Paper.ZHANG_CHU, "equation 9", "section 6"),
    edition=2,
)

BETWEEN_RANGE = Erratum(
    "zhang-chu.between-range",
    cite(Paper.ZHANG_CHU, "section 5"),
    "With independent samples, ULDA's solutions lie in the range of S_b and the null space of S_w.",
    "They lie in the null space of S_w, which is all that the collapse of the classes needs.",
    "For (1, 0, 0), (0, 2, 0) | (0, 0, 1), the two spaces meet only in zero.",
    ErratumKind.SLIP,
)

SPARSE_ULDA = Contract(
    "sparse-ulda",
    "A solution of ULDA whose columns have the least l1 norm, to rounding.",
    (*ulda.ULDA.claims, LEAST_L1, EXACT_ZEROS, SUPPORT, COLLAPSE),
    central=(*ulda.ULDA.central, LEAST_L1),
    has_many_solutions=True,
)
ROTATED_SPARSE_ULDA = Contract(
    "rotated-sparse-ulda",
    "A solution of ULDA in any rotation, whose l1 norm is the least for that rotation and no "
    "larger than for the fixed one.",
    (
        *estimator.BASICS,
        *optimality.SOLUTION,
        ulda.UNCORRELATED,
        ulda.UNIT_VARIANCE,
        fisher.SHARES,
        LEAST_L1,
        EXACT_ZEROS,
        SUPPORT,
        COLLAPSE,
        NO_LARGER,
        *usage.OF_A_PROJECTION,
    ),
    central=(optimality.SUBSPACE, ulda.UNCORRELATED, ulda.UNIT_VARIANCE, LEAST_L1),
    edition=2,
    has_many_solutions=True,
)

CHAPTER = Chapter(
    "Sparse ULDA",
    cite(Paper.ZHANG_CHU, "equation 8", "equation 9", "equation 12", "equation 15")
    + cite(Paper.ZHANG_CHU, "Theorem 3", "Algorithm 1", "section 5"),
    (
        CONSTRAINT,
        CERTIFICATE,
        ORTHOGONALITY_BOUND,
        CONVERGENCE,
        EXACT_PENALTY,
        LEAST_L1,
        EXACT_ZEROS,
        SUPPORT,
        COLLAPSE,
        ANY_ROTATION,
        NO_LARGER,
    ),
    (BETWEEN_RANGE,),
    (SPARSE_ULDA, ROTATED_SPARSE_ULDA),
)
