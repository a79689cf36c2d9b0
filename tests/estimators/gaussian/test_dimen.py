"""LDA predicts from its leading directions, as MASS does with ``dimen``."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.special import softmax

import fast
import reference
from tests.datasets import arrays, normal
from tests.r import in_r

X, y = normal(62, 5, classes=4)
PRIORS = [0.7, 0.1, 0.15, 0.05]


def test_the_posterior_is_that_of_mass():
    theirs = in_r(
        """
        for (d in 1:3) show(paste0("plain", d), predict(lda(X, y, method="mle"), dimen=d)$posterior)
        given <- lda(X, y, method="mle", prior=c(0.7, 0.1, 0.15, 0.05))
        for (d in 1:3) show(paste0("priors", d), predict(given, dimen=d)$posterior)
        """,
        X,
        y,
    )
    for name, priors in {"plain": None, "priors": PRIORS}.items():
        for d in (1, 2, 3):
            ours = fast.LDA(priors=priors, dimen=d).fit(X, y).predict_proba(X)
            assert_allclose(ours.ravel(), theirs[f"{name}{d}"], atol=1e-11)


@pytest.mark.parametrize("solver", ["svd", "lsqr"])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_wide_shrunk_data_gives_the_exact_posterior_by_every_method(solver, form):
    X, y = normal(12, 14, classes=4)
    options, points = {"priors": PRIORS, "shrinkage": 0.5}, (X + X[::-1]) / 2
    true = reference.reduced_rank_posterior(X, y, points, 2, **options).probabilities.astype(float)
    model = fast.LDA(solver, dimen=2, **options).fit(form(X), y)
    assert_allclose(model.predict_proba(points), true, atol=1e-12)
    assert_allclose(softmax(points @ model.coef_.T + model.intercept_, axis=1), true, atol=1e-12)
    assert_array_equal(model.predict(points), true.argmax(axis=1))


def test_transform_keeps_all_directions_and_too_many_mean_all():
    full = fast.LDA().fit(X, y)
    assert_array_equal(fast.LDA(dimen=1).fit(X, y).transform(X), full.transform(X))
    assert_array_equal(fast.LDA(dimen=9).fit(X, y).predict_proba(X), full.predict_proba(X))


def test_a_stream_with_a_class_still_to_come_gives_it_no_probability():
    stream = fast.LDA(priors=[*PRIORS[:3], 0.03, 0.02], dimen=1).partial_fit(X, y, range(5))
    batch = fast.LDA(priors=np.array([*PRIORS[:3], 0.03]) / 0.98, dimen=1).fit(X, y)
    assert_allclose(stream.predict_proba(X)[:, :4], batch.predict_proba(X), atol=1e-12)


@pytest.mark.parametrize("dimen", [0, 1.5, True])
def test_a_wrong_dimen_is_named(dimen):
    with pytest.raises(ValueError, match="dimen must be"):
        fast.LDA(dimen=dimen).fit(X, y)
    with pytest.raises(ValueError, match="dimen must be"):
        reference.reduced_rank_posterior(X, y, X, dimen)


@pytest.mark.slow
def test_the_audit_does_not_hold_it_to_the_full_posterior():
    report = reference.audit(fast.LDA(dimen=1), "gaussian", data={"iris": arrays("iris")})
    verdicts = {each.claim: each.verdict for each in report.findings}
    assert not report.failures
    assert verdicts["gaussian.reduced-rank"] == "pass"
