"""The posteriors of a singular pooled covariance: the limit, and the named constructions."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from flint import fmpq
from mpmath import mp
from scipy import sparse
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA

import fast
import reference
from properties.routes import Spoiled, hold_to_exact
from reference import Verdict
from reference.arithmetic import exact, progress
from reference.auditing import cases
from reference.checks.judging.verdicts import judge
from reference.constructions import covariances, gaussian, singular, subspaces
from reference.constructions.densities import Gaussians
from reference.problems.enclosed.singular import InSubspace, Limit
from reference.problems.problem import Problem
from reference.trials import gaussian_readings
from reference.trials.trial import Trial
from spec import CLAIMS, CONTRACTS
from tests.datasets import normal
from tests.mutants.test_singular_fairness import (
    GivesThePriors,
    HardAmongTheOthers,
    NearestMeanOfOlda,
)

GAUSSIAN = CONTRACTS["gaussian"]
POSTERIORS = ["gaussian.posterior", "gaussian.given-priors"]
KINDS = ["independent", "duplicates", "conflicting", "related", "offset", "singletons"]
RIGHT = {
    "fast": (fast.LDA, gaussian_readings.LIMIT),
    "svd": (PeerLDA, subspaces.STANDARDISED),
    "lsqr": (partial(PeerLDA, "lsqr"), subspaces.PLAIN),
}


class CutOff(PeerLDA):
    """On larger data lsqr's own cutoff keeps singular values that are rounding errors."""

    def fit(self, X, y):
        super().fit(X, y)
        self.coef_ = self.means_ @ np.linalg.pinv(self.covariance_, 1e-10, hermitian=True)
        self.intercept_ = np.log(self.priors_) - (self.coef_ * self.means_).sum(axis=1) / 2
        return self


RIGHT_AT_SIZE = RIGHT | {"lsqr": (partial(CutOff, "lsqr"), subspaces.PLAIN)}
WRONG = {
    "priors": GivesThePriors,
    "olda": NearestMeanOfOlda,
    "spoiled limit": partial(Spoiled, fast.LDA, 1e-2),
    "spoiled svd": partial(Spoiled, PeerLDA, 1e-6),
}


def wide(kind, samples=11, features=16):
    X, y = normal(samples, features, 4)
    if kind == "duplicates":
        return np.vstack([X, X[[0, 0, 1]]]), np.append(y, y[[0, 0, 1]])
    if kind == "conflicting":  # Two classes coincide in the separating directions.
        return np.vstack([X, X[:2]]), np.append(y, [1, 1])
    if kind == "related":  # A direction is lost, but the classes still differ in the others.
        X = np.round(64 * X)
        others = [3 * X[0] + 2 * X[1] - 4 * X[2], X[4] + X[1] - X[5]]
        return np.vstack([X, *others]), np.append(y, [3, 0])
    if kind == "singletons":
        return X[:6], y[:6]
    return (1e-9 * (X + 100), y) if kind == "offset" else (X, y)


def held(make, kind):
    """Return the verdict on the posterior, once both routes have agreed on both claims."""
    contract = replace(GAUSSIAN, claims=tuple(CLAIMS[name] for name in POSTERIORS))
    assert set(hold_to_exact(make, *wide(kind), contract)) == set(POSTERIORS)
    trial = Trial(make, Problem(*wide(kind), enclose=True))
    return judge(CLAIMS[POSTERIORS[0]], trial, GAUSSIAN)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["fast", "svd", pytest.param("lsqr", marks=pytest.mark.slow)])
def test_a_right_model_has_its_exact_error_inside(name, kind):
    assert held(RIGHT[name][0], kind).verdict is Verdict.PASS


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["independent", "conflicting", "related"])
@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_model_has_its_exact_error_inside(name, kind):
    assert held(WRONG[name], kind).verdict is Verdict.FAIL


@pytest.mark.slow
def test_classes_that_coincide_must_get_their_odds():
    assert held(HardAmongTheOthers, "conflicting").verdict is Verdict.FAIL


