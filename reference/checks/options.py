"""Checks that set an option."""

import inspect
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.checks import of_the_contract
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement, Verdict, weigh_trial
from reference.checks.reported import reported
from reference.problems.scores import Scores
from reference.trials import classifiers, outputs, relays
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial, call
from spec import Contract
from spec.chapters import (
    calls,
    diagonalization,
    estimator,
    nonparametric,
    olda,
    pair_costs,
    rolda,
    ulda,
)
from spec.chapters import options as claims
from spec.chapters.fisher import WHITENED

OF_SOME_COLUMNS = (
    *estimator.BASICS,
    calls.NEW_SAMPLES,
    calls.PREDICT,
    calls.SHAPES,
    ulda.UNCORRELATED,
    ulda.UNIT_VARIANCE,
    olda.ORTHONORMAL,
    diagonalization.EIGENVALUES,
    WHITENED,
    nonparametric.DIRECTIONS,
    pair_costs.DIRECTIONS,
)
"""The claims that do not need all of G."""
EPSILONS = (0.25, 1e-4)
SHARE = 0.3125
SHRINKAGES = (("shrinkage", SHARE), ("shrinkage", 1.0), ("shrinkage", "auto"), ("reg_param", SHARE))
PARAMETERS = {"regularization": 1.25, "beta": 0.625, "tau": 0.375, "alpha": 0.625, "delta": 0.0625}


@of_the_contract(claims.COMPONENTS)
def components(trial: Trial, contract: Contract) -> Judgement:
    _require(trial, "n_components")
    try:
        width = outputs.on_training(trial, "transform").shape[1]
    except Refused as reason:
        raise NotApplicable(str(reason)) from reason
    width = min(width, trial.problem.ranks.between)

    # A search for the best regularisation may end elsewhere for fewer columns.
    is_searched = claims.PARAMETERS in contract.claims and "regularization" in trial.options
    fixed = {"regularization": reported(trial, "regularization_")} if is_searched else {}

    def judged(count: int) -> Iterator[Judgement]:
        other, how = trial.with_options(n_components=count, **fixed), f"with n_components={count}"
        yield repeats.again(trial, other, contract, how, OF_SOME_COLUMNS, same_model=False)
        try:
            found = other.scores
        except (NoAnswer, Refused) as reason:
            yield repeats.failure(f"{how}, {reason}")
            return
        if found.columns != count:
            yield repeats.failure(f"{how}, transform returns {found.columns} columns")
            return
        in_order = diagonalization.LEADING_DIRECTIONS in contract.claims
        counts = range(1 if in_order else count, count + 1)
        error = worst(*(_weakness(found.first(j), trial.scores.first(j)) for j in counts))
        note = f"{how}, the directions are not the strongest"
        yield weigh_trial(
            claims.COMPONENTS, Measurement(error, trial.problem.span_condition, note), trial
        )

    counts = sorted({1, min(max(width - 1, 1), 3), width}) if width else []
    return repeats.worst_of(each for count in counts for each in judged(count))


