"""Scripts for faults that a few calls show. Each call is tried before it is written down."""

from contextlib import suppress

import numpy as np

from reference.arithmetic.float_types import DOUBLE, SINGLE
from reference.auditing.explaining import sources
from reference.auditing.explaining.causes import was_stopped
from reference.auditing.explaining.effects import FEATURE_NAMES
from reference.auditing.explaining.remedies import OF_REFUSALS
from reference.auditing.explaining.transcript import literal
from reference.checks.judging.verdicts import Judgement
from reference.trials import outputs
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import calls, estimator, gaussian, inputs

OF_ANSWERS = (estimator.ANSWERS, gaussian.ANSWERS, *OF_REFUSALS)
GROSS = 1e-3
"""Only a difference this large is shown without the check's own bound."""

FIT = "model = make()\nmodel.fit(X, y)"
IS_REAL = "assert (np.isfinite(result) & np.isreal(result)).all(), result"
NAMES_EACH_COLUMN = """\
names, columns = list(model.get_feature_names_out()), model.transform(X).shape[1]
assert len(names) == len(set(names)) == columns, (names, columns)"""
ALONE = """\
alone, together = (np.asarray(model.{method}(A)) for A in (batch[[{row}]], batch))
difference = abs(alone - together[{row}]).max() / abs(together).max()
assert difference <= {most}, (alone, together[{row}])"""
IN_SINGLE = """\
other = make()
other.fit(X.astype(np.float32), y)
double, single = model.predict_proba(sample), other.predict_proba(sample.astype(np.float32))
assert abs(double - single).max() <= {most}, (double, single)"""


def script(claim: Claim, trial: Trial, judgement: Judgement, source: str) -> tuple[str, str] | None:
    """Return the target's source and the data with the calls, if a few calls show the failure."""
    X = trial.problem.floats.astype(trial.precision.name)
    data, direct = f"X = {literal(X)}\ny = {literal(trial.problem.y)}", sources.direct_call(source)
    if claim in OF_ANSWERS and judgement.note.startswith("fit "):
        source, call = direct or (source, "make().fit(X, y)")
        return source, f"{data}\n{call}"
    if direct or was_stopped(judgement):
        return None
    with suppress(NoAnswer, NotApplicable, Refused):
        if lines := _after_the_fit(claim, trial, judgement.note):
            return source, f"{data}\n{FIT}\n{lines}"
    return None


def _after_the_fit(claim: Claim, trial: Trial, note: str) -> str:
    named = [each for each in ("transform", "predict_proba") if each in note.split()]
    if claim in OF_ANSWERS and named:
        return _no_answer(trial, named[0])
    if claim is calls.SHAPES and FEATURE_NAMES in note:
        return NAMES_EACH_COLUMN
    if claim is calls.ONE_ROW and named and trial.precision is DOUBLE:
        return _one_row(trial, named[0])
    if claim is inputs.SINGLE and trial.offers("predict_proba"):
        return _in_single(trial)
    return ""


def _no_answer(trial: Trial, method: str) -> str:
    call = f"result = model.{method}(X)"
    try:
        result = np.asarray(trial.apply(method, trial.problem.floats.copy()))
    except (NoAnswer, Refused):
        return call
    is_unreal = result.dtype.kind in "fc" and not (np.isfinite(result) & np.isreal(result)).all()
    return f"{call}\n{IS_REAL}" if is_unreal else ""


def _one_row(trial: Trial, method: str) -> str:
    X = trial.problem.floats
    for batch in (X, outputs.new_samples(trial.problem)):
        together = outputs.at(trial, method, batch)
        for row in (0, -1):
            alone = outputs.at(trial, method, batch[[row]])
            is_like = alone.shape[1:] == together.shape[1:]
            if is_like and abs(alone - together[row]).max() > GROSS * abs(together).max():
                lines = ALONE.format(method=method, row=row, most=GROSS / 10)
                return f"batch = {'X' if batch is X else literal(batch)}\n{lines}"
    return ""


def _in_single(trial: Trial) -> str:
    """Show the sample, well inside its class, whose probabilities move most."""
    both = trial, trial.in_precision(SINGLE)
    double, single = (outputs.on_both(each, "predict_proba") for each in both)
    row = np.argmax(abs(double - single).max(axis=1) * outputs.are_clear(trial))
    sample = np.vstack([trial.problem.floats, outputs.new_samples(trial.problem)])[[row]]
    double, single = (outputs.at(each, "predict_proba", sample) for each in both)
    if abs(double - single).max() <= outputs.MARGIN:
        return ""
    return f"sample = {literal(sample)}\n{IN_SINGLE.format(most=outputs.MARGIN)}"
