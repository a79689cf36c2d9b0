"""Running a wrong implementation against the claim that should catch it."""

import pkgutil
from dataclasses import dataclass
from random import Random
from typing import Any

import pytest

from reference import Verdict
from reference.auditing import targets
from reference.checks.judging.verdicts import judge, judge_theorem
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.trial import Trial
from spec import CLAIMS, CONTRACTS
from tests.datasets import arrays, case
from tests.mutants.small import SMALL


@dataclass(frozen=True)
class Mutant:
    """A wrong estimator, and where it must fail."""

    estimator: Any
    contract: str
    claim: str
    case: str

    def __str__(self):
        return f"{self.estimator.__name__}-{self.claim}"

    def assert_caught(self):
        assert CLAIMS[self.claim] in CONTRACTS[self.contract].claims
        assert verdict(self.estimator, self.contract, self.claim, self.case) is Verdict.FAIL


@dataclass(frozen=True)
class Sabotage:
    """A theorem, and a way to spoil the result of a function that its construction calls."""

    claim: str
    function: str
    spoil: Any
    case: str = "conflicting duplicates"
    seed: int = 0
    only: int | None = None
    """The one call that is spoiled, counted from 0. By default all are."""

    def __str__(self):
        return f"{self.claim}-{self.function.rpartition('.')[2]}"

    def assert_caught(self):
        assert self._verdict() is Verdict.PASS
        with pytest.MonkeyPatch.context() as patch:
            intercept(patch, self.function, lambda result, *_: self.spoil(result), self.only)
            assert self._verdict() is Verdict.FAIL

    def _verdict(self):
        X, y = SMALL.get(self.case) or arrays(self.case)
        # A new problem, since a problem remembers its results. Twenty features keep it quick.
        study = Study(Problem(X[:, :20], y), Random(self.seed))
        return judge_theorem(CLAIMS[self.claim], study).verdict


def intercept(patch, function, change=lambda result, *_: result, only=None):
    """Pass a function's result and arguments through ``change``. Return the list of its calls."""
    path, _, name = function.rpartition(".")
    owner, calls = pkgutil.resolve_name(path), []
    right = getattr(owner, name)
    compute = getattr(right, "fget", None) or getattr(right, "func", right)

    def wrong(*args, **kwargs):
        result = compute(*args, **kwargs)
        calls.append((result, *args))
        return change(result, *args) if only in (None, len(calls) - 1) else result

    patch.setattr(owner, name, wrong if compute is right else property(wrong))
    return calls


def verdict(estimator, contract, claim, case_name):
    # As an audit has it: with the options of its signature.
    make = targets.resolve(estimator, contract).make if CLAIMS[claim].edition > 1 else estimator
    return judge(CLAIMS[claim], Trial(make, case(case_name)), CONTRACTS[contract]).verdict
