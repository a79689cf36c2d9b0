"""What known mistakes leave in G. Float64 will do here, since no verdict depends on it."""

from collections.abc import Iterator

import numpy as np

from reference.arithmetic import linalg
from reference.arithmetic.float_types import Floats
from reference.checks.diagonalization import scale_of
from reference.constructions.directions import unit_columns
from reference.trials.trial import Trial
from spec.tolerances import FLOAT64_EPS

UNWEIGHTED = "1"
MOST_PRINTED_DIGITS = 12
"""With more, a full-precision number has a fair chance of looking rounded."""
SAMPLE = 200


def significant_digits(G: Floats) -> tuple[int, str] | None:
    """Return how many digits G keeps, and that in words, if it went through a short format."""
    entries = G[G != 0][:SAMPLE]
    if entries.size < 2 or (entries == entries.round()).all():
        return None
    for digits in range(1, MOST_PRINTED_DIGITS + 1):
        if all(float(f"{entry:.{digits}g}") == entry for entry in entries):
            return digits, f"G is rounded to {digits} digits, and float64 needs 17"
    with np.errstate(over="ignore", under="ignore"):
        is_single = (entries.astype(np.float32) == entries).all()
    return (7, "G is in single precision") if is_single else None


def has_a_known_scale(trial: Trial) -> bool:
    return bool(scale_of(trial.scores))


def is_diagonal(trial: Trial) -> bool:
    """Whether G's columns are eigenvectors for the true S_b, in whatever order."""
    counts = np.array(trial.problem.counts, dtype=float)
    return _misfit(trial, counts, counts) < _tolerance(trial)


def other_class_weights(trial: Trial) -> str:
    """Name the weights of an S_b, not the true one, that G diagonalizes."""
    if _unit_scores(trial).shape[1] < 2 or is_diagonal(trial):
        return ""
    counts = np.array(trial.problem.counts, dtype=float)
    for name, weights in _wrong_weights(counts):
        if min(_misfit(trial, weights, each) for each in (counts, weights)) < _tolerance(trial):
            return name
    return ""


def misses_the_weakest_direction(trial: Trial) -> bool:
    """Whether the scores have no part along the data's smallest singular vector, and should."""

    def misses() -> bool:
        problem = trial.problem
        if not 1e3 < problem.condition.equilibrated < 1 / FLOAT64_EPS:
            return False
        H = problem.floats / np.abs(problem.floats).max()
        H -= H.mean(axis=0)
        H = H[:, H.any(axis=0)] / np.abs(H[:, H.any(axis=0)]).max(axis=0)
        weakest = np.linalg.svd(H, full_matrices=False)[0][:, : problem.ranks.total][:, -1]
        separation = np.bincount(problem.codes, weakest) / np.sqrt(problem.counts)
        used = np.linalg.norm(weakest @ _unit_scores(trial))
        return bool(used < 1e-2 * np.linalg.norm(separation))

    return trial.once("weakest direction", misses)


def _wrong_weights(counts: Floats) -> Iterator[tuple[str, Floats]]:
    yield UNWEIGHTED, np.ones(len(counts))
    yield "the size of the next one", np.append(counts[1:], 0)
    yield "a size from the list sorted by frequency, not its own", np.sort(counts)[::-1]
    yield "its size less one", counts - 1
    yield "the square of its size", counts**2


def _misfit(trial: Trial, weights: Floats, centre_weights: Floats) -> float:
    """Return how far the S_b with these weights, and S_w or S_t, are from diagonal under G."""
    Z, codes = _unit_scores(trial), trial.problem.codes
    means = np.array([Z[codes == code].mean(axis=0) for code in range(trial.problem.k)])
    if not weights.any() or not centre_weights.any():
        return np.inf
    offsets = means - np.average(means, axis=0, weights=centre_weights)
    between = offsets.T * (weights * len(Z) / weights.sum()) @ offsets
    within = (Z - means[codes]).T @ (Z - means[codes])
    scale = between.diagonal().max(initial=0) or 1
    off_diagonal = 1 - np.eye(Z.shape[1])
    misfits = [(abs(S) * off_diagonal).max(initial=0) for S in (between / scale, within, Z.T @ Z)]
    return float(max(misfits[0], min(misfits[1:])))


def _tolerance(trial: Trial) -> float:
    return min(max(1e-8, 100 * FLOAT64_EPS * trial.problem.condition.normwise), 1e-4)


def _unit_scores(trial: Trial) -> Floats:
    def compute() -> Floats:
        Z = linalg.rounded(trial.scores.first(trial.problem.ranks.between).Z)
        return unit_columns(Z).astype(float)

    return trial.once("unit scores", compute)
