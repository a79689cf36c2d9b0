"""The two rivals of sparse ULDA, which add an l1 penalty to a criterion.

They are defined as in their authors' R packages, penalizedLDA and sparseLDA. Neither problem is
convex, so no claim is about a global optimum.
"""

from spec import usage
from spec.chapters import estimator, sparse
from spec.model import Chapter, Claim, Contract, Domain, Paper, Subject, Tolerance, cite
from spec.tolerances import NONE, exact, to_all_digits

SLACK = 1e-3
"""What an iteration may leave of the optimality conditions.

Both packages stop when a step gains less than 1e-6 of the criterion. The gain is quadratic in the
residual, which may then be the root of that.
"""
SHORTFALL = 1e-2
"""The share of an eigenvalue that may be missing. Where two are close, a small residual still
leaves a mixture of their eigenvectors."""

_SOURCES = cite(Paper.ZHANG_CHU, "section 5", "Table 2")
_CONDITION = (
    "(rho / s), with rho the norm of the features' magnitudes over their deviations, and s the "
    "least that this or an earlier direction finds in B_j"
)
_LEFT = (
    "B is a root of the S_b of Z, and B_j is B with the B b of the earlier directions projected "
    "out of its columns."
)
_FISHER = (
    "Z is the centred X, each feature over its standard deviation within the classes. b is a "
    "nonzero column of G, as weights of Z and at unit length.",
    _LEFT,
    "alpha is the estimator's option if that is a number, and otherwise its alpha_.",
    "Each feature that varies does so within some class.",
)
_SCORING = (
    "Z is the centred X, each feature at variance 1 with the divisor n. b is a nonzero column of "
    "G, as weights of Z and at the length that fits best. Its length in G is a convention.",
    _LEFT,
    "lambda is the direction's entry of the estimator's penalties_, or the last one. gamma is its "
    "option ridge if that is a number, and otherwise its ridge_.",
)


def _claim(name: str, statement: str, tolerance: Tolerance, *given: str) -> Claim:
    return Claim(name, Subject.IMPLEMENTATION, statement, tolerance, _SOURCES, given, edition=2)


def _beyond_slack(error: str) -> Tolerance:
    return Tolerance(f"{error}, less {SLACK:g} for the iteration", _CONDITION)


FISHER_STEPS = Claim(
    "sparse-fisher.steps",
    Subject.THEOREM,
    "With d = ||B||^2, moving each entry of B^T B b towards zero by alpha d / 2 and normalising "
    "gives the b' that maximises 2 b'^T B^T B b - alpha d ||b'||_1 in the unit ball. So no step "
    "lowers ||B b||^2 - alpha d ||b||_1. With alpha = 0 the start stays where it is.",
    to_all_digits("the largest of the gap to that maximum, the loss, and the move of the start"),
    _SOURCES,
    (_FISHER[-1],),
    edition=2,
)
FISHER_STATIONARY = _claim(
    "sparse-fisher.stationary",
    "Each direction meets the optimality conditions for the largest ||B_j b||^2 - alpha d ||b||_1 "
    "in the unit ball, with d = ||B_j||^2: B_j^T B_j b is nu b plus alpha d / 2 times a "
    "subgradient of ||b||_1, for some nu >= 0. So unused features have exactly zero weight.",
    _beyond_slack("the length of the residual over d"),
    *_FISHER,
)
FISHER_ASCENT = _claim(
    "sparse-fisher.ascent",
    "Each direction has at least the criterion of the leading right singular vector of B_j, "
    "where the iteration starts. One that is zero or missing has the criterion 0. A better "
    "direction may exist.",
    _beyond_slack("the shortfall over d"),
    *_FISHER,
)
FISHER_NORMALIZED = _claim(
    "sparse-fisher.normalized",
    "Each nonzero column g of G has g^T diag(S_w) g = 1. Whether S_w is divided by n, n - 1 or "
    "n - k is a convention.",
    Tolerance("the largest error of that length", "rho, as for sparse-fisher.stationary"),
    _FISHER[-1],
)
FISHER_UNPENALIZED = _claim(
    "sparse-fisher.unpenalized",
    "With alpha = 0, the directions are the eigenvectors of diag(S_w)^-1 S_b, by falling "
    "eigenvalue.",
    _beyond_slack("the larger of the residual and the shortfall, over the eigenvalue"),
    "The estimator takes alpha, and the data is small and everyday data.",
    _FISHER[-1],
)

