"""Wherever a drop-in's result is not scikit-learn's, the oracle fails theirs and passes ours."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import load_iris

import fast
import reference
from reference.auditing import targets
from reference.checks.judging.verdicts import judge
from spec import CLAIMS, CONTRACTS
from tests.datasets import case, normal

LINEAR, QUADRATIC = "LinearDiscriminantAnalysis", "QuadraticDiscriminantAnalysis"
EIGEN, LSQR = f"{LINEAR}(solver='eigen')", f"{LINEAR}(solver='lsqr')"
DIFFERENCES = [
    (LINEAR, "constant columns", "gaussian.posterior"),
    (LINEAR, "collinear means", "calls.shapes"),
    (LINEAR, "tiny scale (tall)", "estimator.gives-probabilities"),
    (LINEAR, "huge scale (wide)", "estimator.gives-probabilities"),
    (LINEAR, "no within-class scatter", "estimator.gives-probabilities"),
    (LSQR, "real units (tall)", "gaussian.posterior"),
    (LSQR, "condition 1e8 (tall)", "gaussian.posterior"),
    (EIGEN, "condition 1e8 (tall)", "gaussian.posterior"),
    (EIGEN, "one-hot columns", "gaussian.given-priors"),
    (f"{LINEAR}(solver='eigen', shrinkage=0.5)", "iris", "gaussian.explained-variance"),
    (f"{LINEAR}(solver='eigen', priors=[0.1, 0.2, 0.7])", "iris", "gaussian.explained-variance"),
    (QUADRATIC, "mixed units (tall)", "quadratic.accepts"),
]
REFUSED = ("no within-class scatter", "one-hot columns")


def verdict(module, model, data, claim):
    contract = CONTRACTS["quadratic" if model == QUADRATIC else "gaussian"]
    trial = targets.resolve(f"{module}:{model}", contract.name).trial(case(data), contract)
    return judge(CLAIMS[claim], trial, contract).verdict.value


@pytest.mark.parametrize(("model", "data", "claim"), DIFFERENCES)
def test_ours_is_right(model, data, claim):
    assert verdict("fast", model, data, claim) == ("refused" if data in REFUSED else "pass")


@pytest.mark.parametrize(("model", "data", "claim"), DIFFERENCES)
def test_theirs_is_wrong(model, data, claim):
    pytest.importorskip("sklearn", "1.9")
    found = verdict("sklearn.discriminant_analysis", model, data, claim)
    if (found, data) == ("refused", "one-hot columns"):
        pytest.skip("rounding decides whether it sees that this covariance is singular")
    assert found == "fail"


@pytest.mark.parametrize(
    ("name", "truth"), [(LINEAR, reference.lda_posterior), (QUADRATIC, reference.qda_posterior)]
)
def test_the_reference_values_on_any_scikit_learn(name, truth):
    X, y = load_iris(return_X_y=True)
    expected = np.array(truth(X, y, X[70:73], digits=30).probabilities.tolist(), dtype=float)
    assert_allclose(getattr(fast, name)().fit(X, y).predict_proba(X[70:73]), expected, atol=1e-13)


@pytest.mark.parametrize("samples", [30, 32])
def test_lsqr_inverts_no_rounding_errors_on_square_data(samples):
    model = fast.LinearDiscriminantAnalysis("lsqr").fit(*normal(samples, 30))
    assert_allclose(model.coef_, model.means_ @ np.linalg.pinv(model.covariance_, 1e-10), atol=1e-7)


@pytest.mark.parametrize("name", [LINEAR, QUADRATIC])
def test_masks_are_refused_and_labels_keep_their_kind(name):
    (X, y), model = normal(30, 2), getattr(fast, name)()
    with pytest.raises(ValueError, match="mask"):
        model.fit(np.ma.masked_greater(X, 1), y)
    assert model.fit(X, y.astype("S1")).predict(X).dtype.kind == "S"
    assert model.fit(X, pd.Series(y, dtype="Int64")).predict(X).dtype.kind == "i"
