"""Options of the target that remove a failure. Each is tried, and none changes what is promised.

They are a lower threshold, another solver and each flag flipped: one at a time, and only on the
data that failed.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from reference.auditing.explaining import experiments
from reference.checks.judging.verdicts import Verdict, judge
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.chapters import estimator, gaussian

Setting = tuple[str, Any]

THRESHOLD_NAME = re.compile(r"(.*_)?([ar]?tol|tolerance|threshold|cutoff|rcond|eps)")
LOW = 1e-12
OF_REFUSALS = (estimator.ACCEPTS, estimator.EVERYDAY, gaussian.ACCEPTS, gaussian.QUADRATIC_ACCEPTS)
"""Only for these is a threshold of zero tried. Elsewhere it would let rounding in as signal."""
SOLVERS = ("svd", "eigen", "lsqr")
MOST_FEATURES = 200
"""Another solver may form features x features matrices."""
MOST_SETTINGS = 8


def remedy(claim: Claim, trial: Trial, contract: Contract) -> str:
    """Return the first setting under which a failed claim passes, as ``name=value``."""
    return _first_cure(chain(_thresholds(claim, trial), _switches(trial)), claim, trial, contract)


def lower_threshold(claim: Claim, trial: Trial, contract: Contract) -> str:
    return _first_cure(_thresholds(claim, trial), claim, trial, contract)


def _thresholds(claim: Claim, trial: Trial) -> Iterator[Setting]:
    lows = (LOW, 0.0) if claim in OF_REFUSALS else (LOW,)
    for name, value in trial.options.items():
        if isinstance(value, float) and THRESHOLD_NAME.fullmatch(str(name)):
            yield from ((name, low) for low in lows if low < value)


def _switches(trial: Trial) -> Iterator[Setting]:
    for name, value in trial.options.items() if trial.problem.m <= MOST_FEATURES else ():
        if isinstance(value, str) and value in SOLVERS:
            yield from ((name, other) for other in SOLVERS if other != value)
        elif isinstance(value, bool) and name != "verbose":
            yield name, not value


def _first_cure(settings: Iterable[Setting], claim: Claim, trial: Trial, contract: Contract) -> str:
    def verdict(each: Claim, tried: Trial) -> Verdict:
        return judge(each, tried, contract).verdict

    if trial.problem.floats.size > experiments.LARGEST:
        return ""
    for name, value in islice(settings, MOST_SETTINGS):
        other = trial.once(("remedy", name, value), partial(trial.with_options, **{name: value}))
        # A wrong answer in place of a crash is no cure, and nor is no answer.
        if verdict(claim, other) is Verdict.PASS and all(
            verdict(each, other) in (Verdict.PASS, Verdict.UNDECIDED, verdict(each, trial))
            for each in contract.central
        ):
            return f"{name}={value!r}"
    return ""