def test_a_prior_of_zero():
    assert (
        held(partial(fast.LDA, priors=[0.5, 0, 0.25, 0.25]), "conflicting").verdict is Verdict.PASS
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fast", "svd"])
def test_the_routes_agree_on_the_small_built_in_cases_that_are_singular(name):
    small = {
        each.name: each.problem for each in cases.built_in() if each.problem.floats.size <= 1000
    }
    # scikit-learn's fit crashes on these.
    unanswered = ("tiny scale (wide)", "huge scale (wide)") if name == "svd" else ()
    for case, each in small.items():
        if each.ranks.within < each.ranks.total:
            found = hold_to_exact(RIGHT[name][0], each.floats, each.y, GAUSSIAN)
            is_promised = each.n <= each.m and each.condition.normwise < 1e6
            assert POSTERIORS[0] in found or not is_promised or case in unanswered, case


def test_classes_without_any_scatter():
    X, y = normal(3, 8)
    assert POSTERIORS[0] in hold_to_exact(fast.LDA, np.vstack([X, X[:2]]), [*y, 0, 1], GAUSSIAN)


def test_a_tie_by_symmetry_goes_to_the_exact_route():
    """The class means form a parallelogram, and a line runs where two of them are equally near."""
    X, y = wide("related")
    X[-2], steps = X[0] + X[1] - X[2], []
    with progress.heard_by(steps.append):
        trial = Trial(fast.LDA, Problem(X, y, enclose=True))
        assert judge(CLAIMS[POSTERIORS[0]], trial, GAUSSIAN).verdict is Verdict.PASS
    assert any("needs exact arithmetic" in step for step in steps)


def assert_holds(interval, model, points, width):
    with mp.workprec(256):
        true = model.terms(exact.rational(points))[0]
        assert ((interval.low <= true) & (true <= interval.high)).all()
    assert (interval.high - interval.low).max() < width * interval.high.max()


@pytest.mark.parametrize("kind", KINDS)
def test_the_distances_hold_the_exact_ones(kind):
    X, y = wide(kind)
    problem, data = Problem(X, y, enclose=False), Problem(X, y, enclose=True).enclosed
    points = np.random.default_rng(1).dirichlet(np.ones(len(X)) / 4, 5) @ X
    shares = [fmpq(1, 2), fmpq(1, 7), fmpq(3), fmpq(2, 3)]
    weights = tuple(share / count for share, count in zip(shares, problem.counts, strict=True))

    def pooled(inner):
        return [covariances.pooled(gaussian.estimates(inner, None), shares)]

    span, limit = subspaces.span_of_samples(problem), Limit(data)
    # A large e shows the terms that a small one hides below the sharp part.
    for bits in (0, 6, gaussian_readings.APPROACH_BITS, gaussian_readings.LIMIT_BITS):
        sharp, rest = limit.distances(limit.place(points), weights, bits)
        assert_holds(sharp + rest, singular.widened(span, pooled(span.problem), bits), points, 1e-9)
    for named in subspaces.named(problem):
        model, inner = InSubspace(data, named.rows, named.weights), named.restriction.problem
        true = singular.Restricted(named.restriction, Gaussians(inner, pooled(inner)))
        assert_holds(model.distances(model.place(points), weights), true, points, 1e-9)


@pytest.mark.parametrize("kind", ["independent", "duplicates", "conflicting", "related"])
@pytest.mark.parametrize("name", RIGHT_AT_SIZE)
def test_large_wide_data_needs_no_exact_arithmetic(name, kind, no_exact_route):
    (make, rule), (X, y) = RIGHT_AT_SIZE[name], wide(kind, 61, 340)
    report = reference.verify(make().fit(X, y), X, y, "gaussian")
    found = report.worst("gaussian.posterior")
    assert (found.verdict, found.convention) == (Verdict.PASS, f"singular covariance: {rule}")


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_model_of_large_data_fails_without_exact_arithmetic(name, no_exact_route):
    X, y = wide("duplicates", 61, 340)
    report = reference.verify(WRONG[name]().fit(X, y), X, y, "gaussian")
    assert report.worst("gaussian.posterior").verdict is Verdict.FAIL


def test_a_whole_audit_with_a_separating_feature(no_exact_route):
    X, y = wide("duplicates", 30, 700)
    report = reference.audit(fast.LDA, "gaussian", data={"wide": (np.column_stack([X, y]), y)})
    assert report.passed, str(report)
    for claim in (*POSTERIORS, "gaussian.separating-feature"):
        assert report.worst(claim).verdict is Verdict.PASS


def test_sparse_data(no_exact_route):
    X, y = wide("duplicates", 30, 700)
    X = sparse.csr_array(X * (abs(X) > 2))
    assert reference.verify(fast.LDA().fit(X, y), X, y, "gaussian").passed
