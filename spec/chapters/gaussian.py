"""Gaussian classifiers: Bayes's rule with one covariance (LDA), or with one a class (QDA)."""

from spec import usage
from spec.chapters import calls, options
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
from spec.tolerances import DATA, NONE, exact, to_all_digits

_KAPPA = (
    "the norm of X over the smallest singular value of sqrt(n Sigma); an estimated "
    "shrinkage adds its own condition number"
)
_PROBABILITY = "the largest error of a probability near the class borders, under the best reading"
_AT_THE_POINTS = (
    "the largest sum over the classes of p (1 - p) (||v|| (1 + d) + kappa_w), plus (1 + d^2) "
    "kappa_w / size. p is the class's probability at a point, d its Mahalanobis distance, v is "
    f"Sigma^-1 (x - mu) times the size of X, and kappa_w is {_KAPPA}"
)
_POSTERIOR = Tolerance(_PROBABILITY, _AT_THE_POINTS)
_POOLED_DENSITY = "The pooled covariance has spread in every direction in which the samples differ."
_KNOWN_ESTIMATE = "No covariance_estimator is set."
_TAKES_PRIORS = "The estimator takes priors."
_TAME = (
    "With each feature in its own unit, {} has a condition number of at most 1e6, and no "
    "feature's size is above 1e8 times its spread there."
)

BAYES_RULE = Claim(
    "gaussian.bayes-rule",
    Subject.THEOREM,
    "No rule errs less often than the one that picks the most probable class.",
    exact("a rule with a smaller error on a finite distribution fails"),
    cite(Paper.NOTES, "Bayes rule"),
)
LINEAR_RULE = Claim(
    "gaussian.linear-rule",
    Subject.THEOREM,
    "If the classes share Sigma, the log posterior of class i is x^T Sigma^-1 mu_i - "
    "mu_i^T Sigma^-1 mu_i / 2 + log pi_i, up to a term that is the same for all classes.",
    to_all_digits("the largest error of a log posterior, relative to the largest"),
    cite(Paper.NOTES, "LDA"),
    ("Sigma is nonsingular, if need be by shrinkage.",),
)
QUADRATIC_RULE = Claim(
    "quadratic.sphering",
    Subject.THEOREM,
    "With Sigma_i = U S U^T, the log posterior of class i is -log det(S) / 2 - "
    "||S^(-1/2) U^T (x - mu_i)||^2 / 2 + log pi_i, up to a term that is the same for all classes.",
    to_all_digits("the largest error of a log posterior, relative to the largest"),
    cite(Paper.NOTES, "QDA"),
    ("Every Sigma_i is nonsingular, if need be by shrinkage.",),
)
REDUCED_SPACE = Claim(
    "gaussian.reduced-space",
    Subject.THEOREM,
    "Let G maximise the criterion, with G^T S_w G = I. A point's squared distance to a class mean "
    "under S_w^-1 exceeds that in the reduced space by the same amount for all classes.",
    to_all_digits("the spread of the excess over the classes, relative to the largest distance"),
    cite(Paper.YE, "equation 7"),
    ("S_w is nonsingular.",),
)

