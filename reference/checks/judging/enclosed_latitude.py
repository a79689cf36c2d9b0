"""Enclosures of the error under each thing that Fisher's problem leaves open."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reference.arithmetic.enclosed import storage
from reference.arithmetic.enclosed.intervals import Doubt, Interval, hull, joined
from reference.checks.enclosed import Enclosure, data_of, scores_of
from reference.checks.invariance import second_trial
from reference.checks.judging import null_space
from reference.constructions import subspaces
from reference.problems.enclosed.data import Conditions
from reference.problems.enclosed.restrictions import Restricted
from reference.trials import classifiers
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import invariance
from spec.chapters.diagonalization import LEADING_DIRECTIONS


def alternatives(
    claim: Claim, trial: Trial, plain: Enclosure | Measurement
) -> Iterator[tuple[Enclosure, str]]:
    """Follow ``reference.checks.judging.latitude.alternatives``."""
    data = data_of(trial)
    if claim is LEADING_DIRECTIONS and classifiers.declares_equal_priors(trial):
        raise Doubt("the order under equal priors has no enclosure")
    if data.within_rank < data.span.rank:
        yield from _designs(claim, trial)
    elif data.between_rank > 1 and not trial.equilibrates and isinstance(plain, Enclosure):
        shares, condition = data.correlations.squared(), plain.condition
        added = shares[0] / (1 - shares[0]) / shares[-1]
        wider = Conditions(condition.normwise + added, condition.equilibrated + added)
        yield replace(plain, condition=wider), ""


def _designs(claim: Claim, trial: Trial) -> Iterator[tuple[Enclosure, str]]:
    trials = [trial, second_trial(claim, trial)] if claim in invariance.ALL else [trial]
    by_name = [{each.name: each for each in _candidates(one)} for one in trials]
    for name in (name for name in by_name[0] if name in by_name[-1]):
        pairs = [(one, named[name]) for one, named in zip(trials, by_name, strict=True)]
        errors = joined(
            _restricted(one, each).stray(scores_of(one), claim is LEADING_DIRECTIONS)
            for one, each in pairs
        )
        conditions = joined(
            each.condition / _restricted(one, each).correlations[-1] for one, each in pairs
        )
        # The fit with the larger ratio counts.
        ratios = errors / conditions
        may_count = ratios.high >= ratios.low.max()
        condition = Conditions.both(hull([conditions[may_count]]))
        convention = f"singular S_w: {name}"
        criterion = _restricted(*pairs[0]).correlations.squared().sum().mid
        yield (
            Enclosure(hull([errors[may_count]]), condition, null_space.DESIGN, convention),
            f"criterion {criterion:.3g} of {data_of(trial).optimum.mid:.3g}",
        )


def _restricted(trial: Trial, named: subspaces.Named) -> Restricted:
    return trial.problem.once(
        ("enclosed", named.name), lambda: Restricted(data_of(trial), named.rows, named.weights)
    )


def _candidates(trial: Trial) -> list[subspaces.Named]:
    """Spare the work on a G whose scores have no more within-class scatter than rounding."""
    scores = scores_of(trial)
    data = scores.data
    within = (scores.Z - data.C @ (data.C.T @ scores.Z)).column_norms()
    X = data.span.H.X.mid
    # Differences from a member are zero where the deviations are, and leave no offset to cancel.
    steps = X - X[np.unique(data.codes, return_index=True)[1][data.codes]]
    squares = storage.mapped(steps, np.square).sum(axis=0) - ((steps.T @ data.C.mid) ** 2).sum(
        axis=1
    )
    uncancelled = np.sqrt(squares.clip(0) @ scores.directions.mid**2)
    excess = (within - Interval(uncancelled) * null_space.MARGIN)[uncancelled > 0]
    if (excess.low > 0).any():
        return subspaces.named(trial.problem)
    if (excess.high > 0).any():
        raise Doubt("the scores may have within-class scatter")
    return []
