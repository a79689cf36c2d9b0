"""Checks of the ROLDA chapter's theorems."""

import numpy as np
from flint import fmpq
from mpmath import mp

from reference import exact, linalg
from reference.checks import checks
from reference.checks.optimality import solution_error
from reference.constructions import ridge_rule, rolda
from reference.constructions.rolda_solutions import RoldaSolutions
from reference.linalg import Matrix
from reference.measurement import Measurement, holds, worst
from reference.study import Study
from spec.chapters import rolda as claims


@checks(claims.FAMILY)
def family(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    solutions, (W, W_22, W_32) = _solutions(study, more_columns=True)
    system = rolda.RidgeSystem(problem, exact.number(solutions.regularization))
    built = solutions.member(W, W_22, W_32)

    # The eigenvectors know nothing of the theorem's basis.
    basis = linalg.complete(system.canonical())
    other = (
        np.hstack([basis[:, :q], basis[:, q:] @ study.orthonormal(problem.m - q, len(W) - q)]) @ W
    )
    found = solutions.parameters(other)
    if found is None:
        return holds(False, "a solution was rejected")
    if any(solutions.parameters(G) is not None for G in (other * 2, basis[:, 1:q])):
        return holds(False, "a matrix that is no solution was accepted")
    return Measurement(
        worst(
            linalg.orthogonality_error(built),
            mp.sqrt(linalg.real(system.squared_sines(exact.rational(built)))),
            linalg.distance(solutions.member(found.W, found.W_22, found.W_32), other),
        )
    )


@checks(claims.MATCHING)
def matching(study: Study) -> Measurement:
    solutions, parameters = _solutions(study, more_columns=True)
    G = solutions.matching(*parameters)
    return Measurement(worst(linalg.orthogonality_error(G), solution_error(study.problem, G)))


@checks(claims.GENERAL_BOUND)
def general_bound(study: Study) -> Measurement:
    solutions, parameters = _solutions(study, more_columns=True)
    distance = linalg.norm(solutions.member(*parameters) - solutions.matching(*parameters))
    between = linalg.norm(solutions.V_lambda - solutions.V)
    return Measurement(worst(0, distance - between, between - solutions.bound(more_columns=True)))


@checks(claims.SMALLEST_BOUND)
def smallest_bound(study: Study) -> Measurement:
    solutions, parameters = _solutions(study, more_columns=False)
    distance = linalg.norm(solutions.member(*parameters) - solutions.matching(*parameters))
    return Measurement(worst(0, distance - solutions.bound()))


@checks(claims.RULES)
def rules(study: Study) -> Measurement:
    problem, epsilon, errors = study.problem, _epsilon(study), []
    for more_columns in (False, True):
        solutions, parameters = _solutions(study, more_columns, epsilon)
        distance = linalg.norm(solutions.member(*parameters) - solutions.matching(*parameters))
        bound = solutions.bound(more_columns=more_columns)
        has_no_rest = problem.ranks.total == problem.ranks.between
        degenerates = has_no_rest if more_columns else ridge_rule.is_degenerate(problem)
        errors += [
            distance - bound,
            bound if degenerates else abs(bound / linalg.real(epsilon) - 1),
        ]
    return Measurement(worst(*errors))


@checks(claims.BY_GRAM)
def by_gram(study: Study) -> Measurement:
    epsilon = _epsilon(study)
    literal, _ = _solutions(study, False, epsilon)
    result = rolda.by_gram(study.problem, study.digits, epsilon)
    return Measurement(
        worst(
            abs(result.regularization / literal.regularization - 1),
            rolda.distance_to_span(result.scalings, literal.member()),
        )
    )


def _epsilon(study: Study) -> fmpq:
    """Large ones take lambda to the edge of the theorems' preconditions."""
    return fmpq(2) ** study.random.randint(-20, 6)


def _solutions(
    study: Study, more_columns: bool, epsilon: fmpq | None = None
) -> tuple[RoldaSolutions, tuple[Matrix, Matrix, Matrix]]:
    """Return the family at the rule's lambda, and random parameters W, W_22 and W_32."""
    problem = study.problem
    m, t, q = problem.m, problem.ranks.total, problem.ranks.between
    solutions = RoldaSolutions(
        problem, study.digits, epsilon or _epsilon(study), None, more_columns
    )
    extra = study.random.randint(0, m - q) if more_columns else 0
    others = study.orthonormal(m - q, extra)
    W_22 = linalg.solve(solutions.V_lambda[q:, : t - q].T, others[: t - q])
    return solutions, (study.orthonormal(q + extra, q + extra), W_22, others[t - q :])
