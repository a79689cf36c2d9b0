"""Our estimators with a known fault planted in them, and what a check makes of that."""

from functools import cache
from random import Random

import numpy as np
import pytest

from reference import checks
from reference.arithmetic.precision import working
from reference.auditing import targets
from reference.checks.judging.verdicts import judge, judge_theorem
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.trial import Trial
from spec import CLAIMS, CONTRACTS
from tests.checks.plain import Plain
from tests.datasets import case
from tests.mutants.small import SMALL

MISSING = object()


class Planted:
    """Each keyword is an attribute's new value, or a function of the old value or result."""

    def __init__(self, model, **changes):
        vars(self).update(_model=model, _changes=changes)

    def __getattr__(self, name):
        if name not in self._changes:
            is_redirected = name == "transform" and callable(self._changes.get("scalings_"))
            return self._transform if is_redirected else getattr(self._model, name)
        change, value = self._changes[name], getattr(self._model, name, None)
        if change is MISSING:
            raise AttributeError(name)
        if not callable(change):
            return change
        return (lambda *given: change(value(*given), *given)) if callable(value) else change(value)

    def __setattr__(self, name, value):
        setattr(self._model, name, value)

    def _transform(self, X):
        return (X - self.xbar_) @ self.scalings_


def crash(*_):
    raise IndexError("planted")


def refuse(*_):
    raise ValueError("planted")


def noise(shape, size=1e-3):
    return size * np.random.default_rng(0).normal(size=shape)


@cache
def contract_of(claim):
    return next(each for each in CONTRACTS.values() if CLAIMS[claim] in each.claims)


def ours(claim):
    """Return what makes our estimator for the first contract that has this claim."""
    return _maker(contract_of(claim).name)


@cache
def _maker(contract):
    return targets.resolve("fast", contract).make


def trial(claim, data, make=None, **changes):
    """``data`` is X and y, or the name of a built-in case."""
    make = make or ours(claim)
    problem = case(data) if isinstance(data, str) else Problem(*data)
    return Trial(lambda: Planted(make(), **changes), problem)


def measured(claim, run):
    with working(20, run.problem.lost_digits):
        return checks.of_implementation(CLAIMS[claim])(run)


def judged(claim, run):
    return judge(CLAIMS[claim], run, contract_of(claim))


class Spy:
    """Changes a method's result, and keeps the last points and what it made of them."""

    def __init__(self, change):
        self._change = change

    def __call__(self, result, points):
        self.points, self.right, self.result = points.copy(), result, self._change(result)
        return self.result


class Given:
    def __init__(self, G):
        self.scalings_ = G

    def fit(self, X, y):
        self.xbar_ = X.mean(axis=0)

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_


def plain(name):
    return Plain(case(name))


def assert_measures(claim, run, error, condition):
    """``error`` and ``condition`` may be functions, for what is known only after the run."""
    found = measured(claim, run)
    expected = [each() if callable(each) else each for each in (error, condition)]
    assert [float(found.error), found.condition.normwise] == pytest.approx(expected, rel=1e-5)
    return found


def studied(claim, data=SMALL["small tall"], seed=0):
    return judge_theorem(CLAIMS[claim], Study(Problem(*data), Random(seed)))
