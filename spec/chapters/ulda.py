"""Uncorrelated LDA: the maximisers with G^T S_t G = I."""

from spec import usage
from spec.chapters import diagonalization, estimator, invariance, optimality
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
from spec.tolerances import DATA, SPAN, to_all_digits

_SOLVES = "the largest of ||G^T S_t G - I||, the gap to the maximum and the part outside the range"

BY_SVD = Claim(
    "ulda.by-svd",
    Subject.THEOREM,
    "Two SVDs give G = Phi_q: an optimal G in the range of S_t with G^T S_t G = I, whose columns "
    "are the eigenvectors of S_t^+ S_b for its nonzero eigenvalues.",
    to_all_digits(f"{_SOLVES}, and the eigenvector residual"),
    cite(Paper.YE, "Algorithm 1", "section 4.1.1"),
)
BY_QR = Claim(
    "ulda.by-qr",
    Subject.THEOREM,
    "QR factorisations alone give an optimal G in the range of S_t with G^T S_t G = I.",
    to_all_digits(_SOLVES),
    cite(Paper.WANG, "Algorithm 3.2"),
)
BY_GRAM = Claim(
    "ulda.by-gram",
    Subject.THEOREM,
    "With H the centred samples, E the class indicators and N = E^T E, let E^T H H^+ E v = "
    "lambda N v and v^T N v = 1. The vectors sqrt(n / lambda) H^+ E v with lambda > 0 are the "
    "columns of Phi_q. So a rational solve and a k x k eigenproblem do for data of any size.",
    to_all_digits(f"{_SOLVES}, and the eigenvector residual"),
)
RIDGE_CRITERION = Claim(
    "ulda.ridge-criterion",
    Subject.THEOREM,
    "Among all G with G^T S_t G = I, Phi_q maximises trace((G^T S_t G + mu I)^-1 G^T S_b G) for "
    "every mu > 0. The maximum is trace(S_t^+ S_b) / (1 + mu).",
    to_all_digits("the larger of Phi_q's distance from that value and a rival's excess over it"),
    cite(Paper.YE, "Proposition 4.2"),
)
CLASSIFICATION = Claim(
    "ulda.classification",
    Subject.THEOREM,
    "A point's squared distance to a class mean under S_t^+ exceeds that in ULDA's reduced space "
    "by the same amount for all classes. So both have the same nearest mean.",
    to_all_digits("the spread of the excess over the classes, relative to the largest distance"),
    cite(Paper.YE, "Theorem 4.1"),
)
FAMILY = Claim(
    "ulda.family",
    Subject.THEOREM,
    "G with l columns solves ULDA exactly when q <= l <= t and G = (U_1 Sigma_t^-1 [P_1 M_1] + "
    "M_2) Z, where [P_1 M_1] has orthonormal columns, S_t M_2 = 0 and Z is orthogonal.",
    to_all_digits("the largest error of a built member, and of a solution rebuilt from its parts"),
    cite(Paper.ZHANG_CHU, "Theorem 1"),
)
SMALLEST_FAMILY = Claim(
    "ulda.smallest-family",
    Subject.THEOREM,
    "The solutions with the fewest columns have q of them, and are (Phi_q + M_2) Z with "
    "S_t M_2 = 0 and Z orthogonal.",
    to_all_digits("the largest error of a built member, and of a solution rebuilt from its parts"),
    cite(Paper.ZHANG_CHU, "Corollary 2"),
)
UNCORRELATED = Claim(
    "ulda.uncorrelated",
    Subject.IMPLEMENTATION,
    "The columns of G are S_t-orthogonal: the projected features are uncorrelated.",
    Tolerance("the largest correlation of two projected features", DATA),
    cite(Paper.YE, "Proposition 4.1"),
)
UNIT_VARIANCE = Claim(
    "ulda.unit-variance",
    Subject.IMPLEMENTATION,
    "Every projected feature has variance 1. The divisor (n, n - 1, n - k or none) is a "
    "convention.",
    Tolerance("the largest distance of a variance from 1, under the best divisor", DATA),
    cite(Paper.ZHANG_CHU, "equation 3"),
)
DIVISOR = Claim(
    "ulda.divisor-n",
    Subject.IMPLEMENTATION,
    "Every projected feature has variance 1 with the divisor n.",
    Tolerance("the largest distance of a variance from 1", DATA),
    cite(Paper.YE, "Algorithm 1"),
)
COLUMNS = Claim(
    "ulda.fewest-columns",
    Subject.IMPLEMENTATION,
    "G has rank(S_b) columns.",
    Tolerance("1 for another number, and otherwise 0", SPAN),
    cite(Paper.ZHANG_CHU, "Corollary 2"),
)

