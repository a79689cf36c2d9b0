"""Kernel LDA: RLDA, or without a ridge ULDA, in the feature space of a kernel.

The three papers point to it and none works it out, so the claims are this project's own. K is the
kernel matrix of the training samples, centred in feature space.
"""

from spec.chapters import calls, estimator, inputs
from spec.model import Chapter, Claim, Contract, Paper, Subject, Tolerance, cite
from spec.tolerances import AGAIN, to_all_digits

_KAPPA = (
    "kappa_K = s / (c_q^2 (n lambda + t)), where eps s is the rounding error of a kernel value, "
    "c_q^2 is the least nonzero eigenvalue of (S_t + lambda I)^+ S_b, and t is the least "
    "eigenvalue of K on the centred vectors (without a ridge, the least nonzero one)"
)
_REACH = (
    "kappa_K (1 + r), where r grows with the weights that express a new sample by the training "
    "samples, and with its part along the eigenvectors of K at rounding level, which may be dropped"
)
_KNOWN = (
    "The estimator's kernel is 'rbf' (assumed if it names none), 'laplacian', 'linear', or 'poly' "
    "of a whole degree with coef0 >= 0, as scikit-learn defines them.",
    "gamma and lambda are its gamma and regularization if those are numbers, and otherwise its "
    "gamma_ and regularization_.",
    "It has no n_landmarks below n.",
)


def _theorem(name: str, statement: str) -> Claim:
    tolerance = to_all_digits("the relative distance of the scores' inner products")
    return Claim(f"kernel.{name}", Subject.THEOREM, statement, tolerance, edition=2)


def _claim(name: str, statement: str, tolerance: Tolerance, *given: str) -> Claim:
    return Claim(
        f"kernel.{name}", Subject.IMPLEMENTATION, statement, tolerance, (), given or _KNOWN, 2
    )


TRICK = _theorem(
    "trick",
    "Let E hold the centred class indicators and N the class sizes. Let W = (K + n lambda I)^+ E, "
    "and let V solve E^T K W v = c^2 N v with V^T E^T K W V = I. Then a sample's centred kernel "
    "values times sqrt(n) W V are its RLDA scores in any features that have this kernel.",
)
LINEAR = _theorem(
    "linear", "With the linear kernel and no ridge they are ULDA's scores, for new samples too."
)
LANDMARKS = _theorem(
    "landmarks",
    "Nystroem's approximation projects the features onto the differences of some samples, the "
    "landmarks. If every sample is a landmark or a copy of one, it changes no score.",
)
SUBSPACE = _claim(
    "subspace",
    "On the training samples, the first q columns of transform span the scores of the "
    "eigenvectors of (S_t + lambda I)^+ S_b in feature space. Any centre will do.",
    Tolerance("the sine of the angle between the two spans", _KAPPA),
)
DIRECTIONS = _claim(
    "directions",
    "Column j belongs to the j-th largest eigenvalue. Any scale, any sign and any basis of a tie "
    "will do.",
    Tolerance(
        "the largest ||(c_i^2 - c_j^2) a_ij|| / c_1^2, where a_ij is the part of unit direction j "
        "along exact direction i",
        "kappa_K",
    ),
)
NORMALIZED = _claim(
    "normalized",
    "The directions G in feature space have G^T (S_t + lambda I) G = I.",
    Tolerance("the largest entry of the difference", "kappa_K"),
)
EIGENVALUES = _claim(
    "eigenvalues",
    "eigenvalues_ holds those of (S_t + lambda I)^+ S_b, or Fisher's ratios for them.",
    Tolerance("the largest error, relative to the first eigenvalue", "kappa_K"),
    *_KNOWN,
    "The estimator has eigenvalues_.",
)
NEW_SAMPLES = _claim(
    "new-samples",
    "transform applies the same directions and the same centre to new samples, whether they come "
    "alone or together.",
    Tolerance("the largest error of a score, relative to its column's length in training", _REACH),
)
NEAREST_MEAN = _claim(
    "nearest-mean",
    "predict returns the class whose mean is nearest in the space of transform.",
    Tolerance(
        "how much farther the predicted mean is than the nearest, relative to the length of the "
        "training scores",
        _REACH,
    ),
)
RULE = Claim(
    "kernel.rule",
    Subject.IMPLEMENTATION,
    "With regularization=None, regularization_ is the lambda of Wang's rule in feature space.",
    Tolerance(
        "the difference, relative to the larger of the two",
        "kappa_K (1 + eta_2^2) / eta_2, with kappa_K for no ridge",
    ),
    cite(Paper.WANG, "equation 5.52"),
    (*_KNOWN, "The estimator takes epsilon and regularization.", "eta_2 > 0."),
    2,
)
OPTIONS = _claim(
    "options",
    "The claims hold with a given ridge, with none, with another gamma, with each other kernel, "
    "with a precomputed one, with one component, and with all samples as landmarks.",
    AGAIN,
    "The data is small everyday data.",
    "The estimator takes the option, and does not refuse its value.",
)

OF_ONE_FIT = (SUBSPACE, DIRECTIONS, NORMALIZED, EIGENVALUES, NEW_SAMPLES, NEAREST_MEAN)

KERNEL = Contract(
    "kernel",
    "The discriminant directions in the feature space of the estimator's kernel, under the ridge "
    "that it reports for an S_t that is divided by n. It is decided exactly on up to 200 samples "
    "and 1,000 samples x classes. With a ridge, up to 3,000 samples are judged against a solution "
    "in float64. Of the claims on usage it has those that assume no linear map.",
    (
        *OF_ONE_FIT,
        *(RULE, OPTIONS, estimator.EVERYDAY, calls.ATTRIBUTES, calls.SHAPES),
        *(calls.SECOND_FIT, calls.PICKLED, *inputs.ALL),
    ),
    central=(SUBSPACE, DIRECTIONS, NEW_SAMPLES),
    edition=2,
)

CHAPTER = Chapter(
    "Kernel LDA", (), (TRICK, LINEAR, LANDMARKS, *OF_ONE_FIT, RULE, OPTIONS), (), (KERNEL,)
)
