"""Checks of the chapter on costs for pairs of classes."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
from flint import fmpq
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.checks.eigenvectors import misfit, under_a_convention
from reference.checks.measures import eigen_residual
from reference.checks.optimality import least_norm_solution_error
from reference.checks.ulda import whitening_error
from reference.constructions import pair_costs, scatter
from reference.problems.study import Study
from reference.trials import measurement, outputs
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial, real_array
from spec import Claim
from spec.chapters import pair_costs as claims

FREE = "with a cost of zero"


@checks(claims.EQUAL_COSTS)
def fisher_limit(study: Study) -> Measurement:
    problem = study.problem
    S_t, S_b, _ = scatter.exact_scatter(problem)
    equal = pair_costs.solved(problem, pair_costs.cost_matrix(problem, None))
    G, other = equal.scalings(problem), pair_costs.solved(problem, _costs(study)).scalings(problem)
    return Measurement(
        worst(
            eigen_residual(exact.pseudo_inverse(S_t) * S_b, G, equal.values),
            *(whitening_error(problem, each) for each in (G, other)),
            *(least_norm_solution_error(problem, each) for each in (G, other)),
        )
    )


@checks(claims.FURTHER_APART)
def further_apart(study: Study) -> Measurement:
    problem, costs, q = study.problem, _costs(study), study.problem.ranks.between
    d, (i, j) = study.random.randint(1, max(q - 1, 1)), study.random.sample(range(problem.k), 2)
    raised = costs.copy()
    raised[i, j] = raised[j, i] = costs[i, j] * study.random.randint(2, 64)
    before, after = (pair_costs.solved(problem, c) for c in (costs, raised))
    G, moved = before.scalings(problem), after.scalings(problem)[:, :d]
    means, shares = linalg.rounded(problem.centred_means), np.array(problem.counts, dtype=object)

    def term(G: Matrix, i: int, j: int) -> Real:
        weight = linalg.real(costs[i, j] * shares[i] * shares[j] / problem.n**2)
        return weight * linalg.norm((means[i] - means[j]) @ G) ** 2 / before.values[:d].sum()

    def criterion(G: Matrix) -> Real:
        return sum(term(G, *pair) for pair in combinations(range(problem.k), 2))

    rival = G @ study.orthonormal(q, d)
    loss = term(G[:, :d], i, j) - term(moved, i, j)
    return Measurement(worst(abs(criterion(G[:, :d]) - 1), criterion(rival) - 1, loss))


@checks(claims.DIRECTIONS)
def directions(trial: Trial) -> Measurement:
    return _against(claims.DIRECTIONS, trial, _reported(trial))


@checks(claims.GIVEN)
def given(trial: Trial) -> Measurement:
    if "costs" not in trial.options:
        raise NotApplicable("the estimator takes no costs")
    k, _ = trial.problem.k, trial.G
    # No two pairs cost the same, so no other order of three or more classes gives these costs.
    # They are no whole numbers, and lie on both sides of any likely clip.
    places = np.random.RandomState(0).permutation(k * (k - 1) // 2)
    costs = np.zeros((k, k))
    costs[np.triu_indices(k, 1)] = 0.375 + 300.25 * places**2
    costs += costs.T

    def measured(how: str, costs: Floats, **options: int) -> Measurement:
        other = trial.once(how, lambda: trial.with_options(costs=costs, **options))
        try:
            found = _against(claims.GIVEN, other, pair_costs.cost_matrix(trial.problem, costs))
        except (NoAnswer, Refused) as reason:
            if isinstance(reason, Refused) and how == FREE:
                raise
            return holds(False, f"{how}, {reason}")
        return replace(found, note=f"{how}, {found.note or 'the directions are not the costliest'}")

    found = [measured("with costs", costs)]
    if "n_components" in trial.options:
        found.append(measured("with costs and n_components=1", costs, n_components=1))
    if k > 2 and not trial.problem.is_spared:
        with suppress(Refused):
            found.append(measured(FREE, costs * (costs > 1)))
    return measurement.worst_of(found)


def _against(claim: Claim, trial: Trial, costs: Matrix) -> Measurement:
    problem, ranks, _ = trial.problem, trial.problem.ranks, trial.G
    means = problem.centred_means.tolist()
    if all(means[i] == means[j] for i, j in np.argwhere(costs != 0)):
        raise NotApplicable("the means of every pair that has a cost are equal")

    def measured(name: str) -> tuple[str, Measurement]:
        solve = partial(pair_costs.solved, problem, costs, by_within=name == "S_w")
        true = problem.once(("pair costs", name, mp.dps, *costs.ravel()), solve)
        # S_t also passes where the two agree, which shows no convention.
        return "denominator: S_w" * (name == "S_w"), misfit(trial, true)

    names = ["S_t", "S_w"] if ranks.within == ranks.total else ["S_t"]
    return under_a_convention(claim, trial, map(measured, names))


def _reported(trial: Trial) -> Matrix:
    problem, costs = trial.problem, trial.attribute("costs_")
    costs = trial.attribute("costs") if costs is None else costs
    try:
        if costs is not None:
            order = outputs.columns(trial)
            costs = real_array("costs", costs, (problem.k, problem.k))[np.ix_(order, order)]
        return pair_costs.cost_matrix(problem, costs)
    except (NoAnswer, ValueError) as reason:
        raise NotApplicable(f"the estimator's costs cannot be read: {reason}") from reason


def _costs(study: Study) -> Matrix:
    problem = study.problem
    drawn = exact.entries(study.integers(problem.k, problem.k))
    return pair_costs.cost_matrix(problem, drawn**4 + fmpq(1, 4))
