"""Large data is decided by enclosures alone, as the exact route would decide it."""

from functools import partial

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
import reference
from properties.routes import Spoiled, hold_to_exact
from reference import Verdict
from reference.arithmetic import progress
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.enclosed.intervals import Doubt, Interval
from reference.auditing import cases
from reference.checks.enclosed import Enclosure, covered
from reference.checks.judging.settling import settled
from reference.checks.judging.verdicts import judge, weigh
from reference.problems.enclosed.data import Conditions
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import CLAIMS, CONTRACTS
from tests.datasets import arrays, case, normal
from tests.mutants.harness import Mutant
from tests.mutants.test_mutants import MUTANTS

WRONG = [each for each in MUTANTS if isinstance(each, Mutant) and each.claim in covered()]
SHRUNK = partial(fast.LDA, shrinkage=0.25)
SUBJECTS = {
    "ULDA": (fast.ULDA, "canonical-ulda"),
    "OLDA": (fast.OLDA, "canonical-olda"),
    "ROLDA": (fast.ROLDA, "rolda"),
    "IncrementalLDA": (fast.IncrementalLDA, "incremental"),
    "LDA": (SHRUNK, "gaussian"),
    "QDA": (partial(fast.QDA, shrinkage="auto"), "quadratic"),
    "scikit-learn": (LinearDiscriminantAnalysis, "fisher"),
}


def large(shape):
    if shape == "wide":
        X, y = normal(24, 900)
        return np.vstack([X, X[:2]]), np.append(y, y[:2])
    X, y = normal(1500, 9)
    return np.column_stack([X, np.eye(2)[np.arange(1500) % 2], np.full(1500, 0.1)]), y


@pytest.mark.parametrize("shape", ["wide", "tall"])
@pytest.mark.parametrize("name", SUBJECTS)
def test_an_audit_of_large_data_needs_no_exact_arithmetic(name, shape, no_exact_route):
    make, contract = SUBJECTS[name]
    report = reference.audit(make, contract, data={shape: large(shape)})
    assert report.passed, str(report)
    # Turning a one-hot feature towards a measured one rounds their dependency away.
    undecided = {each.claim for each in report.findings if each.verdict is Verdict.UNDECIDED}
    assert undecided <= ({"invariance.rotation"} if shape == "tall" else set())


@pytest.mark.parametrize("data", ["iris", "conflicting duplicates"])
@pytest.mark.parametrize("name", SUBJECTS)
def test_every_covered_claim_of_a_contract_holds_its_exact_error(name, data):
    make, contract = SUBJECTS[name]
    wanted = {claim.id for claim in CONTRACTS[contract].claims} & set(covered())
    found = hold_to_exact(make, *arrays(data), CONTRACTS[contract])
    # Neither set has equal eigenvalues, and inspection shows whether a fit is refused.
    assert all(each.endswith((".shortest-first", ".accepts")) for each in wanted - set(found))


@pytest.mark.slow
@pytest.mark.parametrize("share", [0, 1e-9])
@pytest.mark.parametrize("name", SUBJECTS)
def test_the_routes_agree_on_every_small_built_in_case(name, share):
    make, contract = SUBJECTS[name]
    small = [each.problem for each in cases.built_in() if each.problem.floats.size <= 1000]
    spoiled = partial(Spoiled, make, share)
    found = [hold_to_exact(spoiled, each.floats, each.y, CONTRACTS[contract]) for each in small]
    assert sum(map(bool, found)) > 0.8 * len(small)


def test_the_subjects_reach_every_covered_claim():
    reached = {claim.id for _, name in SUBJECTS.values() for claim in CONTRACTS[name].claims}
    assert set(covered()) <= reached


@pytest.mark.parametrize("mutant", WRONG, ids=str)
def test_a_wrong_implementation_fails_on_this_route_too(mutant):
    problem, claim = case(mutant.case), CLAIMS[mutant.claim]
    trial = Trial(mutant.estimator, Problem(problem.floats, problem.y, enclose=True))
    assert judge(claim, trial, CONTRACTS[mutant.contract]).verdict is Verdict.FAIL


def test_a_design_costs_the_same_on_both_routes():
    claim, contract = CLAIMS["diagonalization.leading-directions"], CONTRACTS["fisher"]
    enclosed, exact = (
        judge(
            claim, Trial(LinearDiscriminantAnalysis, Problem(*normal(9, 400), enclose=x)), contract
        )
        for x in (True, False)
    )
    assert (enclosed.convention, enclosed.cost) == (exact.convention, exact.cost)
    assert enclosed.cost
    assert exact.error < enclosed.error < exact.allowed


@pytest.mark.parametrize(
    ("shape", "is_enclosed"),
    [((100, 198, 2), False), ((100, 199, 2), True), ((30, 20, 13), False), ((30, 20, 14), True)],
)
def test_the_size_chooses_the_route(shape, is_enclosed):
    assert (Problem(*normal(*shape)).enclosed is not None) == is_enclosed


def test_a_rank_in_doubt_goes_to_the_exact_route():
    X, y = normal(30, 14, classes=15)
    X, steps = np.column_stack([X, X.sum(axis=1)]), []
    with progress.heard_by(steps.append):
        report = reference.verify(fast.ULDA().fit(X, y), X, y, "ulda")
    assert "rounding level" in report.worst("optimality.subspace").note
    assert "a rank is in doubt, and needs exact arithmetic" in steps


def test_an_interval_that_does_not_decide_goes_to_the_exact_route(monkeypatch):
    claim, contract = CLAIMS["optimality.subspace"], CONTRACTS["ulda"]
    monkeypatch.setitem(covered(), claim.id, lambda trial: Enclosure(Interval(0, 1)))
    enclosed, exact = (
        judge(claim, Trial(fast.ULDA, Problem(*arrays("iris"), enclose=x)), contract)
        for x in (True, False)
    )
    assert (enclosed.verdict, enclosed.error) == (Verdict.PASS, exact.error)


def test_a_settled_verdict_is_that_of_every_point_inside():
    """The rule is not monotone: a larger condition number turns fail to pass, and pass to open."""
    claim, random, seen = CLAIMS["optimality.subspace"], np.random.default_rng(0), set()

    def rule(measurement):
        return weigh(claim, measurement, 1e-7, 100).verdict

    for _ in range(1500):
        lows = 10 ** random.uniform([-4, 2, 2], [-1, 4.5, 4.5])
        lows[2] = lows[1:].min()
        highs = lows * 10 ** random.uniform(0, 0.5)
        error, *condition = map(Interval, lows, highs)
        try:
            verdict = rule(settled(Enclosure(error, Conditions(*condition)), rule))
        except Doubt:
            continue
        seen.add(verdict)
        for error, normwise, own in np.clip(
            random.uniform(lows / 2, highs * 2, (20, 3)), lows, highs
        ):
            assert rule(Measurement(error, Condition(normwise, min(own, normwise)))) is verdict
    assert seen == {Verdict.PASS, Verdict.FAIL, Verdict.UNDECIDED}
