"""Scripts that reproduce a failure with NumPy and the target alone.

Labels, names and messages from outside enter a script only as Python literals.

A script ends in an error while the failure is there. It looks for a module of the user's in the
current folder, and in that of the audit.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

from reference.arithmetic.float_types import DOUBLE
from reference.arithmetic.precision import working
from reference.auditing.explaining import exact_values, measures, plain_calls, sources
from reference.auditing.explaining.causes import was_stopped
from reference.auditing.explaining.transcript import PRELUDE, Transcript, Unwritable, literal
from reference.auditing.formats import wording
from reference.auditing.targets import Target
from reference.checks.judging.verdicts import DIGITS, NEAR, Judgement, Verdict, judge
from reference.problems.problem import Problem
from reference.trials import gaussian_readings
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.chapters import (
    calls,
    diagonalization,
    estimator,
    gaussian,
    invariance,
    olda,
    optimality,
    ulda,
)

MOST_ENTRIES = 20_000
"""Nobody pastes more."""

MEASURES: dict[Claim, Callable[..., Any]] = {
    estimator.ANSWERS: measures.answers,
    estimator.ACCEPTS: measures.accepts,
    estimator.KEEPS_INPUT: measures.keeps_input,
    optimality.CRITERION: measures.criterion,
    optimality.SUBSPACE: measures.subspace,
    diagonalization.LEADING_DIRECTIONS: measures.leading_directions,
    ulda.UNCORRELATED: measures.uncorrelated,
    ulda.UNIT_VARIANCE: measures.unit_variance,
    ulda.DIVISOR: measures.divisor_n,
    olda.ORTHONORMAL: measures.orthonormal,
    **dict.fromkeys(invariance.ALL, measures.same_span),
    calls.NEW_SAMPLES: measures.new_samples,
    gaussian.ACCEPTS: measures.accepts,
    gaussian.QUADRATIC_ACCEPTS: measures.accepts,
    gaussian.PRIORS: measures.priors,
    gaussian.SEPARATING_FEATURE: measures.separating_feature,
    **dict.fromkeys(exact_values.POSTERIORS, measures.posterior),
}
IMPORTS = {
    r"\bdeepcopy\(": "from copy import deepcopy",
    r"\bloads\(": "from pickle import dumps, loads",
    r"\bnp\.": "import numpy as np",
    r"(?<![\w.])(inf|nan)\b": "from numpy import inf, nan",
}


def reproduction(
    claim: Claim,
    target: Target,
    contract: Contract,
    problem: Problem,
    judgement: Judgement,
    headline: str,
) -> str:
    """Return a script that ends in an error as long as the failure is there."""
    if not target.source or problem.floats.size > MOST_ENTRIES:
        return ""
    try:
        path, trial = sources.search_path(target), target.trial(problem, contract)
        source = target.source
        parts: list[str]
        if short := plain_calls.script(claim, trial, judgement, source):
            source, *parts = short
        elif _is_measurable(claim, trial, judgement):
            parts = list(_measuring(claim, trial, judgement))
        else:
            parts = _replaying(claim, target, contract, problem, judgement)
    except Unwritable:
        return ""
    body = "\n\n\n".join(parts)
    heading = textwrap.indent(textwrap.fill(f"{claim.id}: {headline or claim.statement}", 96), "# ")
    imports = [line for pattern, line in IMPORTS.items() if re.search(pattern, body)]
    top = "\n".join([heading, *path, *imports, sources.for_script(source, body)])
    return f"{top}\n\n{body}\n" if body else ""


def _is_measurable(claim: Claim, trial: Trial, judgement: Judgement) -> bool:
    """The measures are for float64, and know nothing of the rules for singular data."""
    is_by_a_rule = judgement.note.startswith(NEAR) or any(
        f" from {rule}" in judgement.note for rule in gaussian_readings.RULES
    )
    return claim in MEASURES and trial.precision is DOUBLE and not is_by_a_rule


def _measuring(claim: Claim, trial: Trial, judgement: Judgement) -> Iterator[str]:
    measure, problem = MEASURES[claim], trial.problem
    yield from map(_without_annotations, _with_helpers(measure))
    values = exact_values.of(claim, trial)
    names = list(inspect.signature(measure).parameters)[1:]
    with working(DIGITS, problem.lost_digits):
        lines = [f"{name} = {literal(values[name]())}" for name in names]
    if exact := [i for i, name in enumerate(names) if name in exact_values.COMPUTED]:
        lines.insert(exact[0], "# From exact arithmetic, rounded once.")
    allowed = judgement.allowed or 0
    yield "\n".join(
        [
            *lines,
            "",
            f"error = {measure.__name__}(make, {', '.join(names)})",
            f"assert error <= {allowed:.3g}, f'the error is {{error:.3g}}, and float64 allows "
            f"{allowed:.3g}'",
        ]
    )


def _replaying(
    claim: Claim, target: Target, contract: Contract, problem: Problem, judgement: Judgement
) -> list[str]:
    transcript = Transcript(target.make)
    again = judge(claim, target.trial(problem, contract, transcript.make), contract)
    if again.verdict is not Verdict.FAIL or not transcript.is_complete:
        return []
    X = literal(problem.floats)
    lines = [f"X = {X}", *(line.replace(X, "X.copy()") for line in transcript.lines)]
    if was_stopped(judgement):
        # The last call does not return, so there is nothing to compare it with.
        return [PRELUDE, "\n".join(lines)]
    verdict = f"the oracle rejected these results: {wording.measured(again)}"
    return [PRELUDE, "\n".join([*lines, f"assert not all(unchanged), {verdict!a}"])]


def _with_helpers(function: Callable[..., Any]) -> list[str]:
    """Return the source of a measure, after that of the functions that it calls."""
    source = inspect.getsource(function).rstrip()
    called = dict.fromkeys(re.findall(r"(?<![\w.])(\w+)\(", source))
    helpers = [vars(measures)[name] for name in called if name in vars(measures)]
    sources = (
        each for helper in helpers if helper is not function for each in _with_helpers(helper)
    )
    return [*dict.fromkeys(sources), source]


def _without_annotations(source: str) -> str:
    return source.replace(": Any", "").replace(" -> Any", "")
