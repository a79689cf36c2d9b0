"""Checks of RDA and SCRDA, and of RLDA's probabilities.

Let every sample and point move by eps R, where R is the longest one's length. With r the root of
a covariance's least eigenvalue, a whitened point moves by eps R / r, and the covariance is
multiplied by a matrix within eps sqrt(weight) R / r of the identity.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.penalized import any_ridge, with_ridge
from reference.checks.reported import exactly, first_order, must_answer, reported
from reference.constructions import gaussian, scatter
from reference.constructions import regularized_rules as rules
from reference.constructions.penalized import Ridge
from reference.problems.study import Study
from reference.trials import classifiers
from reference.trials.border_points import probes
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable
from reference.trials.trial import Trial, real_array
from spec.chapters import regularized as claims

BETWEEN_SAMPLES, OFF_THE_SPAN = 12, 4


@dataclass(frozen=True)
class Truth:
    """The exact scores at the probes, and how far they move, in units of eps."""

    scores: Matrix
    sensitivity: Real

    def measure(self, errors: Any) -> Measurement:
        spread = max(_spreads(self.scores))
        if not spread:
            raise Undecided("all classes have the same score at every probe")
        return first_order(max(errors) / spread, 1 + self.sensitivity / spread)


@checks(claims.RDA_SCORES)
@must_answer
def rda_scores(trial: Trial) -> Measurement:
    return _scores(trial, _quadratic(trial))


@checks(claims.RDA_PREDICTS)
@must_answer
def rda_predicts(trial: Trial) -> Measurement:
    return _predictions(trial, _quadratic(trial))


@checks(claims.SCRDA_SCORES)
@must_answer
def scrda_scores(trial: Trial) -> Measurement:
    return _scores(trial, _linear(trial))


@checks(claims.SCRDA_PREDICTS)
@must_answer
def scrda_predicts(trial: Trial) -> Measurement:
    return _predictions(trial, _linear(trial))


@checks(claims.RDA_PROBABILITIES)
@must_answer
def rda_probabilities(trial: Trial) -> Measurement:
    _require_probabilities(trial)
    return _probabilities(trial, _quadratic(trial))


@checks(claims.SCRDA_PROBABILITIES)
@must_answer
def scrda_probabilities(trial: Trial) -> Measurement:
    _require_probabilities(trial)
    return _probabilities(trial, _linear(trial))


@checks(claims.RLDA_PROBABILITIES)
@must_answer
def rlda_probabilities(trial: Trial) -> Measurement:
    _require_probabilities(trial)
    fit = with_ridge(trial)
    if trial.G.shape[1] < trial.problem.ranks.between:
        raise NotApplicable("the estimator keeps only some of the directions")
    assert isinstance(fit.truth, Ridge)
    rule = rules.SphericalRule(fit.truth, exact.rational(_probes(trial)))
    scores = rule.scores()
    reach = 1 / linalg.real(rule.variance) - scores.min()
    return _probabilities(trial, Truth(scores, fit.condition(fit.correlations[-1]) * reach))


@checks(claims.SCRDA_CENTROIDS)
@must_answer
def shrunken_centroids(trial: Trial) -> Measurement:
    origin, rule = _shrunken(trial)
    length = _longest(rule.unshrunken.transpose())
    error = _centroid_error(trial, rule) / length
    measurement = first_order(error, 1 + _centroid_sensitivity(trial, rule) / length)
    return replace(measurement, convention=f"centroids measured from: {origin}")


@checks(claims.RDA_REDUCTION)
def reduction(study: Study) -> Measurement:
    problem, points = study.problem, _any_points(study)
    beta, tau = 1 / (1 + any_ridge(study)), fmpq(study.random.randint(0, 4), 4)
    rule = rules.QuadraticRule(problem, beta, tau, points)
    # Rounding beta must leave 1 - beta all its digits.
    with mp.extraprec(-mp.mag(linalg.real(1 - beta))):
        weights = linalg.real(beta), linalg.real(tau)
        reduced = rules.reduced_distances(problem, *weights, linalg.rounded(points))
    size = 1 + linalg.norm(linalg.rounded(rule.distances)) + max(abs(rule.log_determinants()))
    return Measurement(max(_spreads(reduced + 2 * rule.scores())) / size)


@checks(claims.NO_THRESHOLD)
def no_threshold(study: Study) -> Measurement:
    problem, points, alpha = study.problem, _any_points(study), 1 / (1 + any_ridge(study))
    S_alpha = scatter.exact_scatter(problem)[2] * alpha + exact.identity(problem.m) * (1 - alpha)
    means = problem.centred_means + exact.ones(problem.k, 1) * problem.mean
    B = S_alpha.solve(means.transpose())
    linear = exact.entries(points * B) - exact.entries(means * B).diagonal() / 2
    priors = np.array([mp.log(count) for count in problem.counts])
    expected = linalg.rounded(linear - linear[:, :1]) + priors
    scores = rules.ShrunkenRule(problem, alpha, 0, points, problem.mean).scores()
    return Measurement(max(_spreads(scores - expected)) / linalg.norm(scores))


def _quadratic(trial: Trial) -> Truth:
    def construct() -> rules.QuadraticRule:
        weights = reported(trial, "beta_"), reported(trial, "tau_")
        return rules.QuadraticRule(trial.problem, *weights, exact.rational(_probes(trial)))

    rule = exactly(trial, "rda", construct)
    root_of_beta, changes = mp.sqrt(linalg.real(rule.beta)), []
    distances = linalg.rounded(rule.distances).max(axis=0)
    for C_i, d, log in zip(rule.covariances, distances, rule.log_determinants(), strict=True):
        reach = _radius(trial) / C_i.least_root
        changes.append(reach * mp.sqrt(d) + (1 + root_of_beta * reach) * (1 + d) + abs(log))
    return Truth(rule.scores(), max(changes))


def _shrunken(trial: Trial) -> tuple[str, rules.ShrunkenRule]:
    """Return the rule for the origin that the estimator's centroids are measured from."""
    problem = trial.problem

    def construct() -> tuple[str, rules.ShrunkenRule]:
        given = reported(trial, "alpha_"), reported(trial, "delta_"), exact.rational(_probes(trial))
        centred = rules.ShrunkenRule(problem, *given, problem.mean)
        plain = rules.ShrunkenRule(problem, *given, fmpq_mat(1, problem.m))
        # Where rounding could explain the difference, the choice must not fall to chance.
        if 16 * _centroid_error(trial, plain) < _centroid_error(trial, centred):
            return "the origin", plain
        return "the mean", centred

    return exactly(trial, "scrda", construct)


