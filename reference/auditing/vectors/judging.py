"""Judging results that were computed elsewhere from a vectors file.

Only the inputs are read from the vectors. The answers are worked out again, exactly.
"""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from reference.arithmetic.float_types import DOUBLE, Floats, Precision
from reference.auditing.cases import built_in, route_of
from reference.auditing.report import Report
from reference.auditing.run import run_trials
from reference.auditing.targets import Target, find_contract
from reference.auditing.targets.matrices import Computed
from reference.auditing.vectors import FORMAT_VERSION, RESULTS, VECTORS
from reference.auditing.vectors.writing import claims_of_a_matrix, digest
from reference.files import DataError, limits
from reference.files.encoding import decode
from reference.problems.problem import Problem
from reference.trials.measurement import NoAnswer, Refused
from reference.trials.trial import Trial
from spec import CLAIMS
from spec.model import EDITION

OUTCOMES = ("G", "refused", "error")
BLANKS: tuple[list[Any], ...] = ([None], [None, "", False, [], {}])
"""The second are tried last, since an empty G is an answer where no direction separates."""


def judge_results(
    vectors_path: Path, results_path: Path, edition: int = EDITION, precision: Precision = DOUBLE
) -> Report:
    """Judge by the given edition or, if that is earlier, by the one of the vectors' claims."""
    vectors, results = _read(vectors_path, VECTORS), _read(results_path, RESULTS)
    cases, answers = (
        _by_id(vectors, "cases", vectors_path),
        _by_id(results, "results", results_path),
    )
    answers = {name: _without_blanks(answer) for name, answer in answers.items()}
    for name, answer in answers.items():
        if name not in cases:
            raise DataError(f"Cannot use {results_path}: {vectors_path} has no case {name!r}.")
        if sum(key in answer for key in OUTCOMES) != 1:
            raise DataError(
                f"Cannot use {results_path}: the result for {name!r} must have one of G, refused "
                "and error."
            )
    listed = vectors["claims"] if isinstance(vectors.get("claims"), dict) else ()
    own = max((CLAIMS[each].edition for each in listed if each in CLAIMS), default=1)
    contract = find_contract(str(vectors.get("contract")), min(own, edition))
    later = {case.name for case in built_in() if case.edition > edition} if own > edition else ()
    name = str(results.get("implementation", results_path.name))

    def trials() -> Iterator[tuple[str, Trial]]:
        for case, stored in ((name, each) for name, each in cases.items() if name not in later):
            problem, answer = _problem(stored, vectors_path), answers.get(case, {})
            outcome, eigenvalues = _outcome(answer), answer.get("eigenvalues")
            make = partial(Computed, problem.floats, problem.y, outcome, eigenvalues)
            yield case, Trial(make, problem, precision)

    target = Target(name, name, str(results.get("version", "")), object, can_refit=False)
    return run_trials(target, contract, trials(), claims_of_a_matrix(contract), explain=True)


def _read(path: Path, kind: str) -> dict[str, Any]:
    try:
        limits.require_bytes(path.stat().st_size)
        document = json.loads(decode(path.read_bytes()))
        if not isinstance(document, dict) or document.get("format") != kind:
            raise ValueError(f'it must be an object with "format": "{kind}"')
        version = document.get("format_version")
        if type(version) not in (int, float) or version < 1:  # type: ignore[operator]
            raise ValueError(f'it needs "format_version": {FORMAT_VERSION}')
        if document["format_version"] > FORMAT_VERSION:
            raise ValueError(f"it has format {version}, which needs a later lda-oracle. Upgrade")
    except (ValueError, RecursionError) as error:
        raise DataError(f"Cannot use {path}: {error}.") from error
    return document


def _by_id(document: dict[str, Any], key: str, path: Path) -> dict[str, dict[str, Any]]:
    listed, found = document.get(key), {}
    if not isinstance(listed, list) or not listed:
        raise DataError(f"Cannot use {path}: {key!r} must be a list with at least one entry.")
    for number, entry in enumerate(listed, start=1):
        if not isinstance(entry, dict) or not isinstance(entry.get("id"), str):
            raise DataError(f"Cannot use {path}: entry {number} of {key!r} has no id.")
        if entry["id"] in found:
            raise DataError(f"Cannot use {path}: {entry['id']!r} is in it twice.")
        found[entry["id"]] = entry
    return found


def _without_blanks(answer: dict[str, Any]) -> dict[str, Any]:
    """Many languages write every field of a record, and null or nothing in the unused ones."""
    for blanks in BLANKS:
        filled = [key for key in OUTCOMES if answer.get(key) not in blanks]
        if len(filled) == 1:
            return {key: answer[key] for key in answer if key in filled or key not in OUTCOMES}
    return answer


def _problem(case: dict[str, Any], path: Path) -> Problem:
    try:
        X = np.array(case["X"], dtype=np.float64)
        if digest(X) != case["sha256"]:
            raise ValueError("X does not match its sha256; was the file written again, rounded?")
        limits.require_shape(*X.shape)
        problem = Problem(X, case["y"], enclose=route_of(case["id"]))
        limits.require_classes(problem.k)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise DataError(f"Cannot use {path}: case {case['id']!r} is damaged: {error}") from error
    return problem


def _outcome(answer: dict[str, Any]) -> Floats | Refused | NoAnswer:
    if "refused" in answer:
        return Refused(str(answer["refused"]))
    if "G" not in answer:
        # Leaving a case out must not be a way to pass it.
        return NoAnswer(str(answer.get("error", "there is no result for this case")))
    try:
        return np.array(answer["G"], dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return NoAnswer("G is not a matrix of real numbers")
