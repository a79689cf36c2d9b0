"""RLDA, penalised LDA, RDA and SCRDA: methods that add a ridge or a penalty to a scatter matrix."""

from typing import NamedTuple

from spec import usage
from spec.chapters import estimator, options
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Erratum,
    ErratumKind,
    Paper,
    Source,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import to_all_digits

_MU = "mu is the estimator's regularization_."
_OMEGA = (
    "Omega is the estimator's penalty. If that is None, a second-difference penalty is passed to "
    "set_params."
)
_TERMS = (
    "with kappa_T = ||X|| / sqrt(n t), omega = 1 + ||T - S_t|| / t, t the least nonzero "
    "eigenvalue of T, and c_j the root of the j-th eigenvalue of T^+ S_b"
)


class Eigenproblem(NamedTuple):
    """What defines the directions when T takes the place of S_t."""

    directions: Claim
    subspace: Claim
    normalized: Claim
    eigenvalues: Claim


def _eigenproblem(method: str, T: str, sources: tuple[Source, ...], given: str) -> Eigenproblem:
    def claim(name: str, statement: str, error: str, condition: str) -> Claim:
        tolerance = Tolerance(error, f"({condition}), {_TERMS}")
        text = f"With T = {T}, {statement}"
        return Claim(f"{method}.{name}", Subject.IMPLEMENTATION, text, tolerance, sources, (given,))

    return Eigenproblem(
        claim(
            "directions",
            "column j of G is an eigenvector of T^+ S_b for the j-th largest eigenvalue, for j up "
            "to q. Any scale, any sign and any basis of a tie will do.",
            "the largest ||(c_i - c_j) a_ij|| / c_1, where a_ij is the part of column j along "
            "exact direction i, both of length 1 under T",
            "kappa_T / c_1 + omega",
        ),
        claim(
            "subspace",
            "the first q columns of G span T^+ times the centred class means, and so maximise "
            "trace((G^T T G)^-1 G^T S_b G).",
            "the sine of the angle between the two spans, under T",
            "kappa_T / c_q + omega",
        ),
        claim(
            "normalized",
            "the first q columns have G^T T G = I.",
            "the largest entry of G^T T G - I",
            "kappa_T + omega",
        ),
        claim(
            "eigenvalues",
            "eigenvalues_ lists the leading eigenvalues of T^+ S_b, largest first.",
            "the largest error of an eigenvalue, over c_1^2",
            "kappa_T / c_1 + omega",
        ),
    )


RIDGE = _eigenproblem("rlda", "S_t + mu I", cite(Paper.WANG, "equation 4.6", "Algorithm 4.2"), _MU)
PENALTY = _eigenproblem("penalized", "S_t + Omega", cite(Paper.YE, "section 2"), _OMEGA)
PENALTY_LEAST_NORM = Claim(
    "penalized.least-norm",
    Subject.IMPLEMENTATION,
    "G lies in the range of T = S_t + Omega. A part outside it would cost nothing, but would move "
    "new samples.",
    Tolerance(
        "the largest share of a column's length that is outside the range",
        f"(kappa_T / c_q + omega), {_TERMS}",
    ),
    preconditions=(_OMEGA,),
)

RLDA_BY_SVD = Claim(
    "rlda.by-svd",
    Subject.THEOREM,
    "One SVD of the centred samples serves every mu > 0. A second, of k columns, gives the "
    "eigenvectors of (S_t + mu I)^-1 S_b with G^T (S_t + mu I) G = I, as the exact route does.",
    to_all_digits("the largest residual of the two equations, over both routes"),
    cite(Paper.WANG, "Algorithm 4.2"),
)
TENDS_TO_ULDA = Claim(
    "rlda.tends-to-ulda",
    Subject.THEOREM,
    "Each eigenvalue of RLDA lies between t / (t + mu) times ULDA's and ULDA's, where t is the "
    "least nonzero eigenvalue of S_t. As mu vanishes, G tends to ULDA's least-norm solution, with "
    "the directions of equal eigenvalues orthogonal and the shortest first.",
    to_all_digits(
        "the largest breach of the bounds at any mu, and of ULDA's equations and order at a mu "
        "below the last digit"
    ),
)
WITHIN_CLASS = Claim(
    "penalized.within-class",
    Subject.THEOREM,
    "The eigenvectors of (S_t + Omega)^+ S_b set S_b against S_w + Omega: (1 - lambda) S_b g = "
    "lambda (S_w + Omega) g. Omega = mu I gives RLDA, and Omega = 0 gives ULDA.",
    to_all_digits("the largest of the residual and the distances to the two special cases"),
    cite(Paper.YE, "section 2"),
)