def _centroid_error(trial: Trial, rule: rules.ShrunkenRule) -> Real:
    name, shape = "shrunken_centroids_", (trial.problem.k, trial.problem.m)
    given = real_array(name, trial.attribute(name), shape)
    return _longest(exact.rational(given) - rule.shrunken.transpose())


def _centroid_sensitivity(trial: Trial, rule: rules.ShrunkenRule) -> Real:
    """Bound the change of ``B = S^-1 c``, which is ``S^-1 (dc - dS B)``.

    With ``S = F^T F + ridge I``, dS B is ``dF^T F B + F^T dF B``, and ``||F B||^2 <= c^T B``. The
    threshold moves no two numbers further apart.
    """
    r, root_of_alpha = rule.covariance.least_root, mp.sqrt(linalg.real(rule.alpha))
    whitened = mp.sqrt(max(linalg.rounded(rule.means * rule.unshrunken).diagonal()))
    reach, length = _radius(trial) / r, _longest(rule.unshrunken.transpose())
    return reach / r * (1 + root_of_alpha * whitened) + (1 + root_of_alpha * reach) * length


def _linear(trial: Trial) -> Truth:
    _, rule = _shrunken(trial)
    extent = _longest(rule.points) + _longest(rule.means)
    change = extent * _centroid_sensitivity(trial, rule) + max(abs(rule.log_priors()))
    return Truth(rule.scores(), change + _radius(trial) * _longest(rule.shrunken.transpose()))


def _scores(trial: Trial, truth: Truth) -> Measurement:
    what, (points, k) = "the result of decision_function", truth.scores.shape
    output = _output(trial, "decision_function")
    if k == 2 and getattr(output, "ndim", None) == 1:
        output = np.column_stack([np.zeros(points), real_array(what, output, (points,))])
    given = linalg.rounded(real_array(what, output, (points, k)))
    return truth.measure(_spreads(given - truth.scores))


def _predictions(trial: Trial, truth: Truth) -> Measurement:
    classes, predicted = trial.problem.classes, np.asarray(_output(trial, "predict"))
    if predicted.shape != (len(truth.scores),) or not set(predicted.tolist()) <= set(classes):
        raise NoAnswer("predict does not return one of the classes for each sample")
    pairs = zip(truth.scores, predicted.tolist(), strict=True)
    return truth.measure([max(row) - row[classes.index(label)] for row, label in pairs])


def _require_probabilities(trial: Trial) -> None:
    try:
        is_offered = trial.offers("predict_proba")
    except NoAnswer as reason:  # A fit that crashes fails other claims.
        raise NotApplicable(str(reason)) from reason
    if not is_offered:
        raise NotApplicable("the estimator has no predict_proba")


def _probabilities(trial: Trial, truth: Truth) -> Measurement:
    found = trial.once("probabilities", lambda: classifiers.probabilities(trial, _probes(trial)))
    true = gaussian.exp(np.maximum(gaussian.normalised(truth.scores), -1000)).astype(float)
    return first_order(abs(found - true).max(), 1 + truth.sensitivity)


def _output(trial: Trial, method: str) -> Any:
    return trial.once((method, "at the probes"), lambda: trial.apply(method, _probes(trial)))


def _probes(trial: Trial) -> Floats:
    """Return points between samples, and points that take each feature from another sample."""
    X = trial.problem.floats
    donors = np.random.default_rng(0).integers(len(X), size=(OFF_THE_SPAN, X.shape[1]))
    return np.vstack([probes(X)[:BETWEEN_SAMPLES], np.take_along_axis(X, donors, axis=0)])


def _radius(trial: Trial) -> Real:
    def radius() -> Real:
        rows = np.vstack([trial.problem.floats, _probes(trial)])
        unit = float(np.abs(rows).max())
        return mp.mpf(unit) * float(np.linalg.norm(rows / unit, axis=1).max())

    return trial.once("radius", radius)


def _longest(A: fmpq_mat) -> Real:
    return max(map(linalg.norm, linalg.rounded(A)))


def _spreads(A: Matrix) -> list[Real]:
    return [max(row) - min(row) for row in A]


def _any_points(study: Study) -> fmpq_mat:
    """Return points on the data's scale, in the span of the samples and off it."""
    problem = study.problem
    unit = max(map(abs, problem.H.entries()))
    offsets = study.integers(2, problem.n) * problem.H + study.integers(2, problem.m) * unit
    return exact.ones(2, 1) * problem.mean + offsets