@of_the_contract(claims.WEIGHTS)
def weights(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    is_option = "sample_weight" in trial.options
    if not is_option and not _fit_takes_weights(trial):
        raise NotApplicable("the estimator takes no sample_weight")
    problem = trial.problem
    copies, rows, given = _weighting(problem.codes)

    def fit(method: str, model: Any, X: Floats, _: Any) -> Any:
        data = problem.floats[rows].astype(X.dtype), problem.y[rows]
        if is_option:
            model.set_params(sample_weight=given.copy())
        getattr(model, method)(*data, **({} if is_option else {"sample_weight": given.copy()}))
        return model

    def judged() -> Iterator[Judgement]:
        ways = [("", plain, "fit")]
        ways += [(" in fit_transform", plain, "fit_transform")] * trial.offers("fit_transform")
        if others := _other_options(trial, contract):
            ways.append((f" and {', '.join(others)}", plain.with_options(**others), "fit"))
        for how, base, method in ways:
            weighted = base.behind(partial(relays.Refitted, fit=partial(fit, method)))
            if not how or (_takes(base, True) and _takes(weighted, method == "fit_transform")):
                yield repeats.again(base, weighted, contract, f"with sample_weight{how}")

    plain = trial.on(
        problem.once("copies", lambda: problem.like(problem.floats[copies], problem.y[copies]))
    )
    return repeats.worst_of(judged())


@of_the_contract(claims.PRIORS)
def priors(trial: Trial, contract: Contract) -> Judgement:
    _require(trial, "priors")
    others = {
        "with priors": classifiers.with_priors(trial),
        "with a list of priors that sums to 1 but for rounding": trial.with_options(
            priors=_rounded_priors(trial.problem.k)
        ),
    }
    return repeats.worst_of(
        repeats.again(trial, other, contract, how, same_model=False)
        for how, other in others.items()
    )


@of_the_contract(claims.EPSILON)
def epsilon(trial: Trial, contract: Contract) -> Judgement:
    _require(trial, "epsilon")
    wanted = rolda.SOLVES, rolda.LAMBDA, rolda.BOUND, rolda.DISTANCE
    return repeats.worst_of(
        repeats.again(
            trial, trial.with_options(epsilon=each), contract, f"with epsilon={each}", wanted, False
        )
        for each in EPSILONS
    )


@of_the_contract(claims.SHRINKAGE)
def shrinkage(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)

    def judged() -> Iterator[Judgement]:
        for name, value in SHRINKAGES:
            other = trial.with_options(**{name: value})
            if name in trial.options and _takes(other, may_crash=value == "auto"):
                yield repeats.again(trial, other, contract, f"with {name}={value!r}", None, False)
        together = _other_options(trial, contract)
        if len(together) > 1 and _takes(other := trial.with_options(**together), False):
            yield repeats.again(trial, other, contract, f"with {', '.join(together)}", None, False)

    return repeats.worst_of(judged())


@of_the_contract(claims.PARAMETERS)
def parameters(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    given = {name: value for name, value in PARAMETERS.items() if name in trial.options}
    if not given:
        raise NotApplicable("the estimator takes none of these")
    other, how = trial.with_options(**given), f"with {', '.join(given)} given"
    judgement = repeats.again(trial, other, contract, how, same_model=False)
    with suppress(NoAnswer):
        for name, value in given.items() if judgement.verdict is not Verdict.FAIL else ():
            if (found := reported(other, f"{name}_")) != value:
                return repeats.failure(f"with {name}={value}, {name}_ is {found}")
    return judgement


def _other_options(trial: Trial, contract: Contract) -> dict[str, Any]:
    """Return values for priors and for one regulariser, as far as the target takes them."""
    if claims.SHRINKAGE not in contract.claims:
        return {}
    found = {"priors": _rounded_priors(trial.problem.k)} if "priors" in trial.options else {}
    for name in ("shrinkage", "reg_param"):
        if name in trial.options and _takes(trial.with_options(**{name: SHARE}), False):
            return {**found, name: SHARE}
    return found


def _rounded_priors(k: int) -> list[float]:
    random = np.random.RandomState(0)
    while True:
        given = random.uniform(1, 9, k)
        given /= given.sum()
        if given.sum() != 1 != sum(given.tolist()):
            return given.tolist()


def _require(trial: Trial, option: str) -> None:
    if option not in trial.options:
        raise NotApplicable(f"the estimator takes no {option}")
    repeats.require_small(trial)


def _takes(trial: Trial, may_crash: bool) -> bool:
    """Whether the options as they are set are ones that the estimator offers."""
    try:
        return trial.offers("fit")
    except Refused:
        return False
    except NoAnswer:
        return not may_crash


def _weakness(found: Scores, default: Scores) -> float:
    """Return how far some scores are from the default's, or from as strong as any can be."""
    shared = default.inverse.captured(found.Z)
    squared_sines = found.columns - exact.trace(exact.solve(found.total, shared))
    problem = found.problem
    values = problem.pencil.solved().eigenvalues
    captured: fmpq_mat = found.inverse.captured(problem.E)
    lack = sum(values[: found.columns]) - linalg.real(
        exact.trace(problem.inverse_counts * captured)
    )
    return float(mp.sqrt(min(linalg.real(squared_sines), abs(lack) / values[0])))


def _fit_takes_weights(trial: Trial) -> bool:
    fit = trial.attribute("fit")
    try:
        return "sample_weight" in call("fit", lambda: inspect.signature(fit).parameters)
    except (NoAnswer, Refused):
        return False


def _weighting(codes: Any) -> tuple[Any, Any, Floats]:
    """Return the rows of data with copies, and as many rows with weights that stand for it.

    So a library may divide by the sum of the weights or by the number of rows, as it likes.
    """
    random, n = np.random.RandomState(0), len(codes)
    counts = random.randint(1, 3, n) + (codes == 0)
    for code in np.unique(codes):
        counts[np.flatnonzero(codes == code)[3::5]] = 0
    counts[0] += max(n + 1 - counts.sum(), 0)
    rows, given = list(range(n)), counts.astype(np.float64).tolist()
    for row in np.resize(np.flatnonzero(counts), counts.sum() - n):
        rows.append(row)
        given.append(given[row] / 4)
        given[row] *= 0.75
    return np.repeat(np.arange(n), counts), np.array(rows), np.array(given)
