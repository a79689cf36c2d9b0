"""Checks of the ROLDA chapter's theorems."""

import numpy as np
from flint import fmpq
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.checks.optimality import solution_error
from reference.constructions import rolda
from reference.constructions.rolda_solutions import RoldaSolutions
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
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
    bound = _stated_bound(study.problem, solutions.regularization, more_columns=True)
    reported = _difference(solutions.bound(more_columns=True), bound)
    return Measurement(worst(distance - between, between - bound, reported))


@checks(claims.SMALLEST_BOUND)
def smallest_bound(study: Study) -> Measurement:
    solutions, parameters = _solutions(study, more_columns=False)
    distance = linalg.norm(solutions.member(*parameters) - solutions.matching(*parameters))
    bound = _stated_bound(study.problem, solutions.regularization, more_columns=False)
    return Measurement(worst(distance - bound, _difference(solutions.bound(), bound)))


@checks(claims.RULES)
def rules(study: Study) -> Measurement:
    problem, epsilon, errors = study.problem, _epsilon(study), []
    for more_columns in (False, True):
        solutions, parameters = _solutions(study, more_columns, epsilon)
        distance = linalg.norm(solutions.member(*parameters) - solutions.matching(*parameters))
        # The bound rises with lambda, so it is epsilon at one lambda alone.
        bound = _stated_bound(problem, solutions.regularization, more_columns=more_columns)
        errors += [distance - bound, bound and _difference(bound, linalg.real(epsilon))]
        if not solutions.regularization > 0:
            return holds(False, "lambda is not positive")
    return Measurement(worst(*errors))


@checks(claims.BY_GRAM)
def by_gram(study: Study) -> Measurement:
    epsilon = _epsilon(study)
    literal, _ = _solutions(study, False, epsilon)
    result = rolda.by_gram(study.problem, study.digits, epsilon)
    bound = _stated_bound(study.problem, literal.regularization, more_columns=False)
    return Measurement(
        worst(
            _difference(result.distance_bound, bound),
            abs(result.regularization / literal.regularization - 1),
            rolda.distance_to_span(result.scalings, literal.member()),
        )
    )


def _stated_bound(problem: Problem, ridge: Real, *, more_columns: bool) -> Real:
    """Return the right side of Wang 2012, equation 5.47 or 5.49, without the constructions.

    The norms come from her forms in H_w and the null space of H_b^T, after equation 5.52. No data
    comes near the bounds, so only a second reading of them can show a wrong term.
    """
    n, q = problem.n, problem.ranks.between
    H_w = problem.deviations.transpose()
    inside = exact.pseudo_inverse(problem.centred_means) * (problem.centred_means * H_w)
    inverse = exact.pseudo_inverse(H_w - inside)
    coupling = linalg.rounded(inside * inverse)
    rho_squared = n * linalg.svd(linalg.rounded(inverse))[1][0] ** 2
    eta_1, eta_2 = linalg.svd(coupling)[1][0], linalg.norm(coupling)
    if more_columns:
        above = rho_squared * (mp.sqrt(n - q) + eta_2)
        below = 1 - ridge * rho_squared * (1 + eta_1)
    else:
        above = rho_squared * eta_2
        below = 1 - ridge * rho_squared * eta_1
    return (1 + mp.sqrt(2)) * above / below * ridge if below > 0 else mp.inf


def _difference(found: Real, stated: Real) -> Real:
    return mp.zero if found == stated else abs(found - stated) / max(abs(found), abs(stated))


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
