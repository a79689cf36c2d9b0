"""The check of prediction from the leading directions."""

from collections.abc import Iterator

from mpmath import mp

from reference.arithmetic import exact
from reference.arithmetic.conditioning import worst
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.gaussian import kindest
from reference.checks.judging import repeats
from reference.checks.reported import must_answer
from reference.constructions import gaussian
from reference.constructions.densities import Gaussians, NoDensity
from reference.constructions.reduced_rank import ReducedRank
from reference.trials import classifiers, gaussian_readings
from reference.trials.border_points import probes
from reference.trials.gaussian_readings import Reading
from reference.trials.measurement import Measurement, NotApplicable, worst_of
from reference.trials.trial import Trial
from spec.chapters import gaussian as claims

TIED = 1e-12


@checks(claims.REDUCED_RANK)
@must_answer
def reduced_rank(trial: Trial) -> Measurement:
    if "dimen" not in trial.options:
        raise NotApplicable("the estimator takes no dimen")
    repeats.require_small(trial)

    def measured() -> Iterator[Measurement]:
        plain = trial.with_options(dimen=None)
        yield _with(plain, 1)
        if "priors" in trial.options:
            yield _with(classifiers.with_priors(plain), max(trial.problem.ranks.between - 1, 1))

    return trial.once("reduced rank", lambda: worst_of(measured()))


def _with(trial: Trial, count: int) -> Measurement:
    problem, priors = trial.problem, classifiers.settings(trial).priors
    points, reduced = probes(problem.floats), trial.with_options(dimen=count)

    def measure(reading: Reading) -> Iterator[Measurement]:
        if not isinstance(reading.model, Gaussians) or reading.model.is_singular:
            raise NoDensity("the pooled covariance is singular")
        rule = ReducedRank(problem, reading.model.covariances[0], priors)
        if not rule.spreads.size:
            return
        if rule.gap(count) < TIED:
            raise Undecided(f"direction {count} ties with the next")
        at = exact.rational(points)
        truth = gaussian.exp(rule.log_posterior(rule.distances(at, count))).astype(float)
        error = worst(*abs(classifiers.probabilities(reduced, points) - truth).ravel())
        # Rounding turns the directions, and so brings in distances along those that are left out.
        reach = 1 + reading.model.terms(at)[0].max()
        condition = reading.condition.times(
            reach * mp.hypot(1, 1 / rule.spreads[0]) / rule.gap(count)
        )
        yield Measurement(
            error, condition, f"with dimen={count}, a probability is off by {error:.3g}"
        )

    return kindest(trial, gaussian_readings.linear, measure)
