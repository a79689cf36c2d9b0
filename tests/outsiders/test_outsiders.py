"""Implementations that were written from the manual alone, without sight of the checks."""

from dataclasses import replace

import pytest

from reference import Verdict, audit
from reference.arithmetic import float_types
from reference.auditing import cases, targets
from reference.checks.judging.verdicts import judge
from tests.outsiders.first import right as first_right
from tests.outsiders.first import wrong as first_wrong
from tests.outsiders.second import right as second_right
from tests.outsiders.second import wrong as second_wrong

UNDER_A_STRICTER_CONTRACT = {first_wrong.ScreensFeatures: "canonical-olda"}
"""On wide data any large enough set of features holds a solution, though not the shortest."""


def each_of(listed):
    names = [f"{target.__module__.split('.')[2]}-{target.__name__}" for target, _, _ in listed]
    return pytest.mark.parametrize(("target", "contract", "precision"), listed, ids=names)


@pytest.mark.slow
@each_of([*first_right.RIGHT, *second_right.RIGHT])
def test_a_right_one_passes(target, contract, precision):
    report = audit(target, contract, precision=precision)
    assert report.failures == ()
    assert report.passed


@pytest.mark.slow
@each_of([*first_wrong.WRONG, *second_wrong.WRONG])
def test_a_wrong_one_fails(target, contract, precision):
    contract = UNDER_A_STRICTER_CONTRACT.get(target, contract)
    chosen = cases.chosen(None, contract, 2, float_types.DOUBLE)
    promised = targets.find_contract(contract)
    resolved = replace(
        targets.resolve(target, contract), precision=float_types.precision(precision)
    )
    # The quick cases come first, and the first failure ends it.
    problems = sorted((c.problem for c in chosen), key=lambda p: (p.is_spared, p.floats.size))
    trials = (resolved.trial(problem, promised) for problem in problems)
    verdicts = (judge(claim, t, promised).verdict for t in trials for claim in promised.claims)
    assert Verdict.FAIL in verdicts
