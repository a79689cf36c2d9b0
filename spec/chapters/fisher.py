"""Fisher's discriminant, and the pseudo-inverse of S_w."""

from spec import usage
from spec.chapters import estimator, optimality
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Domain,
    Erratum,
    ErratumKind,
    Paper,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import DATA, to_all_digits

WITHIN = "kappa_w, which is ||X|| over the smallest nonzero singular value of the deviations"
STRAY = (
    "the sine of the angle to the exact span or, if larger, a column's part along the other exact "
    "directions, each weighted by its relative distance in the root of the eigenvalue"
)
"""The error of a set of eigenvectors. The weights make ties and near ties free."""

_SOLVES = (
    "the largest of ||G^T S_w G - I|| and the errors of S_w^+ S_b G = G diag(ratios) and of the "
    "sum of the ratios"
)
_NONSINGULAR = ("S_w has the rank of S_t.",)

BY_EIGENVECTORS = Claim(
    "fisher.by-eigenvectors",
    Subject.THEOREM,
    "With A the class sums of the centred samples and N the class sizes, let A S_w^+ A^T v = "
    "n r N v. The vectors S_w^+ A^T v with r > 0 are the eigenvectors of S_w^+ S_b for all its "
    "nonzero eigenvalues. Those are their Fisher ratios, r = g^T S_b g / g^T S_w g.",
    to_all_digits(_SOLVES),
    cite(Paper.PERONA, "section 2.1"),
)
BY_WHITENING = Claim(
    "fisher.by-whitening",
    Subject.THEOREM,
    "Let S whiten the range of S_w. S times the singular vectors of S^T S_b S gives the same "
    "eigenvectors.",
    to_all_digits(_SOLVES),
    cite(Paper.PERONA, "section 2.2"),
)
TOTAL_SCATTER = Claim(
    "fisher.total-scatter",
    Subject.THEOREM,
    "Fisher's directions maximise trace((G^T S_t G)^-1 G^T S_b G). They are the eigenvectors of "
    "S_t^+ S_b too, with the eigenvalues r / (1 + r).",
    to_all_digits("the largest of the angle to the optimum and the eigenvector residual"),
    cite(Paper.YE, "equation 5") + cite(Paper.WANG, "equation 1.5"),
    _NONSINGULAR,
)
TWO_CLASSES = Claim(
    "fisher.two-classes",
    Subject.THEOREM,
    "With two classes, Fisher's direction is that of S_w^+ times the difference of their means.",
    to_all_digits("the sine of the angle between them, for the first class against the rest"),
    cite(Paper.NOTES, "two-class Fisher"),
    ("That product is not zero.",),
)
TRACE_RATIO = Claim(
    "fisher.trace-ratio",
    Subject.THEOREM,
    "Among all G with l columns and G^T S_w G = I, the first l of Fisher's directions maximise "
    "trace(G^T S_b G) / trace(G^T S_w G). The maximum is the mean of their ratios.",
    to_all_digits("the larger of their distance from that value and a rival's excess over it"),
    cite(Paper.NOTES, "multiclass Fisher"),
    _NONSINGULAR,
)
SUCCESSIVE_ULDA = Claim(
    "fisher.successive-ulda",
    Subject.THEOREM,
    "Jin's method maximises Fisher's ratio one direction at a time, each S_t-orthogonal to those "
    "before. Direction j solves U_j S_b g = r S_w g, and the first rank(S_b) are ULDA's.",
    to_all_digits("the largest of ||G^T S_t G - I|| and the residuals of both eigenproblems"),
    cite(Paper.YE, "section 4.1", "equation 17"),
    ("S_w is nonsingular.",),
)
WHITENED = Claim(
    "fisher.whitened",
    Subject.IMPLEMENTATION,
    "G^T S_w G = I. The divisor (n, n - 1, n - k or none) is a convention.",
    Tolerance("the largest entry of G^T S_w G - I, under the best divisor", WITHIN),
    cite(Paper.PERONA, "section 2.2"),
)
SHARES = Claim(
    "fisher.reported-ratios",
    Subject.IMPLEMENTATION,
    "eigenvalues_ lists g^T S_b g / g^T S_t g for the columns g of G. Reporting Fisher's ratios "
    "in their place is a convention.",
    Tolerance("the largest error of such a share", DATA),
    cite(Paper.PERONA, "equation 15"),
    ("The estimator has eigenvalues_.",),
)
PSEUDO_INVERSE = Claim(
    "fisher.pseudo-inverse",
    Subject.IMPLEMENTATION,
    "Column j of G lies in the range of S_w, and is an eigenvector of S_w^+ S_b for its j-th "
    "largest nonzero eigenvalue r_j. Any scale, any sign and any basis of a tie will do.",
    Tolerance(
        f"on the projected deviations, {STRAY}; and a column's share outside the range",
        "kappa_w (1 + sqrt(r_1) + b / s) / sqrt(r_last), where s is the smallest nonzero singular "
        "value of H_w and b the norm of H_b in its null space",
    ),
    cite(Paper.YE, "section 2") + cite(Paper.PERONA, "section 2.1"),
    ("S_w^+ S_b is not zero.",),
)

