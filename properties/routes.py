"""Holding the enclosures of a claim to its exact check."""

import numpy as np

from reference import checks
from reference.arithmetic.enclosed.intervals import Doubt
from reference.arithmetic.precision import Undecided, working
from reference.checks.enclosed import covered
from reference.checks.judging import enclosed_latitude, latitude
from reference.checks.judging.verdicts import DIGITS, judge
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial

OUTCOMES = (NoAnswer, NotApplicable, Refused, Undecided)
RESOLUTION = 1e-30
"""Below the enclosures' least widths, and above what the exact checks' own digits leave."""


def trials(make, X, y, **terms):
    """Return a trial for each route."""
    enclosed = Trial(make, Problem(X, y, enclose=True), **terms)
    exact = Trial(make, Problem(X, y, enclose=False), **terms)
    return enclosed, exact


def hold_to_exact(make, X, y, contract):
    """Assert that the routes agree. Return the ids of the claims that had an enclosure."""
    enclosed, exact = trials(make, X, y)
    found = []
    if enclosed.problem.enclosed is None:
        return found
    assert enclosed.problem.ranks == exact.problem.ranks
    if not exact.problem.ranks.between:
        return found
    # ROLDA's limit is tried at a ridge that follows from these.
    enclosed.problem.extremes = exact.problem.extremes
    for claim in (each for each in contract.claims if each.id in covered()):
        try:
            with np.errstate(all="ignore"):
                enclosure = _outcome(lambda claim=claim: covered()[claim.id](enclosed))
        except Doubt:
            continue
        _share_choices(enclosed.problem, exact.problem)
        with working(2 * DIGITS, exact.problem.lost_digits):
            true = _outcome(lambda claim=claim: checks.of_implementation(claim)(exact))
        if isinstance(true, type) or isinstance(enclosure, type):
            # A measurement may come to "undecided" too, which the verdicts then show.
            assert enclosure is true or enclosure is Undecided, claim.id
        elif isinstance(enclosure, Measurement):
            assert not float(true.error) < enclosure.error, claim.id
        else:
            _assert_inside(claim, true, enclosure, exact.problem)
            found.append(claim.id)
            if claim in contract.open_on_singular_data:
                _hold_alternatives(claim, (enclosed, enclosure), (exact, true))
        verdicts = [judge(claim, trial, contract).verdict for trial in (enclosed, exact)]
        assert verdicts[0] is verdicts[1], claim.id
    return found


def _hold_alternatives(claim, enclosed, exact):
    try:
        with np.errstate(all="ignore"):
            enclosures = list(enclosed_latitude.alternatives(claim, *enclosed))
    except (Doubt, *OUTCOMES):
        return
    with working(2 * DIGITS, exact[0].problem.lost_digits):
        true = {each.convention: each for each, _ in latitude.alternatives(claim, *exact)}
    for each, cost in enclosures:
        measured = true[each.convention] if cost else true[exact[1].convention]
        _assert_inside(claim, measured, each, exact[0].problem)


def _outcome(compute):
    try:
        return compute()
    except OUTCOMES as reason:
        return type(reason)


def _share_choices(enclosed, exact):
    """Each route chooses its own points near the borders. They must be asked about the same."""
    for key, value in enclosed._memory.items():
        if isinstance(value, np.ndarray):
            exact._memory.setdefault(key, value)


def _assert_inside(claim, true, enclosure, problem):
    error = enclosure.error
    assert error.low - RESOLUTION <= float(true.error) <= error.high + RESOLUTION, claim.id
    # The exact route takes its condition numbers from float64 SVDs.
    slack = 1 + 2.0**-46 * problem.size * min(problem.condition.normwise, 1e12)
    for name in ("normwise", "equilibrated"):
        interval, value = getattr(enclosure.condition, name), getattr(true.condition, name)
        assert interval.low / slack <= value <= interval.high * slack, (claim.id, name)


class Spoiled:
    """A model whose training data moves by a share of each feature's range."""

    def __init__(self, make, share):
        vars(self).update(_model=make(), _share=share)

    def __getattr__(self, name):
        return getattr(self._model, name)

    def fit(self, X, y):
        noise = np.random.default_rng(0).normal(size=X.shape)
        return self._model.fit(X + self._share * np.ptp(X, axis=0) * noise, y)
