"""The true posterior of a reading at points near the class borders, and how far off others are."""

from dataclasses import dataclass, replace

import numpy as np
from mpmath import mp

from reference.arithmetic import exact
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix
from reference.constructions import gaussian
from reference.constructions.densities import Densities, Gaussians
from reference.trials import gaussian_readings
from reference.trials.border_points import border_points
from reference.trials.gaussian_readings import Reading, Readings, Settings
from spec.tolerances import THRESHOLD

NEGLIGIBLE = -80
"""A class whose log posterior is below this cannot matter while errors are small."""
LEADS = (1.0, 2.0**14, 2.0**22)
"""Log odds on the way to a limit: at a graded border, and near and far from a sharp one."""
LARGEST_DRIFT = 1e-5
"""A limit is judged only at points where the largest e allowed already gives it this closely."""


@dataclass(frozen=True)
class Truth:
    points: Floats
    probabilities: Floats
    """Rounded to float64, which is far within any bound."""
    condition: Condition
    slack: Floats
    """For each point, how far an approach to a limit may still be from it."""
    weights: Floats
    """For each point, 1; or how far a sharp border must move to pass it."""

    def distance(self, found: Floats) -> float:
        return float(abs(found - self.probabilities).max())

    def error(self, found: Floats) -> float:
        excess = abs(found - self.probabilities).max(axis=1) - self.slack
        return float((np.maximum(excess, 0) * self.weights).max())


def truth(family: Readings, settings: Settings, reading: Reading) -> Truth:
    """The readings of one rule share their points, which lie near the borders of the first.

    Other priors move those borders by a few units of the log odds, so they share them too.
    """
    problem = reading.model.problem
    rule = family, replace(settings, priors=()), reading.rule
    guide, leads = (reading.approach, LEADS) if reading.approach else (reading.model, LEADS[:1])
    find = _of_a_limit if reading.approach else _of_densities
    with mp.workprec(gaussian_readings.BITS):
        frequencies = tuple(gaussian.frequencies(problem))
        points = problem.once(rule, lambda: border_points(guide, frequencies, leads))
        return problem.once(
            (*rule, settings.priors, reading.estimate, reading.pooling),
            lambda: find(reading, settings, points, family is gaussian_readings.linear),
        )


def _of_densities(reading: Reading, settings: Settings, points: Floats, is_linear: bool) -> Truth:
    distances, logs = _at(reading.model, settings, points)
    # Linear scores are measured from one centre, so even a far class costs digits.
    reach = distances if is_linear else distances[logs > NEGLIGIBLE]
    condition, none = reading.condition.times(1 + reach.max()), np.zeros(len(points))
    p = _exp(logs)
    if isinstance(reading.model, Gaussians):
        condition = _at_the_points(reading, reading.model, points, p, distances, condition)
    return Truth(points, p, condition, none, none + 1)


def _at_the_points(
    reading: Reading,
    model: Gaussians,
    points: Floats,
    p: Floats,
    distances: Matrix,
    most: Condition,
) -> Condition:
    """Return the first-order change of these very probabilities, where that is less than ``most``.

    Let each feature move by eps times its size, and v be ``Sigma^-1 (x - mu)`` in those units. The
    mean and the covariance then move a score by ``||v|| (1 + d)``, and its determinant by kappa_w.
    The probability follows with the factor ``p (1 - p)``. What is left of the worst case is not
    multiplied by the size: it stands for the rounding of the scores themselves.
    """
    problem = model.problem
    X = problem.floats
    exponents = np.frexp(abs(X).max(axis=0))[1]
    spreads = np.sqrt((np.ldexp(X, -exponents) ** 2).mean(axis=0))
    largest = problem.extremes.largest / mp.sqrt(problem.n)
    sizes = np.array(list(map(mp.ldexp, spreads.tolist(), exponents.tolist())), dtype=object)
    sizes[spreads == 0] = largest
    key = "gradients", *model.covariances, points.tobytes()
    v, d = (
        problem.once(key, lambda: model.gradients(exact.rational(points), sizes)),
        np.sqrt(abs(distances).astype(float)),
    )
    estimated = max(S.share_condition for S in model.covariances)

    def bound(vectors: Floats, kappa: float, worst_case: float) -> float:
        moves = np.linalg.norm(vectors, axis=2) * (1 + d) + kappa + estimated * d**2
        found = np.where(p > 0, p * (1 - p) * moves, 0).sum(axis=1).max()
        return float(np.fmin(found + 1 + worst_case / problem.size, worst_case))

    with np.errstate(all="ignore"):
        in_one_unit = v * (largest / sizes).astype(float)
        normwise = bound(in_one_unit, reading.condition.normwise, most.normwise)
        equilibrated = bound(v, reading.condition.equilibrated, most.equilibrated)
    return Condition(normwise, min(normwise, equilibrated))


def _of_a_limit(reading: Reading, settings: Settings, points: Floats, _: bool) -> Truth:
    """Keep the points at which any e up to the approach's gives nearly the limit."""
    assert reading.approach is not None
    with mp.extraprec(gaussian_readings.LIMIT_BITS):
        limit = _exp(_at(reading.model, settings, points)[1])
    distances, logs = _at(reading.approach, settings, points)
    drift = abs(_exp(logs) - limit).max(axis=1)
    lead = -np.sort(np.maximum(logs, -1e300).astype(float), axis=1)[:, -2]
    kept, is_graded = drift <= LARGEST_DRIFT, lead < -NEGLIGIBLE
    weights = np.where(is_graded, 1, np.minimum(lead * 2.0**-gaussian_readings.APPROACH_BITS, 1))
    condition = reading.condition
    if (graded := distances[kept & is_graded]).size:
        # The odds of classes that tie are what is left of scores as large as 1 / e.
        large = float(graded.max()) / reading.model.problem.size
        condition = condition.times(1 + graded.min(axis=1).max())
        condition = Condition(condition.normwise + large, condition.equilibrated + large)
    return Truth(points[kept], limit[kept], condition, THRESHOLD * drift[kept], weights[kept])


def _at(model: Densities, settings: Settings, points: Floats) -> tuple[Matrix, Matrix]:
    """Return the squared distances and the log posteriors."""
    key = model.covariances if isinstance(model, Gaussians) else [model]
    distances, determinants = model.problem.once(
        ("terms", *key, points.tobytes()), lambda: model.terms(exact.rational(points))
    )
    return distances, gaussian.log_posterior(distances, determinants, settings.priors)


def _exp(logs: Matrix) -> Floats:
    return gaussian.exp(np.maximum(logs, -1000)).astype(float)
