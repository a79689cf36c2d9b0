"""A model gives the same answer however it is asked."""

from spec.model import Chapter, Claim, Subject, Tolerance
from spec.tolerances import AGAIN, DATA, exact

EVERYDAY = "The data is the caller's, or everyday data."
SMALL = "The data is everyday data, and samples x (features + classes) is at most 6,000."
_SCORES = f"{DATA} (1 + the largest score)"


def _claim(name: str, statement: str, tolerance: Tolerance, *preconditions: str) -> Claim:
    return Claim(
        f"calls.{name}", Subject.IMPLEMENTATION, statement, tolerance, (), preconditions, edition=2
    )


NEW_SAMPLES = _claim(
    "new-samples",
    "transform applies the same G and the same centre to new samples as to the training samples, "
    "also to those beyond their range and outside their span.",
    Tolerance("the largest error of a score, relative to the largest in its column", DATA),
    EVERYDAY,
)
ONE_ROW = _claim(
    "one-row",
    "What transform, predict, predict_proba, predict_log_proba and decision_function give for a "
    "sample does not depend on the other samples in the call, or on earlier calls. One row in "
    "gives one row out.",
    Tolerance("the largest difference, relative to the largest result", _SCORES),
    EVERYDAY,
)
PREDICT = _claim(
    "predict",
    "predict returns one of the classes for each sample: one to which decision_function and "
    "predict_proba, where there are such, give the largest value.",
    Tolerance("how much less the predicted class has, relative to the largest score", _SCORES),
    EVERYDAY,
    "The estimator has predict.",
)
SCORES = _claim(
    "scores",
    "predict_log_proba is the logarithm of predict_proba, and decision_function is that up to a "
    "term that is the same for all classes. For two classes it may be the log odds of the second.",
    Tolerance("the largest difference of two probabilities", _SCORES),
    EVERYDAY,
    "The estimator has two of the three methods.",
)
COEFFICIENTS = _claim(
    "coefficients",
    "X coef_^T + intercept_ is decision_function(X) or, without that method, gives the "
    "probabilities of predict_proba.",
    Tolerance("the largest difference, relative to the terms of the sum", DATA),
    EVERYDAY,
    "The estimator has coef_ and intercept_.",
)
ATTRIBUTES = _claim(
    "attributes",
    "classes_ lists each label once, means_ has their means in that order, and n_features_in_ "
    "counts the features.",
    Tolerance("the largest error of a mean, relative to the largest entry of X", "1"),
    EVERYDAY,
    "The estimator has one of these attributes.",
)
SHAPES = _claim(
    "shapes",
    "get_feature_names_out() has a name of its own for each column of transform. "
    "explained_variance_ratio_ has an entry for each such column up to k - 1, and no more entries "
    "than there are columns or k - 1, whichever is larger.",
    exact("another length fails"),
    EVERYDAY,
    "The estimator has one of the two.",
)
SECOND_FIT = _claim(
    "second-fit",
    "fit forgets all earlier fits of the same object, and fitting another object leaves this one "
    "as it is.",
    AGAIN,
    SMALL,
)
FIT_TRANSFORM = _claim(
    "fit-transform",
    "fit_transform(X, y) fits the model, and returns what its transform makes of X.",
    AGAIN,
    SMALL,
    "The estimator has fit_transform.",
)
PICKLED = _claim(
    "pickled",
    "A pickled copy of the fitted model works as the original does.",
    AGAIN,
    SMALL,
    "The model can be pickled or, failing that, copied.",
)
INTERLEAVED = _claim(
    "interleaved",
    "A stream ends at the same model if the model is used between the chunks, and if the caller "
    "fills the same arrays with the next chunk.",
    AGAIN,
    SMALL,
)
FORGET = _claim(
    "forget",
    "After forget(X, y) of typical samples or of a far outlier, the model is that of a fit on the "
    "others, also if a copy of a sample stays, or if a rank or a class goes. Where it cannot be "
    "that accurate, forget raises a ValueError and the model answers as before.",
    AGAIN,
    SMALL,
    "The estimator has a method forget whose first parameters are X and y.",
)

OF_A_MODEL = (ONE_ROW, PREDICT, SCORES, COEFFICIENTS, ATTRIBUTES, SHAPES)
"""The claims that any fitted model decides by itself."""
OF_A_FIT = (SECOND_FIT, FIT_TRANSFORM, PICKLED)

CHAPTER = Chapter("Calls", (), (NEW_SAMPLES, *OF_A_MODEL, *OF_A_FIT, INTERLEAVED, FORGET))
