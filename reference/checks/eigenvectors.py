"""How far anyone's G is from the eigenvectors of two scatter matrices."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral

from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.checks.judging.verdicts import Verdict, weigh_trial
from reference.checks.measures import weighted_stray
from reference.constructions import forms
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import Claim


def misfit(trial: Trial, true: forms.Eigenvectors) -> Measurement:
    """Return the largest ``||(lambda_i - lambda_j) a_ij|| / lambda_1``, for eigenvalues up to 1.

    Each of the first rank(S_b) directions that is missing counts with its eigenvalue.
    """
    problem, values = trial.problem, true.values
    stretch = mp.sqrt(max(1, *linalg.rounded(true.scores.transpose() * true.scores).diagonal()))
    condition = problem.condition.times(stretch / mp.sqrt(values[0]))
    Z = trial.scores.first(len(values)).Z
    mapped = true.right(Z)
    T = Z.transpose() * mapped
    if not Z.ncols() or exact.rank(T) < Z.ncols():
        return Measurement(1, condition, "the columns of G are not independent")
    parts = linalg.rounded(true.scores.transpose() * mapped)
    # A tie's basis is free, but must be one: a repeated column leaves only noise when orthogonal.
    bases = parts / linalg.sqrt(linalg.rounded(T).diagonal()), parts @ forms.whitening(T)
    strays = [weighted_stray(values, j, a) for basis in bases for j, a in enumerate(basis.T)]
    asked = trial.options.get("n_components")
    missing = values[
        Z.ncols() : int(asked) if isinstance(asked, Integral) else problem.ranks.between
    ]
    return Measurement(worst(*strays, *(missing / values[0])), condition)


def under_a_convention(
    claim: Claim, trial: Trial, found: Iterable[tuple[str, Measurement]]
) -> Measurement:
    """Return the first measurement that passes, without asking for the rest; or the kindest."""
    others = []
    for convention, measurement in found:
        verdict = weigh_trial(claim, measurement, trial).verdict
        if verdict is Verdict.PASS:
            return replace(measurement, convention=convention)
        others.append((verdict is Verdict.FAIL, measurement.error, measurement))
    return min(others, key=lambda each: each[:2])[2]
