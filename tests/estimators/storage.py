"""Estimators that receive their samples in another form, so that the oracle can audit that form."""

import fast

CONTRACTS = [
    (fast.ULDA, "canonical-ulda"),
    (fast.OLDA, "canonical-olda"),
    (fast.ROLDA, "rolda"),
]


def fitted_on(convert, estimator):
    """Return a subclass whose ``fit`` converts X first."""

    def fit(self, X, y):
        return estimator.fit(self, convert(X), y)

    return type(estimator.__name__, (estimator,), {"fit": fit})
