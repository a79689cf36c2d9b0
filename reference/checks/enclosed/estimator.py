"""Enclosures of what transform and predict owe to G."""

import numpy as np

from reference.arithmetic.enclosed import storage
from reference.arithmetic.enclosed.intervals import Floats, Interval, choose, joined
from reference.arithmetic.enclosed.matrices import Ball
from reference.checks.enclosed import Enclosure, encloses, scores_of
from reference.checks.estimator import STANDARDISED, predictions
from reference.trials.border_points import probes
from reference.trials.measurement import Measurement, NotApplicable
from reference.trials.trial import Trial
from spec.chapters import estimator as claims


@encloses(claims.PROJECTS)
def projects(trial: Trial) -> Enclosure:
    if trial.attribute("has_own_transform") is False:
        raise NotApplicable("only a projection matrix was given, and no transform")
    scores = scores_of(trial)
    data = scores.data
    output = Ball(np.ldexp(trial.transformed, -scores.exponents))
    floors = scores.directions.column_norms() * data.span.smallest
    sizes = scores.squares.sqrt().at_least(floors)
    sizes = choose(trial.G.any(axis=0), sizes, Interval(1).ldexp(-scores.exponents))
    error = ((output.centred() - scores.Z).column_norms() / sizes).largest()
    centring = _centring(trial, output.mean().mid[0])
    convention = STANDARDISED if trial.has_standardised_scalings else centring
    return Enclosure(error, data.condition, convention=convention)


@encloses(claims.NEAREST_MEAN)
def nearest_mean(trial: Trial) -> Enclosure | Measurement:
    problem, scores = trial.problem, scores_of(trial)
    points = probes(problem.stored)
    if isinstance(predicted := predictions(trial, points), Measurement):
        return predicted

    data, top = scores.data, max(scores.exponents[scores.is_live], default=0)
    Z = scores.Z * Interval(1).ldexp(np.minimum(scores.exponents - top, 0))
    means = (Ball(data.E).T @ Z) * (1 / Interval(data.counts[:, None]))
    # From the first sample, whose scores are known, and with each feature in its own unit.
    first = storage.dense(data.X[:1])
    units = np.frexp(np.maximum(abs(points).max(axis=0), abs(first[0])))[1]
    steps = Ball(np.ldexp(points, -units)) - Ball(np.ldexp(first, -units))
    used = np.where((points != first).any(axis=0)[:, None], trial.G, 0)
    reduced = steps @ Ball(np.ldexp(used, units[:, None] - top)) + Z[:1]
    excess = []
    for row, label in enumerate(predicted.tolist()):
        distances = (means - reduced[row : row + 1]).T.column_norms()
        excess.append((distances[problem.classes.index(label)] - distances).largest())
    spread = Z.norm() / Interval(data.n).sqrt()
    return Enclosure(joined(excess).largest() / spread, data.condition)


def _centring(trial: Trial, output_mean: Floats) -> str:
    """Name the centre as the exact check does. The mean is in the units of Z's columns."""
    scores = scores_of(trial)
    data, G = scores.data, scores.directions.mid
    weights = np.ldexp(1.0, 2 * (scores.exponents - max(scores.exponents, default=0)))
    shift = (data.span.H.X.mid @ G).mean(axis=0)
    leftovers = {"the mean": output_mean, "none": output_mean - shift}
    negligible = weights @ scores.squares.mid / (data.n * 10**4)
    fits = [name for name, left in leftovers.items() if weights @ left**2 <= negligible]
    rounding = trial.unit * data.span.largest.mid
    noise = rounding**2 * (weights @ (G**2).sum(axis=0))
    is_unclear = len(fits) == 2 or (not fits and noise > negligible)
    return "" if is_unclear else f"centring: {fits[0] if fits else 'another point'}"