SINGULAR_VECTOR = Erratum(
    "perona.singular-vector",
    cite(Paper.PERONA, "equation 21", "equation 22"),
    "The best direction is the first right singular vector of S_w^+ S_b.",
    "It is the first eigenvector. The matrix is not symmetric, so the two differ. The left "
    "singular vector would do for two classes, but not for more. Section 2.2 takes the SVD of a "
    "symmetric matrix, and stands.",
    "For (0, 0), (2, 0), (1, 1) | (1, 2), (3, 2), (2, 5) the singular vector (3, 8) has the ratio "
    "5329/2776, about 1.92. The eigenvector (5, 8) has 79/40, which is 1.975. For (1, 3), (1, 1) "
    "| (2, 2), (0, 0) | (3, 3), (3, 2) no singular vector of either side is an eigenvector.",
    ErratumKind.ERROR,
)
SINGULAR_WITHIN = Erratum(
    "perona.singular-within",
    cite(Paper.PERONA, "equation 20") + cite(Paper.NOTES, "two-class Fisher"),
    "If S_w is singular, its pseudo-inverse serves: S_b a = r S_w a implies S_w^+ S_b a = r a.",
    "The implication needs a in the range of S_w, and S_w^+ S_b gives the best direction within "
    "that range. If the range of S_b reaches outside it, the ratio has no maximum.",
    "For (0, 0), (2, 0) | (1, 1), (3, 1) the eigenvector of S_w^+ S_b is (1, 0), with the ratio "
    "1/4, while (1, x) has the ratio (1 + x)^2 / 4. With a third class (-1, 2), (1, 2), a = (2, "
    "1) and r = 1/2 solve the first equation and not the second.",
    ErratumKind.EDGE_CASE,
)
UNWEIGHTED_WITHIN = Erratum(
    "notes.unweighted-within",
    cite(Paper.NOTES, "multiclass Fisher"),
    "For several classes, S_W is the plain sum of the class covariances, and S_B is the total "
    "covariance minus S_W.",
    "That difference needs the weight n_i / n on each class covariance. Without it S_B is no "
    "scatter matrix, and classes of unequal size can get other directions. For two classes the "
    "notes take S_B from the means, and the plain sum is a convention: we withdraw our objection "
    "there.",
    "For (0, 1), (0, -1), (0, 1), (0, -1) | (-1, 0), (3, 0) | (-3, 0), (1, 0) the difference is "
    "diag(-11/2, -1/2). The first direction is then (0, 1), along which all class means are "
    "equal. So it is with unbiased covariances.",
    ErratumKind.ERROR,
)
REVERSED_OBJECTIVE = Erratum(
    "notes.reversed-objective",
    cite(Paper.NOTES, "two-class Fisher"),
    "The two goals combine into maximising w^T S_W w - alpha w^T S_B w.",
    "That is to be minimised. The ratio that the notes go on to use is right.",
    "For (0, -1), (0, 1) | (2, -1), (2, 1) and any alpha > 0, the best unit vector by the printed "
    "objective is (0, 1), along which the class means are equal.",
    ErratumKind.SLIP,
)
MULTIPLIERS_ON_THE_LEFT = Erratum(
    "notes.multipliers-on-the-left",
    cite(Paper.NOTES, "multiclass Fisher"),
    "The directions W satisfy S_B W = Lambda S_W W, with Lambda diagonal.",
    "They satisfy S_B W = S_W W Lambda: each column has its own eigenvalue. The notes go on to "
    "the right eigenproblem.",
    "With S_W = I and S_B = [2 1; 1 2], the eigenvectors W = [1 1; 1 -1] give S_B W = [3 1; 3 -1]. "
    "Its rows are not multiples of W's.",
    ErratumKind.SLIP,
)

WHITENED_FISHER = Contract(
    "whitened-fisher",
    "Fisher's directions, strongest first, with unit within-class scatter.",
    (*optimality.FISHER.claims, WHITENED, SHARES),
    open_on_singular_data=optimality.FISHER.open_on_singular_data,
    central=(*optimality.FISHER.central, WHITENED),
    domain=Domain.WITHIN,
)
PSEUDO_INVERSE_LDA = Contract(
    "pseudo-inverse",
    "The eigenvectors of S_w^+ S_b, strongest first, with unit within-class scatter.",
    (*estimator.BASICS, PSEUDO_INVERSE, WHITENED, SHARES, *usage.OF_A_PROJECTION),
    central=(PSEUDO_INVERSE, WHITENED),
)

CHAPTER = Chapter(
    "Fisher's discriminant",
    cite(Paper.PERONA, "section 2.1", "section 2.2", "equation 21", "equation 22")
    + cite(Paper.YE, "equation 5", "equation 17", "equation 22", "equation 23", "section 4.1")
    + cite(Paper.WANG, "equation 1.5")
    + cite(Paper.NOTES, "two-class Fisher", "multiclass Fisher"),
    (
        BY_EIGENVECTORS,
        BY_WHITENING,
        TOTAL_SCATTER,
        TWO_CLASSES,
        TRACE_RATIO,
        SUCCESSIVE_ULDA,
        WHITENED,
        SHARES,
        PSEUDO_INVERSE,
    ),
    (
        SINGULAR_VECTOR,
        SINGULAR_WITHIN,
        UNWEIGHTED_WITHIN,
        REVERSED_OBJECTIVE,
        MULTIPLIERS_ON_THE_LEFT,
    ),
    (WHITENED_FISHER, PSEUDO_INVERSE_LDA),
)
