"""What a user would see of a failure. Float64 will do here, since no verdict depends on it.

- The share of the separation is the criterion in the target's projection over that in the right
  one.
- A sample lands nearest another class if its nearest mean differs between the two, both whitened.
- Changed predictions are those of ``predict`` against the exact posterior, on up to 200 samples.

Data above a million entries gets no shares.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from mpmath import mp

from reference.arithmetic import exact
from reference.arithmetic.float_types import Floats
from reference.arithmetic.precision import Undecided
from reference.auditing.explaining import exact_values, experiments
from reference.checks.judging.verdicts import Judgement, Verdict, judge
from reference.constructions.densities import NoDensity
from reference.constructions.gaussian import log_posterior
from reference.problems.problem import Problem
from reference.trials import classifiers, gaussian_readings
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.chapters import calls, diagonalization, estimator, gaussian, invariance, optimality

WORST_CONDITION = 1e11
"""Beyond it, float64 does not get the right projection to the digits that are shown."""
TIE = 1e-4
MOST_PREDICTIONS = 200
FEATURE_NAMES = "feature names for"
"""In the note of the check that counts them."""

IN_WORDS = {
    invariance.SAMPLE_ORDER: "the projection changes with the order of the samples",
    invariance.LABEL_NAMES: "the projection changes with the names of the classes",
    invariance.TRANSLATION: "the projection changes when a constant is added to each feature",
    invariance.ROTATION: "the projection changes when the features are rotated",
    invariance.SCALE: "the projection changes when all values are scaled by about a billion",
    calls.NEW_SAMPLES: "transform treats new samples unlike the training samples",
    estimator.PROJECTS: "transform does not apply scalings_",
    diagonalization.LEADING_DIRECTIONS: "the columns of transform are not the strongest, in order",
}


@dataclass(frozen=True)
class Effect:
    words: str = ""
    changed: float | None = None


def of(claim: Claim, trial: Trial, contract: Contract, judgement: Judgement) -> Effect:
    """Return it for a failure, or for a pass that has a cost. A crash speaks for itself."""
    if claim is calls.SHAPES and FEATURE_NAMES in judgement.note:
        return Effect("get_feature_names_out does not match the columns of transform")
    if judgement.error == math.inf:
        return Effect()
    unmeasured = Effect(IN_WORDS.get(claim, "") if judgement.verdict is Verdict.FAIL else "")
    with suppress(NoAnswer, NotApplicable, Refused, Undecided, NoDensity):
        if claim in (gaussian.POSTERIOR, gaussian.QUADRATIC_POSTERIOR):
            return _of_probabilities(claim, trial, judgement)
        if claim in optimality.SOLUTION and _is_within_reach(trial.problem):
            return trial.once("effect on the span", lambda: _of_the_span(trial))
        if claim is diagonalization.LEADING_DIRECTIONS and _is_within_reach(trial.problem):
            span = judge(optimality.SUBSPACE, trial, contract)
            if span.verdict is Verdict.PASS and not span.cost:
                return _of_the_columns(trial)
    return unmeasured


def percent(share: float) -> str:
    """Round no share to all or to nothing."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{share:.0%}"


def _is_within_reach(problem: Problem) -> bool:
    is_small = problem.n * problem.m <= experiments.LARGEST
    return is_small and problem.condition_in_own_units <= WORST_CONDITION


def _of_the_span(trial: Trial) -> Effect:
    problem, (best, correlations) = trial.problem, _best_scores(trial.problem)
    U, s, _ = np.linalg.svd(_scores(trial), full_matrices=False)
    found = U[:, s > s.max(initial=0) / WORST_CONDITION]
    kept = min(np.sum((_indicators(problem).T @ found) ** 2) / np.sum(correlations**2), 1)
    right, chosen = _distances(best, problem), _distances(found, problem).argmin(axis=1)
    excess = right[np.arange(problem.n), chosen] - right.min(axis=1)
    changed = float(np.mean(excess > TIE * right.max(axis=1)))
    share = percent(min(kept, 0.999))
    moved = f"{percent(changed)} of the samples land" if changed else "no sample lands"
    words = f"transform keeps {share} of the class separation, and {moved} nearest another class"
    return Effect(words, changed)


