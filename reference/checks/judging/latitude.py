"""What Fisher's problem leaves open. A claim that fails is measured again in each such way."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reference.arithmetic import linalg, subspace
from reference.arithmetic.conditioning import Condition, worst
from reference.checks.invariance import second_trial
from reference.checks.judging import null_space
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.trials import classifiers
from reference.trials.measurement import Measurement, worst_of
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import invariance
from spec.chapters.diagonalization import LEADING_DIRECTIONS

Alternative = tuple[Measurement, str]
"""A measurement, and what that way of solving the problem costs."""


def alternatives(claim: Claim, trial: Trial, plain: Measurement) -> Iterator[Alternative]:
    """Yield them for a claim of a contract that is open on singular data."""
    problem = trial.problem
    if claim is LEADING_DIRECTIONS and classifiers.declares_equal_priors(trial):
        spans = [(_span(trial), ""), *designs(claim, trial, in_order=False)]
        order = _equal_weights_error(trial.scores.first(problem.ranks.between))
        for span, cost in spans:
            error = worst(span.error, order)
            yield replace(span, error=error, convention=classifiers.EQUAL_PRIORS), cost
    if problem.ranks.within < problem.ranks.total:
        yield from designs(claim, trial, in_order=claim is LEADING_DIRECTIONS)
    elif problem.ranks.between > 1 and not trial.equilibrates:
        yield replace(plain, condition=_of_the_ratios(problem, plain.condition)), ""


def designs(claim: Claim, trial: Trial, in_order: bool) -> Iterator[Alternative]:
    """Yield the error under each named construction. An invariance holds both fits to the same."""
    trials = [trial, second_trial(claim, trial)] if claim in invariance.ALL else [trial]
    by_name = [{each.name: each for each in null_space.candidates(one)} for one in trials]
    for name in (name for name in by_name[0] if name in by_name[-1]):
        pairs = zip(trials, by_name, strict=True)
        found = [null_space.measure(one, named[name], in_order) for one, named in pairs]
        if (solution := null_space.solution(by_name[0][name])) and all(found):
            yield worst_of(filter(None, found)), solution.cost(trial.problem)


def _of_the_ratios(problem: Problem, condition: Condition) -> Condition:
    """Add the condition of the eigenproblem in which Fisher's ratios are stated.

    Solving ``S_b g = r S_w g`` moves every ratio by eps times the largest. So beside a far class
    the weak directions lose twice the digits that an SVD would.
    """
    shares = problem.pencil.solved().eigenvalues
    added = float(shares[0] / (1 - shares[0]) / shares[-1])
    return Condition(condition.normwise + added, condition.equilibrated + added)


def _span(trial: Trial) -> Measurement:
    sines = trial.scores.first(trial.problem.ranks.between).squared_sines
    return Measurement(linalg.sqrt([linalg.real(sines)])[0], trial.problem.span_condition)


def _equal_weights_error(scores: Scores) -> float:
    """Return how far G's columns are from the eigenvectors, in their span, of an unweighted S_b."""
    problem = scores.problem
    if scores.inverse.rank < scores.columns:
        return 1.0
    means = linalg.rounded(problem.inverse_counts * scores.class_sums)
    between = (means - means.sum(axis=0) / problem.k) * np.sqrt(problem.n / problem.k)
    total = linalg.rounded(scores.total - scores.between) + subspace.product(between.T, between)
    return subspace.pencil_misfit(between, total, linalg.eye(scores.columns)).error
