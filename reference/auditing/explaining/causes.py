"""The likely cause of a failure. A cause is a hint, and never changes a verdict.

Some causes leave ``marks`` on G, and the others are found by ``experiments``.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reference.arithmetic.precision import Undecided, working
from reference.auditing.concerns import IGNORES_THE_NULL_SPACE
from reference.auditing.explaining import experiments, marks, remedies
from reference.auditing.report import Kind
from reference.checks.invariance import second_trial
from reference.checks.judging import latitude, null_space
from reference.checks.judging.verdicts import DIGITS, Judgement, Verdict, judge, weigh_trial
from reference.trials import classifiers
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.chapters import diagonalization, gaussian, invariance, olda, optimality, ulda
from spec.tolerances import FLOAT64_EPS

ILL_CONDITIONED = 1e3
GROSS = 1e-2
"""An error this large could come from anything."""


@dataclass(frozen=True)
class Cause:
    words: str = ""
    headline: str = ""
    """The same for someone who only calls fit, with what triggers it."""
    kind: Kind = Kind.FAULT


NULL_SPACE = Cause(null_space.DESIGN, IGNORES_THE_NULL_SPACE, Kind.DESIGN)
THRESHOLDED = Cause(
    "takes small variances for zero, by an absolute threshold or a rank threshold",
    "Takes very little variation for none, as in features that are tiny or nearly repeat others",
    Kind.DESIGN,
)
SQUARED = Cause(
    "accuracy falls with the square of the condition number",
    "Loses twice the digits that it must when features nearly repeat each other",
)
SINGULAR = Cause(
    "does not cope with a singular S_w",
    "Goes wrong when a feature, or a combination of features, does not vary within the classes",
)
ABSOLUTE = Cause(
    "depends on the scale of the data: an absolute threshold, overflow or underflow",
    "Goes wrong when the numbers are very small or very large",
)
CONSTANT = Cause(
    "does not cope with a constant feature",
    "Goes wrong when a feature has the same value in all samples",
)
OFFSET = Cause(
    "does not cope with an offset: uncentred sums of squares, or too low a rank threshold",
    "Goes wrong when the values are far from zero for their spread, as timestamps are",
)
UNITS = Cause(
    "depends on the units of the features",
    "Goes wrong when the features come in very different units",
)
UNBALANCED = Cause(
    "mishandles classes of unequal size", "Goes wrong when the classes differ in size"
)
OTHER_BASIS = Cause(
    "spans the right subspace, in another basis",
    "The columns of transform are mixtures of the right ones, which matters if you keep a few",
)
OTHER_ORDER = Cause(
    "finds the right directions, in another order",
    "The columns of transform come in the wrong order, which matters if you keep a few",
)
ROUNDING = Cause(
    "takes the rounding of float32 data for signal",
    "Fits the rounding errors of float32 data in which some features follow from others",
)
SHRUNK_BETWEEN = Cause(
    "with shrinkage, S_b is not that of the class means",
    "With shrinkage, explained_variance_ratio_ is wrong",
)
UNWEIGHTED = Cause(
    "S_b without class sizes",
    "Counts small classes as much as large ones when it chooses the columns of transform",
    Kind.CONVENTION,
)
MISWEIGHTED = "Gives the classes the wrong weights, which turns the columns of transform"
SHORT_NUMBERS = "Its results keep fewer digits than float64 has, on any data"
OTHER_CONVENTION = "Scales, signs or picks its directions by another rule than the contract's"

OWN_CAUSES = {
    gaussian.ACCEPTS: ABSOLUTE,
    gaussian.QUADRATIC_ACCEPTS: ABSOLUTE,
    gaussian.SEPARATING_FEATURE: Cause(
        "ignores a feature without within-class scatter",
        "Ignores a feature that gives the class away, if it is constant within each class",
    ),
}
"""The claims that can fail in one way only."""
OF_USAGE = {
    "calls": Cause(
        "its methods, attributes or fits disagree with each other",
        "Its methods and attributes contradict each other",
    ),
    "input": Cause(
        "depends on the form of the input",
        "Gives other results when the same data comes in another type or layout",
    ),
    "options": Cause("an option does not do what it says", "An option does not do what it says"),
}
EXPERIMENTS = {
    experiments.rescaled: ABSOLUTE,
    experiments.without_constants: CONSTANT,
    experiments.centred: OFFSET,
    experiments.in_like_units: UNITS,
}
CONVENTIONS = {
    diagonalization.SIGNS: "another rule for the signs",
    diagonalization.LEAST_NORM: "G has a part in the null space of S_t",
    diagonalization.SHORTEST_FIRST: "another basis for equal eigenvalues",
    ulda.COLUMNS: "keeps columns beyond rank(S_b)",
    ulda.DIVISOR: "another scale for the columns",
    ulda.UNIT_VARIANCE: "another scale for the columns",
    olda.NESTED: "another orthonormal basis",
}
OF_ANY_METHOD = ("estimator.", "optimality.", "diagonalization.", "invariance.")
SCALES = (ulda.DIVISOR, ulda.UNIT_VARIANCE)
OF_THE_COVARIANCE = (gaussian.POSTERIOR, gaussian.GIVEN_PRIORS, gaussian.EXPLAINED_VARIANCE)
OF_THE_DIRECTIONS = (
    *optimality.SOLUTION,
    diagonalization.LEADING_DIRECTIONS,
    diagonalization.EIGENVALUES,
    ulda.UNCORRELATED,
    olda.NESTED,
)


def was_stopped(judgement: Judgement) -> bool:
    """Whether the target hung or died, which is too slow to try again."""
    return any(words in judgement.note for words in ("no answer within", "ended its process"))


def diagnose(claim: Claim, trial: Trial, contract: Contract, judgement: Judgement) -> Cause:
    """Return the likely cause of a failed claim."""
    if was_stopped(judgement):
        return Cause()
    cause = _diagnose(claim, trial, contract, judgement)
    if claim in remedies.OF_REFUSALS:
        is_of_size = cause in (ABSOLUTE, UNITS, Cause())
    else:  # A crash is nobody's choice.
        is_of_size = cause in (ABSOLUTE, UNITS) and judgement.error != np.inf
    return THRESHOLDED if is_of_size and remedies.lower_threshold(claim, trial, contract) else cause


def _diagnose(claim: Claim, trial: Trial, contract: Contract, judgement: Judgement) -> Cause:
    def is_cured_by(change: experiments.Change) -> bool:
        other = experiments.tried(trial, change)
        return other is not None and _holds(claim, other, contract)

    if claim in OWN_CAUSES:
        return OWN_CAUSES[claim]
    if trial.problem.is_rounded and _leans_on_rounding(trial):
        return ROUNDING
    if (chapter := claim.id.partition(".")[0]) in OF_USAGE:
        return CONSTANT if is_cured_by(experiments.without_constants) else OF_USAGE[chapter]
    if claim is gaussian.EXPLAINED_VARIANCE and classifiers.settings(trial).shrinkage:
        return SHRUNK_BETWEEN
    # The marks are on G, which a target may not have.
    with suppress(NoAnswer, NotApplicable, Refused, Undecided), working(DIGITS):
        if claim in OF_THE_COVARIANCE and _is_thresholded(trial):
            return THRESHOLDED
        if optimality.SUBSPACE in contract.claims and (
            cause := _from_marks(claim, trial, contract, judgement)
        ):
            return cause
    for change, cause in EXPERIMENTS.items():
        if is_cured_by(change):
            return cause
    error, condition = judgement.error or 0.0, judgement.condition or 1.0
    is_measured = judgement.allowed is not None and error < np.inf
    is_of_span = claim in (*OF_THE_DIRECTIONS, *invariance.ALL)
    # An error at the edge of its allowance can go by luck.
    is_clear = is_measured and error > min(GROSS, (judgement.allowed or 0) / GROSS)
    if is_clear and not is_of_span and is_cured_by(experiments.balanced):
        return UNBALANCED
    fits_square = condition > ILL_CONDITIONED and error <= (judgement.allowed or 0) * condition
    if fits_square and ((is_of_span and error < GROSS) or is_cured_by(experiments.whitened)):
        return SQUARED
    is_singular = trial.problem.ranks.within < trial.problem.m
    # That experiment changes so much that a method's own claims can hold for other reasons.
    if is_singular and claim.id.startswith(OF_ANY_METHOD) and is_cured_by(experiments.regular):
        return SINGULAR
    if claim is invariance.SCALE and is_measured:
        return ABSOLUTE
    if claim in OF_THE_DIRECTIONS and claim is not optimality.SUBSPACE:
        # Directions that are no solution at all fail here for the same reason.
        solution = judge(optimality.SUBSPACE, trial, contract)
        if solution.verdict is Verdict.FAIL:
            return diagnose(optimality.SUBSPACE, trial, contract, solution)
    return Cause()


def _from_marks(
    claim: Claim, trial: Trial, contract: Contract, judgement: Judgement
) -> Cause | None:
    error = judgement.error or 0.0
    if claim in CONVENTIONS and _holds(optimality.SUBSPACE, trial, contract):
        if claim is ulda.COLUMNS and trial.G.shape[1] < trial.problem.ranks.between:
            return None
        if claim not in SCALES or marks.has_a_known_scale(trial):
            return Cause(CONVENTIONS[claim], OTHER_CONVENTION, Kind.CONVENTION)
    digits = marks.significant_digits(trial.G)
    if digits and error <= 10.0 ** (2 - digits[0]) * (judgement.condition or 1) and error < GROSS:
        return Cause(digits[1], SHORT_NUMBERS)
    if claim not in (*OF_THE_DIRECTIONS, *invariance.ALL):
        return None
    # Where the contract allows that design, it is not what fails.
    if claim not in contract.open_on_singular_data and _is_by_design(trial):
        return NULL_SPACE
    is_of_order = claim in OF_THE_DIRECTIONS and claim not in optimality.SOLUTION
    if is_of_order and (weights := marks.other_class_weights(trial)):
        return _weights_cause(weights)
    trials = [trial]
    if claim in invariance.ALL and claim is not invariance.SCALE:
        trials.append(second_trial(claim, trial))
    if any(map(_is_thresholded, trials)):
        return THRESHOLDED
    # An iteration that stops early has a tolerance too, but leaves no eigenvectors.
    if marks.is_diagonal(trial) and remedies.lower_threshold(claim, trial, contract):
        return THRESHOLDED
    is_gross_basis = claim is diagonalization.LEADING_DIRECTIONS and error > np.sqrt(FLOAT64_EPS)
    if is_gross_basis and _holds(optimality.SUBSPACE, trial, contract):
        if marks.is_diagonal(trial):
            return OTHER_ORDER
        is_plain = (judgement.condition or 1) < ILL_CONDITIONED
        if is_plain and not experiments.constant_features(trial.problem).any():
            return OTHER_BASIS
    return None


def _is_by_design(trial: Trial) -> bool:
    """Whether G has the span of a named construction."""
    found = latitude.designs(optimality.SUBSPACE, trial, in_order=False)
    weighed = (weigh_trial(optimality.SUBSPACE, measurement, trial) for measurement, _ in found)
    return any(each.verdict is Verdict.PASS for each in weighed)


def _leans_on_rounding(trial: Trial) -> bool:
    """Whether G is far longer than any that keeps to the signal can be."""
    with suppress(NoAnswer, NotApplicable, Refused):
        spread = np.linalg.norm(trial.transformed - trial.transformed.mean(axis=0))
        longest = spread / float(trial.problem.extremes.smallest)
        return bool(np.linalg.norm(trial.G) > ILL_CONDITIONED * longest)
    return False


def _is_thresholded(trial: Trial) -> bool:
    # Noise can miss a direction too, but does not solve the problem that is left.
    return marks.misses_the_weakest_direction(trial) and marks.is_diagonal(trial)


def _weights_cause(weights: str) -> Cause:
    if weights == marks.UNWEIGHTED:
        return UNWEIGHTED
    return Cause(f"S_b weights each class by {weights}", MISWEIGHTED)


def _holds(claim: Claim, trial: Trial, contract: Contract) -> bool:
    return judge(claim, trial, contract).verdict is Verdict.PASS
