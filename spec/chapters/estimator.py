"""What any implementation owes its caller, whatever its method."""

from spec.model import Chapter, Claim, Subject, Tolerance
from spec.tolerances import DATA, LEADING, exact

ANSWERS = Claim(
    "estimator.answers",
    Subject.IMPLEMENTATION,
    "On valid data the estimator gives finite real results of the right shape, or refuses with "
    "a ValueError. It does not crash.",
    exact("any other exception, NaN, complex number or shape fails"),
)
ACCEPTS = Claim(
    "estimator.accepts",
    Subject.IMPLEMENTATION,
    "The estimator does not refuse data for which float64 can tell the answer.",
    Tolerance("1 for a refusal, and otherwise 0", LEADING),
)
EVERYDAY = Claim(
    "estimator.everyday",
    Subject.IMPLEMENTATION,
    "The estimator answers the everyday data that its contract names. On any everyday data that "
    "fit takes, its other methods answer too.",
    exact("a refusal fails"),
    preconditions=("The data is everyday data.",),
    edition=2,
)
KEEPS_INPUT = Claim(
    "estimator.keeps-input",
    Subject.IMPLEMENTATION,
    "The caller's arrays are the same after fit and transform as before.",
    exact("any changed entry fails"),
)
PROJECTS = Claim(
    "estimator.projects",
    Subject.IMPLEMENTATION,
    "transform(X) is (X - c) G for one centre c. Which centre is a convention. So is a scalings_ "
    "that applies to standardised features.",
    Tolerance("the largest relative error of a centred column of transform(X)", DATA),
)
NEAREST_MEAN = Claim(
    "estimator.nearest-mean",
    Subject.IMPLEMENTATION,
    "predict returns the class whose mean is nearest in the reduced space.",
    Tolerance(
        "how much farther the predicted mean is than the nearest, relative to the spread of the "
        "projected samples",
        DATA,
    ),
)

BASICS = (ANSWERS, KEEPS_INPUT, PROJECTS)

CHAPTER = Chapter("Estimators", (), (*BASICS, ACCEPTS, EVERYDAY, NEAREST_MEAN))