ANSWERS = Claim(
    "estimator.gives-probabilities",
    Subject.IMPLEMENTATION,
    "On valid data predict gives one of the classes, and predict_proba a finite real number for "
    "each class, or the estimator refuses with a ValueError. It does not crash.",
    exact("any other exception, label, NaN, complex number or shape fails"),
)
KEEPS_SAMPLES = Claim(
    "estimator.keeps-samples",
    Subject.IMPLEMENTATION,
    "The caller's arrays are the same after fit, predict and predict_proba as before.",
    exact("any changed entry fails"),
)
MOST_PROBABLE = Claim(
    "gaussian.most-probable",
    Subject.IMPLEMENTATION,
    "predict returns a class to which predict_proba gives the largest probability.",
    Tolerance("how much less probable the predicted class is", f"{DATA} of the equilibrated data"),
    cite(Paper.NOTES, "Bayes rule"),
)
PRIORS = Claim(
    "gaussian.priors",
    Subject.IMPLEMENTATION,
    "priors_ holds the priors that were given, or else each class's share of the samples, in the "
    "order of the classes. Equal priors by default are a convention, if priors_ says so.",
    Tolerance("the largest error of a prior", NONE),
    cite(Paper.NOTES, "LDA"),
    ("The estimator has priors_.",),
)
POSTERIOR = Claim(
    "gaussian.posterior",
    Subject.IMPLEMENTATION,
    "predict_proba is the posterior of Gaussian classes with the class means and the pooled "
    "covariance, shrunk as its options say. The divisor (n, n - k, or n_i - 1 in each class) is "
    "a convention. So is whether Ledoit and Wolf's shrinkage is estimated for each class or once, "
    "and on standardised or on raw features. If the covariance S is singular, the posterior is "
    "the limit for S + e S_t as e goes to 0, or that of a named construction.",
    _POSTERIOR,
    cite(Paper.NOTES, "LDA"),
    (_KNOWN_ESTIMATE,),
)
GIVEN_PRIORS = Claim(
    "gaussian.given-priors",
    Subject.IMPLEMENTATION,
    "With priors given, predict_proba is the posterior under those priors. Whether the classes' "
    "covariances are then pooled by counts or by priors is a convention.",
    _POSTERIOR,
    cite(Paper.NOTES, "LDA"),
    (_KNOWN_ESTIMATE, _TAKES_PRIORS),
)
REDUCED_RANK = Claim(
    "gaussian.reduced-rank",
    Subject.IMPLEMENTATION,
    "With dimen = d, predict_proba is the posterior of the samples' first d discriminant "
    "coordinates: those along the leading eigenvectors of Sigma^-1 S_b, with the classes in S_b "
    "weighted by their priors.",
    Tolerance(
        "the largest error of a probability between the samples, under the best reading",
        "kappa_w (1 + D^2) sqrt(1 + s_1^2) / (s_d - s_(d+1)). s_j^2 is the j-th eigenvalue, D the "
        f"largest Mahalanobis distance, and kappa_w is {_KAPPA}",
    ),
    preconditions=(
        "The estimator takes dimen.",
        "Sigma is nonsingular, if need be by shrinkage.",
        _KNOWN_ESTIMATE,
        calls.SMALL,
    ),
    edition=2,
)
EXPLAINED_VARIANCE = Claim(
    "gaussian.explained-variance",
    Subject.IMPLEMENTATION,
    "explained_variance_ratio_ lists the leading eigenvalues of Sigma^-1 S_b over the sum of all. "
    "S_b comes from the class means, with or without shrinkage, so the list sums to at most 1.",
    Tolerance(
        "the largest error of a ratio, under the best reading",
        f"(1 + 1 / r) kappa_w. r^2 is the sum of the eigenvalues, and kappa_w is {_KAPPA}",
    ),
    preconditions=(
        _POOLED_DENSITY,
        _KNOWN_ESTIMATE,
        "The estimator has explained_variance_ratio_.",
    ),
)
SEPARATING_FEATURE = Claim(
    "gaussian.separating-feature",
    Subject.IMPLEMENTATION,
    "If a feature is constant within every class, each training sample is assigned to a class "
    "that has its value of that feature.",
    Tolerance(
        "1 for a sample that is not, and otherwise 0",
        "kappa g^2, where g is such a feature's range over its smallest step between classes",
    ),
    preconditions=(
        "Such a feature differs between classes.",
        "There is no shrinkage, and no prior is zero.",
    ),
)
ACCEPTS = Claim(
    "gaussian.accepts",
    Subject.IMPLEMENTATION,
    "The estimator does not refuse data merely for the units that it comes in.",
    exact("a refusal fails if the same data is accepted in other units"),
    preconditions=(_TAME.format("S_w"),),
)

