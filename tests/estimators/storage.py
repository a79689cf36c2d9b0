"""Estimators that receive their samples in another form, so that the oracle can audit that form."""

import fast

CONTRACTS = [
    (fast.ULDA, "canonical-ulda"),
    (fast.OLDA, "canonical-olda"),
    (fast.ROLDA, "rolda"),
    (fast.LDA, "gaussian"),
]


def fitted_on(convert, estimator):
    """Return a subclass whose ``fit`` converts X first."""

    def fit(self, X, y, **options):
        return estimator.fit(self, convert(X), y, **options)

    return type(estimator.__name__, (estimator,), {"fit": fit})