_RDA_GIVEN = ("beta and tau are the estimator's beta_ and tau_.",)
_SCRDA_GIVEN = (
    "alpha and Delta are the estimator's alpha_ and delta_.",
    "x and c_i are measured from the mean of the samples or, as a convention, from the origin.",
)
_SCORES = "the largest error of a difference of two classes' scores, over the largest difference"
_PREDICTS = "how far the predicted class's score is below the best, over the largest difference"
_SENSITIVITY = (
    "the first-order change of a score when each sample and point moves by the longest one's "
    "length, over that difference"
)

RDA_REDUCTION = Claim(
    "rda.reduction",
    Subject.THEOREM,
    "Within the range of S_t, the inverse and the determinant of each regularised covariance need "
    "only an n_i x n_i matrix. The resulting d_i differ from the full ones by a common term.",
    to_all_digits("the spread of that term over the classes, relative to the size of d_i's terms"),
    cite(Paper.WANG, "equation 4.11", "equation 4.13", "equation 4.14", "Algorithm 4.3"),
)
RDA_SCORES = Claim(
    "rda.scores",
    Subject.IMPLEMENTATION,
    "decision_function is -d_i / 2 up to a common term, where d_i = (x - c_i)^T C_i^-1 (x - c_i) + "
    "log det C_i and C_i = beta (tau S_i + (1 - tau) S_t) + (1 - beta) I.",
    Tolerance(_SCORES, _SENSITIVITY),
    cite(Paper.WANG, "equation 4.8"),
    _RDA_GIVEN,
)
RDA_PREDICTS = Claim(
    "rda.predicts",
    Subject.IMPLEMENTATION,
    "predict returns the class with the least d_i.",
    Tolerance(_PREDICTS, _SENSITIVITY),
    cite(Paper.WANG, "equation 4.7"),
    _RDA_GIVEN,
)

NO_THRESHOLD = Claim(
    "scrda.no-threshold",
    Subject.THEOREM,
    "With Delta = 0, SCRDA's scores are those of Gaussian LDA with the covariance S_alpha, up to a "
    "common term, wherever the origin is.",
    to_all_digits("the spread of that term over the classes, relative to the largest score"),
    cite(Paper.WANG, "equation 4.2"),
)
SCRDA_CENTROIDS = Claim(
    "scrda.shrunken-centroids",
    Subject.IMPLEMENTATION,
    "Row i of shrunken_centroids_ is b_i: S_alpha^-1 c_i with each entry moved towards zero by "
    "Delta, where S_alpha = alpha S_w + (1 - alpha) I.",
    Tolerance(
        "the largest error of a row, over the longest S_alpha^-1 c_i",
        "the first-order change of that vector when each sample moves by the longest one's "
        "length, over its length",
    ),
    cite(Paper.WANG, "equation 4.3"),
    _SCRDA_GIVEN,
)
SCRDA_SCORES = Claim(
    "scrda.scores",
    Subject.IMPLEMENTATION,
    "decision_function is (x - c_i / 2)^T b_i + log(n_i / n), up to a common term.",
    Tolerance(_SCORES, _SENSITIVITY),
    cite(Paper.WANG, "Algorithm 4.1"),
    _SCRDA_GIVEN,
)
SCRDA_PREDICTS = Claim(
    "scrda.predicts",
    Subject.IMPLEMENTATION,
    "predict returns the class with the highest score.",
    Tolerance(_PREDICTS, _SENSITIVITY),
    cite(Paper.WANG, "Algorithm 4.1"),
    _SCRDA_GIVEN,
)


def _probabilities(method: str, statement: str, condition: str, *given: str) -> Claim:
    return Claim(
        f"{method}.probabilities",
        Subject.IMPLEMENTATION,
        f"predict_proba is proportional to {statement}",
        Tolerance("the largest error of a probability", condition),
        preconditions=(*given, "The estimator has predict_proba."),
        edition=2,
    )


_OF_A_SCORE = (
    "(1 + the first-order change of a score when each sample and point moves by the longest "
    "one's length)"
)
RLDA_PROBABILITIES = _probabilities(
    "rlda",
    "exp(-||G^T (x - c_i)||^2 / (2 v)), where v is the mean of 1 - lambda_j. That is the mean "
    "variance of the directions under S_w + mu I, and the most probable class is the nearest.",
    f"(kappa_T / c_q + omega) (1 + the largest v log odds) / v, {_TERMS}",
    _MU,
    "G has all q directions.",
)
RDA_PROBABILITIES = _probabilities("rda", "exp(-d_i / 2).", _OF_A_SCORE, *_RDA_GIVEN)
SCRDA_PROBABILITIES = _probabilities(
    "scrda", "the exponential of each class's score.", _OF_A_SCORE, *_SCRDA_GIVEN
)