QUADRATIC_POSTERIOR = Claim(
    "quadratic.posterior",
    Subject.IMPLEMENTATION,
    "predict_proba is the posterior of Gaussian classes with their own means and covariances, "
    "regularised as its options say. The divisor (n_i or n_i - 1) is a convention. So is "
    "whether Ledoit and Wolf's shrinkage is estimated on standardised or on raw features. If a "
    "covariance S is singular, the posterior is the limit for S + e S_t as e goes to 0, or that "
    "of a named construction.",
    _POSTERIOR,
    cite(Paper.NOTES, "QDA"),
    (_KNOWN_ESTIMATE,),
)
QUADRATIC_GIVEN_PRIORS = Claim(
    "quadratic.given-priors",
    Subject.IMPLEMENTATION,
    "With priors given, predict_proba is the posterior under those priors.",
    _POSTERIOR,
    cite(Paper.NOTES, "QDA"),
    (_KNOWN_ESTIMATE, _TAKES_PRIORS),
)
QUADRATIC_ACCEPTS = Claim(
    "quadratic.accepts",
    Subject.IMPLEMENTATION,
    "The estimator does not refuse data merely for the units that it comes in.",
    exact("a refusal fails if the same data is accepted in other units"),
    preconditions=(_TAME.format("each class's covariance"),),
)

UNSCALED_DIRECTIONS = Erratum(
    "ye.unscaled-directions",
    cite(Paper.YE, "equation 7"),
    "The nearest class mean under S_w^-1 is the nearest after projecting by a G that maximises "
    "the criterion.",
    "That holds with the usual scale, G^T S_w G = I, which is left unsaid. The criterion leaves "
    "the basis of G free, and distances depend on it.",
    "Take each of (1, 3), (1, 1) | (2, 2), (0, 0) | (3, 3), (3, 2) twice, with a third feature of "
    "1 and of -1. The first two axes are a maximiser. They put the point (2, 0, 0) nearest to the "
    "second mean, and S_w^-1 puts it nearest to the third.",
    ErratumKind.EDGE_CASE,
)
LOST_DETERMINANT = Erratum(
    "notes.lost-determinant",
    cite(Paper.NOTES, "QDA, case 2"),
    "Once each class is sphered by its own covariance, its score has log det(I) = 0 in place of "
    "log det(Sigma_i).",
    "The term -log det(Sigma_i) / 2 stays, as in the notes' own theorem. It cancels only if all "
    "classes have the same determinant.",
    "For -1, 1 | -1, 3 and the point 1/2, the printed scores are -1/8 and -1/32, and favour the "
    "second class. The true ones are -1/8 and -1/32 - log 2, and favour the first.",
    ErratumKind.ERROR,
)

_CLASSIFIER = (ANSWERS, KEEPS_SAMPLES, MOST_PROBABLE, PRIORS)
_LINEAR_CLAIMS = (ACCEPTS, POSTERIOR, GIVEN_PRIORS, EXPLAINED_VARIANCE, SEPARATING_FEATURE)
_QUADRATIC_CLAIMS = (QUADRATIC_ACCEPTS, QUADRATIC_POSTERIOR, QUADRATIC_GIVEN_PRIORS)
_USAGE = (*usage.OF_A_CLASSIFIER, options.PRIORS, options.SHRINKAGE, calls.FORGET)

GAUSSIAN = Contract(
    "gaussian",
    "The posterior probabilities of Gaussian classes that share a covariance, with or without "
    "shrinkage. It needs predict and predict_proba, and no transform.",
    (*_CLASSIFIER, *_LINEAR_CLAIMS, REDUCED_RANK, *_USAGE),
    central=(POSTERIOR,),
    domain=Domain.WITHIN,
)
QUADRATIC = Contract(
    "quadratic",
    "The posterior probabilities of Gaussian classes with a covariance each.",
    (*_CLASSIFIER, *_QUADRATIC_CLAIMS, *_USAGE),
    central=(QUADRATIC_POSTERIOR,),
    domain=Domain.CLASSES,
)

CHAPTER = Chapter(
    "Gaussian classifiers",
    cite(Paper.NOTES, "Bayes rule", "LDA", "QDA") + cite(Paper.YE, "equation 7"),
    (
        BAYES_RULE,
        LINEAR_RULE,
        QUADRATIC_RULE,
        REDUCED_SPACE,
        *_CLASSIFIER,
        *_LINEAR_CLAIMS,
        REDUCED_RANK,
        *_QUADRATIC_CLAIMS,
    ),
    (UNSCALED_DIRECTIONS, LOST_DETERMINANT),
    (GAUSSIAN, QUADRATIC),
)
