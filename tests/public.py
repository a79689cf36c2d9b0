"""The estimators among the names that ``fast`` exports. It has functions and warnings too."""

from sklearn.base import BaseEstimator

import fast

ESTIMATORS = {
    name: found
    for name in fast.__all__
    if isinstance(found := getattr(fast, name), type) and issubclass(found, BaseEstimator)
}