def _of_the_columns(trial: Trial) -> Effect:
    best, correlations = _best_scores(trial.problem)
    Z = _scores(trial)
    ties = abs(correlations[:, None] - correlations[: Z.shape[1]]) <= TIE * correlations[0]
    cosine = np.linalg.norm((best.T @ Z) * ties, axis=0).min(initial=1)
    degrees = math.degrees(math.acos(min(cosine, 1)))
    angle = f"{degrees:.0f} degrees" if degrees >= 2 else "under 2 degrees"
    words = f"a column of transform is turned by {angle}, which shows in plots and n_components"
    return Effect(words, 0.0)


def _of_probabilities(claim: Claim, trial: Trial, judgement: Judgement) -> Effect:
    problem, settings = trial.problem, classifiers.settings(trial)
    words = judgement.note.partition(" from ")[0]
    if problem.enclosed:
        return Effect(words)
    X = problem.floats[:: math.ceil(problem.n / MOST_PREDICTIONS)]
    predicted, changed = classifiers.predictions(trial, X), 1.0
    with mp.workprec(gaussian_readings.BITS + gaussian_readings.LIMIT_BITS):
        # The kindest estimate of the covariance counts, as in the check.
        for reading in exact_values.POSTERIORS[claim](problem, settings):
            logs = log_posterior(*reading.model.terms(exact.rational(X)), settings.priors)
            is_wrong = logs.max(axis=1) - logs[np.arange(len(X)), predicted] > TIE
            if not (changed := min(changed, float(is_wrong.mean()))):
                return Effect(f"{words}, and no prediction on the training data changes", 0.0)
    return Effect(f"{words}, and {percent(changed)} of the predictions change", changed)


def _centred(problem: Problem) -> tuple[Floats, Floats]:
    """Return the centred samples with each feature in its own unit, and those units."""
    H = problem.floats / 2 - problem.floats[0] / 2
    units = abs(H).max(axis=0)
    H = H / np.where(units > 0, units, 1)
    return H - H.mean(axis=0), units


def _scores(trial: Trial) -> Floats:
    """Return the projected samples, in columns of length 1 or 0."""
    H, units = _centred(trial.problem)
    G = trial.G[:, : trial.problem.ranks.between]
    Z = _by_columns(H @ (_by_columns(units[:, None]) * _by_columns(G)))
    return Z / np.maximum(np.linalg.norm(Z, axis=0), 1)


def _by_columns(A: Floats) -> Floats:
    largest = abs(A).max(axis=0)
    return A / np.where(largest > 0, largest, 1)


def _best_scores(problem: Problem) -> tuple[Floats, Floats]:
    """Return the right projection in orthonormal columns, and their canonical correlations."""

    def solve() -> tuple[Floats, Floats]:
        ranks = problem.ranks
        U = np.linalg.svd(_centred(problem)[0], full_matrices=False)[0][:, : ranks.total]
        V, correlations, _ = np.linalg.svd(U.T @ _indicators(problem), full_matrices=False)
        return U @ V[:, : ranks.between], correlations[: ranks.between]

    return problem.once("best scores in float64", solve)


def _indicators(problem: Problem) -> Floats:
    return np.eye(problem.k)[problem.codes] / np.sqrt(problem.counts)


def _distances(Z: Floats, problem: Problem) -> Floats:
    """Return each sample's squared distance from each class mean."""
    means = _indicators(problem).T @ Z / np.sqrt(problem.counts)[:, None]
    return (Z**2).sum(axis=1)[:, None] - 2 * Z @ means.T + (means**2).sum(axis=1)
