"""The cases with their exact answers and allowances, as JSON."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.auditing.cases import Case
from reference.auditing.targets import TargetError
from reference.auditing.targets.matrices import Computed
from reference.auditing.vectors import FORMAT_VERSION, VECTORS
from reference.checks.judging.verdicts import Verdict, judge
from reference.constructions.olda import olda
from reference.constructions.ulda import ulda
from reference.files import DataError
from reference.problems.problem import Problem
from reference.trials.trial import Trial
from spec import Claim, Contract, usage
from spec.chapters import estimator, invariance
from spec.chapters.olda import ORTHONORMAL
from spec.chapters.optimality import SUBSPACE
from spec.tolerances import THRESHOLD, WIDEST_DECISIVE_BOUND

DIGITS = 20
NEED_THE_PROGRAM = (
    estimator.KEEPS_INPUT,
    estimator.PROJECTS,
    estimator.NEAREST_MEAN,
    *invariance.ALL,
    *(claim for claim in usage.OF_A_PROJECTION if claim is not estimator.EVERYDAY),
)


def claims_of_a_matrix(contract: Contract) -> list[Claim]:
    """Return the claims that G and its eigenvalues decide."""
    if SUBSPACE not in contract.claims:
        raise TargetError(
            f"The contract {contract.name} needs the running implementation. For a stored "
            "matrix, choose one such as fisher, ulda or olda."
        )
    return [claim for claim in contract.claims if claim not in NEED_THE_PROGRAM]


def digest(X: Floats) -> str:
    return hashlib.sha256(X.astype("<f8").tobytes()).hexdigest()


def document(contract: Contract, cases: Iterable[Case]) -> str:
    """Return the text of a vectors file, with one line a case."""
    claims = claims_of_a_matrix(contract)
    head = {
        "format": VECTORS,
        "format_version": FORMAT_VERSION,
        "contract": contract.name,
        "threshold": THRESHOLD,
        "claims": {
            claim.id: {"statement": claim.statement, "error": claim.tolerance.error}
            for claim in claims
        },
    }
    lines = [json.dumps(_case(case, contract, claims), allow_nan=False) for case in cases]
    opening = json.dumps(head, indent=1).removesuffix("\n}")
    return f'{opening},\n "cases": [\n' + ",\n".join(lines) + "\n]}\n"


def _case(case: Case, contract: Contract, claims: list[Claim]) -> dict[str, Any]:
    problem = case.problem
    if not problem.ranks.between:
        raise DataError(f"In {case.name}, all classes have the same mean: there is no answer.")
    answer = (olda if ORTHONORMAL in contract.claims else ulda)(problem.floats, problem.y, DIGITS)
    G, eigenvalues = answer.scalings.astype(float), answer.eigenvalues.astype(float)
    if not np.isfinite(G).all():
        raise DataError(f"In {case.name}, the projection matrix overflows float64.")
    trial = Trial(lambda: Computed(problem.floats, problem.y, G, eigenvalues), problem)
    judged = {claim.id: judge(claim, trial, contract) for claim in claims}
    if any(each.verdict is Verdict.FAIL for each in judged.values()):
        raise TargetError(
            f"There are no vectors for {contract.name}: their expected G is ULDA's or OLDA's. "
            "Choose fisher, ulda or olda, or use lda-oracle check."
        )
    return {
        "id": case.name,
        "flags": _flags(problem),
        "X": problem.floats.tolist(),
        "sha256": digest(problem.floats),
        "y": problem.codes.tolist(),
        "expected": {
            "ranks": vars(problem.ranks),
            "criterion": float(problem.optimum),
            "eigenvalues": eigenvalues.tolist(),
            "G": G.tolist(),
        },
        "tolerances": {
            name: _allowance(each.allowed)
            for name, each in judged.items()
            if each.verdict is not Verdict.NOT_APPLICABLE
        },
    }


def _allowance(allowed: float | None) -> float | None:
    if allowed is None:
        return 0
    return allowed if allowed <= WIDEST_DECISIVE_BOUND else None


def _flags(problem: Problem) -> list[str]:
    """Name what makes a case hard, so that a pattern of failures points to its cause."""
    ranks, largest = problem.ranks, np.abs(problem.floats).max()
    flags = {
        "unbalanced": min(problem.counts) < max(problem.counts),
        "singular-total": ranks.total < problem.m,
        "singular-within": ranks.within < ranks.total,
        "few-directions": ranks.between < problem.k - 1,
        "tied-eigenvalues": problem.pencil.distinct < problem.pencil.rank,
        "ill-conditioned": problem.condition.normwise > 1e5,
        "extreme-scale": not 1e-100 < largest < 1e100,
    }
    return [name for name, applies in flags.items() if applies]
