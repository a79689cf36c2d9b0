"""An option that an estimator offers does what it says. One that it lacks is not applicable."""

from spec.chapters.calls import SMALL
from spec.model import Chapter, Claim, Subject, Tolerance
from spec.tolerances import AGAIN, SPAN


def _claim(name: str, statement: str, offered: str, tolerance: Tolerance = AGAIN) -> Claim:
    given = SMALL, f"The estimator takes {offered}."
    return Claim(f"options.{name}", Subject.IMPLEMENTATION, statement, tolerance, (), given, 2)


COMPONENTS = _claim(
    "n-components",
    "With n_components = d, transform returns d columns: the first d of those that it returns by "
    "default, or other directions that are as strong.",
    "n_components",
    Tolerance(
        "the sine of the angle to the default's first columns or, if smaller, the root of what "
        "the criterion lacks of the sum of the leading eigenvalues, over c_1",
        SPAN,
    ),
)
WEIGHTS = _claim(
    "sample-weight",
    "A sample_weight of w counts as w copies of the sample, also if w is zero or a fraction.",
    "sample_weight",
)
PRIORS = _claim(
    "priors", "Given priors reach priors_, predict and every other method alike.", "priors"
)
EPSILON = _claim("epsilon", "lambda follows from the epsilon that was given.", "epsilon")
SHRINKAGE = _claim(
    "shrinkage",
    'The posterior is that of the covariance which a given shrinkage, "auto" or reg_param asks '
    "for.",
    "shrinkage or reg_param",
)
PARAMETERS = _claim(
    "given-parameters",
    "A regularization, beta, tau, alpha or delta that is given is the one that the estimator "
    "reports and uses.",
    "one of these",
)

CHAPTER = Chapter("Options", (), (COMPONENTS, WEIGHTS, PRIORS, EPSILON, SHRINKAGE, PARAMETERS))