UNCONSTRAINED_RIDGE = Erratum(
    "ye.unconstrained-ridge",
    cite(Paper.YE, "Proposition 4.2"),
    "Phi_q maximises trace((G^T S_t G + mu I)^-1 G^T S_b G). No constraint on G is stated.",
    "It does so subject to G^T S_t G = I, which that section gives as ULDA's property. Without a "
    "constraint there is no maximiser. The proof is left to an earlier paper, which we have not "
    "read.",
    "For the samples -1 | 1, G = c scores c^2 / (c^2 + mu), which rises with c.",
    ErratumKind.SLIP,
)
TWO_DISTANCES = Erratum(
    "ye.two-distances",
    cite(Paper.YE, "equation 22", "equation 23"),
    "The nearest class mean under S_w^-1 is the nearest under S_t^-1.",
    "With three or more classes they can differ. Theorem 4.1 is about S_t, and stands.",
    "Take (1, 3), (1, 1) | (2, 2), (0, 0) | (3, 3), (3, 2) and the point (2, 0). The squared "
    "distances are 123/5, 63/5 and 42/5 under S_w^-1, and 987/85, 423/85 and 528/85 under S_t^-1.",
    ErratumKind.ERROR,
)
CENTROID_SPAN = Erratum(
    "ye.centroid-span",
    cite(Paper.YE, "section 4.3"),
    "Geometrically, ULDA and OLDA project on the subspace that the class means span.",
    "That holds once S_t is whitened. In the given coordinates they project on S_t^+ times the "
    "span of the centred class means.",
    "The means of (0, 1), (-2, -1) | (2, 1), (0, -1) lie on the first axis. The discriminant "
    "direction is (1, -1).",
    ErratumKind.EDGE_CASE,
)

CANONICAL = (
    estimator.ACCEPTS,
    estimator.NEAREST_MEAN,
    COLUMNS,
    diagonalization.LEAST_NORM,
    diagonalization.SHORTEST_FIRST,
    diagonalization.SIGNS,
)
"""What singles out one solution, the same for every implementation."""

ULDA = Contract(
    "ulda",
    "A solution of uncorrelated LDA, strongest direction first, on data of any shape and rank.",
    (
        *estimator.BASICS,
        *optimality.SOLUTION,
        UNCORRELATED,
        UNIT_VARIANCE,
        diagonalization.LEADING_DIRECTIONS,
        diagonalization.EIGENVALUES,
        *invariance.ALL,
        *usage.OF_A_PROJECTION,
    ),
    central=(diagonalization.LEADING_DIRECTIONS, UNCORRELATED, UNIT_VARIANCE),
)
CANONICAL_ULDA = Contract(
    "canonical-ulda",
    "The one ULDA solution that reference.ulda returns: no convention is left open.",
    (*ULDA.claims, DIVISOR, *CANONICAL),
    central=ULDA.central,
)

CHAPTER = Chapter(
    "ULDA",
    cite(Paper.YE, "Algorithm 1", "Proposition 4.1", "Proposition 4.2")
    + cite(Paper.YE, "section 4.1.1", "Theorem 4.1")
    + cite(Paper.ZHANG_CHU, "Theorem 1", "Corollary 2")
    + cite(Paper.WANG, "Algorithm 3.2"),
    (
        BY_SVD,
        BY_QR,
        BY_GRAM,
        RIDGE_CRITERION,
        CLASSIFICATION,
        FAMILY,
        SMALLEST_FAMILY,
        UNCORRELATED,
        UNIT_VARIANCE,
        DIVISOR,
        COLUMNS,
    ),
    (UNCONSTRAINED_RIDGE, TWO_DISTANCES, CENTROID_SPAN),
    (ULDA, CANONICAL_ULDA),
)