SQUARED_INVERSE = Erratum(
    "wang.scrda-intercept",
    cite(Paper.WANG, "Algorithm 4.1"),
    "Step 4 subtracts b_i^T b_i / 2, where b_i is the shrunken S_alpha^-1 c_i.",
    "It subtracts c_i^T b_i / 2, so that Delta = 0 gives equation 4.2. In the thesis's symbols "
    "the two differ by one bar.",
    "For the samples -3, 3 | 1, 7 with alpha = 1/2 and Delta = 0, equation 4.2 puts the border "
    "at 2, midway between the means. Step 4 puts it at 2/5.",
    ErratumKind.CONVERSION,
)
SWAPPED_WEIGHTS = Erratum(
    "wang.rda-swapped-weights",
    cite(Paper.WANG, "Algorithm 4.3"),
    "Step 6 forms (1 - beta) tau Sigma^2 + (1 - tau) I.",
    "It forms (1 - tau) beta Sigma^2 + (1 - beta) I, as in the derivation from equation 4.10.",
    "For the samples -1, 1 | 2, 6 with beta = 1/2 and tau = 1, equation 4.10 gives the variances "
    "1 and 5/2. Step 6 leads to 15/4 and 21/4, and the point 7/4 changes class.",
    ErratumKind.SLIP,
)
FARTHEST_CLASS = Erratum(
    "wang.rda-farthest-class",
    cite(Paper.WANG, "Algorithm 4.3"),
    "Step 9 takes the class with the largest d(j, i).",
    "It takes the least, as in equation 4.7.",
    "For the samples -1, -1 | 1, 1, step 9 gives each sample the other class, whatever beta < 1 "
    "and tau are.",
    ErratumKind.SLIP,
)
RLDA_COLUMNS = Erratum(
    "wang.rlda-columns",
    cite(Paper.WANG, "Algorithm 4.2"),
    "U_b has k columns, and so has G.",
    "The thin SVD has k columns whenever rank(S_t) >= k, as with her n > k if the samples are "
    "independent. The columns beyond rank(S_b) have the eigenvalue 0 and cost nothing. Our "
    "counterexample broke her assumption m > n > k.",
    "For (-1, 1, 0, 0), (-1, -1, 0, 0) | (2, 0, 0, 0) the algorithm gives two columns, and they "
    "attain the maximum of equation 4.6, 2 / (2 + mu).",
    ErratumKind.WITHDRAWN,
)

_PROJECTION = (*estimator.BASICS, estimator.NEAREST_MEAN, *usage.OF_A_PROJECTION)
_CLASSIFIER = (estimator.KEEPS_INPUT, *usage.OF_A_CLASSIFIER, options.PARAMETERS)

CHAPTER = Chapter(
    "Regularised methods",
    cite(Paper.WANG, "equation 4.2", "equation 4.3", "Algorithm 4.1", "equation 4.6")
    + cite(Paper.WANG, "Algorithm 4.2", "equation 4.7", "equation 4.8", "equation 4.11")
    + cite(Paper.WANG, "equation 4.13", "equation 4.14", "Algorithm 4.3")
    + cite(Paper.YE, "section 2"),
    (
        RLDA_BY_SVD,
        TENDS_TO_ULDA,
        *RIDGE,
        RLDA_PROBABILITIES,
        WITHIN_CLASS,
        *PENALTY,
        PENALTY_LEAST_NORM,
        RDA_REDUCTION,
        RDA_SCORES,
        RDA_PREDICTS,
        RDA_PROBABILITIES,
        NO_THRESHOLD,
        SCRDA_CENTROIDS,
        SCRDA_SCORES,
        SCRDA_PREDICTS,
        SCRDA_PROBABILITIES,
    ),
    (SQUARED_INVERSE, RLDA_COLUMNS, SWAPPED_WEIGHTS, FARTHEST_CLASS),
    (
        Contract(
            "rlda",
            "The discriminant directions under the ridge that the estimator reports.",
            (*_PROJECTION, *RIDGE, options.PARAMETERS, RLDA_PROBABILITIES),
            central=(RIDGE.directions, RIDGE.normalized),
        ),
        Contract(
            "penalized",
            "The discriminant directions under a semidefinite penalty matrix.",
            (*_PROJECTION, *PENALTY, PENALTY_LEAST_NORM),
            central=(PENALTY.directions, PENALTY.normalized),
        ),
        Contract(
            "rda",
            "The quadratic rule with the regularised covariances that the estimator reports.",
            (*_CLASSIFIER, RDA_SCORES, RDA_PREDICTS, RDA_PROBABILITIES),
            central=(RDA_SCORES, RDA_PREDICTS),
        ),
        Contract(
            "scrda",
            "The linear rule with the ridge and the threshold that the estimator reports.",
            (*_CLASSIFIER, SCRDA_CENTROIDS, SCRDA_SCORES, SCRDA_PREDICTS, SCRDA_PROBABILITIES),
            central=(SCRDA_CENTROIDS, SCRDA_SCORES, SCRDA_PREDICTS),
        ),
    ),
)