SCORING_STEPS = Claim(
    "sparse-scoring.steps",
    Subject.THEOREM,
    "For given scores y, the elastic net's b meets the optimality conditions of "
    "||y - Z b||^2 / (2 n) + lambda ||b||_1 + gamma ||b||^2 / 2. For given b, the best y of "
    "variance 1 is a multiple of the class means of Z b. So no turn raises the loss. With "
    "lambda = 0 the start stays where it is.",
    to_all_digits("the largest of the residual, the rise, and the move of the start"),
    _SOURCES,
    edition=2,
)
SCORING_STATIONARY = _claim(
    "sparse-scoring.stationary",
    "Each direction meets the optimality conditions for the least ||y - Z b||^2 / (2 n) + "
    "lambda ||b||_1 + gamma ||b||^2 / 2, over b and over class scores y of mean 0 and variance 1 "
    "that are uncorrelated with the earlier ones. With t = B_j b / ||B_j b||, which stands for y, "
    "B_j^T t - Z^T Z b / n - gamma b is lambda times a subgradient of ||b||_1. So unused features "
    "have exactly zero weight.",
    Tolerance(
        f"the largest entry of the residual over the longest column of B_j, less {SLACK:g} for "
        "the iteration",
        f"(1 + ||b||_1) {_CONDITION}",
    ),
    *_SCORING,
)
SCORING_COMPLETE = _claim(
    "sparse-scoring.complete",
    "No direction is zero or missing while lambda is too small for that: while every t in the "
    "range of B_j has ||B_j^T t||_inf > lambda, so that b = 0 is no solution from any start.",
    _beyond_slack("how far a lower bound on that norm exceeds lambda, over the longest column"),
    *_SCORING,
)
SCORING_UNPENALIZED = _claim(
    "sparse-scoring.unpenalized",
    "With alpha = 0, the directions are the eigenvectors of (S_t + gamma diag(S_t))^+ S_b, by "
    "falling eigenvalue. With gamma = 0 too, they are Fisher's.",
    Tolerance(
        f"the larger of the residual less {SLACK:g}, and the share that an eigenvalue lacks less "
        f"{SHORTFALL:g}",
        f"(1 + ||b||_1) {_CONDITION}",
    ),
    "The estimator takes alpha, and the data is small and everyday data.",
)
SCORING_PENALTY = _claim(
    "sparse-scoring.penalty",
    "A positive alpha gives each direction a positive lambda, and half of it gives the first "
    "direction a smaller one. Beyond that, the unit of alpha is a convention.",
    exact("comparison of the reported penalties"),
    "The estimator's option alpha is a positive number, and the data is small and everyday data.",
)
COLUMNS = _claim(
    "lasso.columns",
    "With k classes, at most k - 1 columns of G are nonzero: that many use up S_b.",
    exact("a count"),
)
CONSTANTS = _claim(
    "lasso.constant-features",
    "A constant feature has no weight.",
    Tolerance("its largest weight, relative to the largest of the direction", NONE),
    "Some feature is constant.",
)

_PROJECTION = (
    *estimator.BASICS,
    estimator.NEAREST_MEAN,
    sparse.SUPPORT,
    *usage.OF_A_PROJECTION,
)
_OF_FISHER = (FISHER_STATIONARY, FISHER_ASCENT, FISHER_NORMALIZED, FISHER_UNPENALIZED)
_OF_SCORING = (SCORING_STATIONARY, SCORING_COMPLETE, SCORING_UNPENALIZED, SCORING_PENALTY)

CHAPTER = Chapter(
    "Discriminants with an l1 penalty",
    (),
    (FISHER_STEPS, *_OF_FISHER, SCORING_STEPS, *_OF_SCORING, COLUMNS, CONSTANTS),
    contracts=(
        Contract(
            "sparse-fisher",
            "Stationary points of Fisher's criterion with a diagonal S_w and an l1 penalty.",
            (*_OF_FISHER, COLUMNS, CONSTANTS, *_PROJECTION),
            central=(FISHER_STATIONARY, FISHER_ASCENT),
            domain=Domain.VARYING,
            edition=2,
            has_many_solutions=True,
        ),
        Contract(
            "sparse-scoring",
            "Stationary points of optimal scoring with an elastic-net penalty.",
            (*_OF_SCORING, COLUMNS, CONSTANTS, *_PROJECTION),
            central=(SCORING_STATIONARY, SCORING_COMPLETE),
            edition=2,
            has_many_solutions=True,
        ),
    ),
)
