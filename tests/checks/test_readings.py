"""Where an answer can be read in several ways, it gets the kindest that the evidence allows."""

from functools import partial

import numpy as np
import pytest
from numpy.linalg import norm

import fast
from reference import Verdict
from reference.checks import gaussian
from reference.checks.measures import normwise
from reference.constructions.gaussian import NoDensity
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, NotApplicable
from spec.tolerances import FLOAT64_EPS, THRESHOLD
from tests.checks.plain import Plain, without
from tests.checks.planting import Given, judged, measured, noise, plain, trial
from tests.datasets import arrays

ALLOWED = THRESHOLD * 40 * FLOAT64_EPS
"""On the tall data, for the condition number 1."""


def best(*pairs, then=None):
    """Return the place of the error and condition number that are chosen."""

    def family(*_):
        yield from (Measurement(e, normwise(c), str(i)) for i, (e, c) in enumerate(pairs))
        if then:
            raise then

    return int(gaussian.kindest(trial("gaussian.posterior", "tall"), family, lambda m: [m]).note)


@pytest.mark.parametrize(
    ("pairs", "chosen"),
    [
        ([(90 * ALLOWED, 100), (0, 100)], 0),
        ([(110 * ALLOWED, 100), (0, 100)], 1),
        ([(2e-9, 1e9), (1.5e-9, 1e9)], 1),
        ([(1e-6, 1), (0.9e9 * ALLOWED, 1e9)], 1),
        ([(1e-6, 1), (1.1e9 * ALLOWED, 1e9)], 0),
    ],
    ids=["convincing", "too large", "allowed only", "the one within", "none within"],
)
def test_the_reading_of_a_gaussian_model(pairs, chosen):
    assert best(*pairs) == chosen


def test_a_reading_without_a_density_counts_only_if_it_is_the_first():
    assert best((1, 1), then=NoDensity("singular")) == 0
    with pytest.raises(NotApplicable, match="singular"):
        best(then=NoDensity("singular"))
    with pytest.raises(NotApplicable, match="same mean"):
        best()


@pytest.mark.parametrize("claim", ["rolda.lambda", "rolda.bound"])
@pytest.mark.parametrize("is_divided", [True, False])
@pytest.mark.parametrize(("share", "is_borne_out"), [(0.7, True), (1.5, False)])
def test_the_divisor_of_lambda_is_free_while_g_cannot_tell(share, is_borne_out, is_divided, claim):
    """G is for one reading of lambda, and the rule for the other, which G misses by an angle."""
    p = plain("tall")
    slope = norm(p.total.missed(fast.ROLDA(regularization=1e-6).fit(p.X, p.y).scalings_)) / 1e-6
    ridge = share * ALLOWED * p.weakest / slope / (1 - 1 / p.n)
    fitted, ruled = (ridge, ridge / p.n) if is_divided else (ridge / p.n, ridge)
    bound = fast.ROLDA(regularization=ruled).fit(p.X, p.y).distance_bound_
    changes = {"regularization": None, "regularization_": ridge, "distance_bound_": bound}
    run = trial(claim, "tall", partial(fast.ROLDA, bound, fitted), **changes)
    assert judged(claim, run).verdict is (Verdict.PASS if is_borne_out else Verdict.FAIL)


@pytest.mark.parametrize("factor", [1, 40])
def test_wrong_directions_are_not_held_against_lambda(factor):
    p, make = plain("tall"), partial(fast.ROLDA, 100.0)
    changes = {
        "scalings_": lambda G: G + noise(G.shape, 1e-6),
        "regularization_": lambda x: factor * x,
    }
    run = trial("rolda.lambda", "tall", make, **changes)
    assert judged("rolda.lambda", run).verdict is Verdict.PASS
    pencil = p.penalized(run.model.regularization_ / factor * np.eye(p.m))
    assert float(measured("rolda.solves", run).error) == pytest.approx(norm(pencil.missed(run.G)))


@pytest.mark.parametrize(
    ("share", "shift", "convention"),
    [(0.8, 1e3, "centring: another point"), (1.2, 1e3, ""), (1.2, 0, "centring: the mean")],
)
def test_no_centre_is_named_that_rounding_could_explain(share, shift, convention):
    X, y = arrays("dependent columns")
    p = Plain(Problem(X + 100, y))
    null = without(p.total.V, np.ones(p.m))
    # The scores have the length 1, and a hundredth of their deviation is negligible.
    length = share * 0.01 / np.sqrt(p.n) / (max(p.n, p.m) * FLOAT64_EPS * p.size)
    G = (p.total.G[:, 0] + null / norm(null) * length)[:, None]
    run = trial("estimator.projects", (p.X, y), partial(Given, G), transform=lambda Z, _: Z + shift)
    assert measured("estimator.projects", run).convention == convention


@pytest.mark.parametrize(("share", "convention"), [(0, "(least norm)"), (0.02, "used")])
@pytest.mark.parametrize(
    ("name", "unit"),
    [("wide", 2.0**-600), ("wide", 2.0**600), ("condition 1e10 (wide)", 1)],
)
def test_the_null_space_is_seen_in_any_unit(name, unit, share, convention):
    X, y = arrays(name)
    X = X - X.max() if name == "wide" else X
    G = fast.ULDA().fit(X, y).scalings_
    G = G + np.linalg.svd(X - X[0])[2][-1:].T * share * norm(G, axis=0)
    run = trial("optimality.subspace", (X * unit, y), partial(Given, G / unit))
    assert measured("optimality.subspace", run).convention.endswith(convention)


@pytest.mark.parametrize(("entry", "convention"), [(0, "(least norm)"), (-1, "used")])
def test_a_column_without_a_positive_entry(entry, convention):
    X, y = arrays("wide")
    run = trial("optimality.subspace", (X, y), partial(Given, entry * np.eye(X.shape[1], 1)))
    assert measured("optimality.subspace", run).convention.endswith(convention)
