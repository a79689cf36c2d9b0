"""Checks of the chapter on the nonparametric discriminant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import fmpq
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.eigenvectors import misfit, under_a_convention
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Verdict, weigh_trial
from reference.checks.measures import eigen_residual
from reference.checks.nonparametric_rounded import Rounded
from reference.checks.optimality import least_norm_solution_error
from reference.constructions import forms, nonparametric, pair_costs, scatter
from reference.constructions.nonparametric import EUCLIDEAN, TOTAL, WITHIN, Link
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials import measurement
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import nonparametric as claims
from spec.tolerances import THRESHOLD

MOST_SAMPLES, MOST_TERMS, HIGHEST_RANK = 1000, 10_000, 64
"""Beyond these, the exact distances and eigenproblem take minutes, and float64 stands in."""
MOST_ROUNDED = 10_000
LEVERAGE = 8
"""A change of S_n by e times S_w + S_n moves the eigenvalues by at most e each, and leaves a
residual of at most e. This allows for both, and for the change of the norms while e < 1/8."""


@checks(claims.FISHER_LIMIT)
def fisher_limit(study: Study) -> Measurement:
    problem, H, q = study.problem, study.problem.H, study.problem.ranks.between
    terms = list(nonparametric.links(problem, TOTAL, max(problem.counts), fmpq(0)))
    halves = np.array([fmpq(problem.n, count * (problem.k - 1)) for count in problem.counts])
    expected = forms.plus_within(problem, pair_costs.between(problem, halves[:, None] + halves))
    if 2 * nonparametric.between(problem, terms)(H) != expected(H):
        return holds(False, "2 S_n is not S_w + S_c")
    S_n = H.transpose() * expected(H) / (2 * problem.n)
    S_t, S_b, S_w = scatter.exact_scatter(problem)
    found = nonparametric.solved(problem, terms)
    G = found.scalings(problem)
    errors = [
        eigen_residual(exact.pseudo_inverse(S_w + S_n) * S_n, G, found.values),
        least_norm_solution_error(problem, G[:, :q]),
    ]
    if problem.k == 2 or len(set(problem.counts)) == 1:
        shares = problem.pencil.solved().eigenvalues
        errors.append(eigen_residual(exact.pseudo_inverse(S_t) * S_b, G[:, :q], shares))
    return Measurement(worst(*errors))


@checks(claims.DIRECTIONS)
def directions(trial: Trial) -> Measurement:
    return _against(
        claims.DIRECTIONS, trial, trial.attribute("n_neighbors"), trial.attribute("alpha")
    )


@checks(claims.GIVEN)
def given(trial: Trial) -> Measurement:
    if "n_neighbors" not in trial.options:
        raise NotApplicable("the estimator takes no n_neighbors")
    repeats.require_small(trial)
    problem, found, doubts = trial.problem, [], []
    beyond = min(problem.k + 1, problem.ranks.within)
    settings = (2, 0.75, beyond), (1, 6.0, None), (max(problem.counts), 0.0, None)
    for neighbours, alpha, count in settings:
        wanted = {"n_neighbors": neighbours, "alpha": alpha, "n_components": count}
        options = {name: x for name, x in wanted.items() if name in trial.options and x is not None}
        how = f"with {', '.join(f'{name}={x}' for name, x in options.items())}"
        other = trial.once(how, partial(trial.with_options, **options))
        try:
            result = _against(claims.GIVEN, other, neighbours, options.get("alpha"))
            found.append(replace(result, note=f"{how}, {result.note or 'the directions differ'}"))
        except (NoAnswer, Refused) as reason:
            if isinstance(reason, NoAnswer) or neighbours < min(problem.counts):
                return holds(False, f"{how}, {reason}")
        except (Undecided, NotApplicable) as reason:
            doubts.append(reason)
    if not found:
        raise doubts[0] if doubts else NotApplicable("it refuses classes this small")
    return measurement.worst_of(found)


@checks(claims.NULL_FIRST)
def null_first(trial: Trial) -> Measurement:
    problem = trial.problem
    count = problem.ranks.total - problem.ranks.within
    if not count or len(np.unique(problem.floats, axis=0)) < problem.n:
        raise NotApplicable("every direction has within-class scatter, or some samples are equal")
    scores = trial.scores.first(count)
    lack = scores.columns - exact.trace(exact.solve(scores.total, scores.between))
    return Measurement(linalg.real(lack), problem.condition)


def _against(claim: Claim, trial: Trial, n_neighbors: Any, alpha: Any) -> Measurement:
    problem, ranks = trial.problem, trial.problem.ranks
    try:
        neighbours, power = nonparametric.parameters(n_neighbors, 0 if alpha is None else alpha)
    except ValueError as reason:
        raise NotApplicable(f"the estimator's {reason}") from reason
    if problem.n > MOST_ROUNDED:
        raise Undecided(f"neighbours are judged on at most {MOST_ROUNDED:,} samples")
    is_large = problem.n > MOST_SAMPLES or problem.n * (problem.k - 1) > MOST_TERMS
    is_rounded = is_large or ranks.total > HIGHEST_RANK
    tried: list[tuple[Exact | Rounded, Measurement]] = []

    def measured() -> Iterator[tuple[str, Measurement]]:
        for metric in (TOTAL, EUCLIDEAN, WITHIN)[: 2 + (ranks.within == ranks.total)]:
            solution = _solution(problem, metric, neighbours, power, is_rounded=is_rounded)
            found, gain = misfit(trial, solution.true), 1 + linalg.real(power) * solution.reach
            tried.append((solution, replace(found, condition=found.condition.times(gain))))
            # The first also passes where the neighbours do not matter, which shows no convention.
            yield f"metric: {metric}" * (metric != TOTAL), tried[-1][1]

    best = under_a_convention(claim, trial, measured())
    if weigh_trial(claim, best, trial).verdict is Verdict.FAIL and not best.note:
        # Samples tie if rounding could change their order.
        blur = THRESHOLD * trial.unit * problem.condition.normwise
        for solution, found in tried:
            change = solution.change(linalg.rounded(solution.true.scores).astype(float), blur)
            if found.error <= LEVERAGE * change / float(solution.true.values[0]):
                raise Undecided("ties between neighbours, or a class of one, could explain it")
    return best


def _solution(
    problem: Problem, metric: str, neighbours: int, alpha: fmpq, *, is_rounded: bool
) -> "Exact | Rounded":
    def solve() -> Exact | Rounded:
        return (Rounded if is_rounded else Exact)(problem, metric, neighbours, alpha)

    return problem.once(("nonparametric", metric, neighbours, alpha, is_rounded, mp.dps), solve)


@dataclass(frozen=True)
class Exact:
    problem: Problem
    metric: str
    neighbours: int
    alpha: fmpq

    @cached_property
    def terms(self) -> list[Link]:
        return list(nonparametric.links(self.problem, self.metric, self.neighbours, self.alpha))

    @cached_property
    def true(self) -> forms.Eigenvectors:
        try:
            return nonparametric.solved(self.problem, self.terms)
        except ValueError as reason:
            raise NotApplicable("S_n is zero") from reason

    @property
    def reach(self) -> Any:
        """The largest distance from the mean, over the least that enters a weight."""
        _, longest = nonparametric.squared_distances(self.problem, self.metric)
        squares = (square for link in self.terms for square in link.radii if square)
        return mp.sqrt(mp.mpf(longest) / min(squares, default=longest))

    def change(self, Z: Floats, blur: float) -> float:
        """Return a bound on what the open choices can add to S_n, in the coordinates Z.

        Whichever neighbours are chosen, ``w d d^T`` is semidefinite, and d is no longer than the
        way to the farthest of them.
        """
        problem, total = self.problem, 0.0
        squares, longest = nonparametric.squared_distances(problem, self.metric)
        distances = np.sqrt((squares / longest).astype(float))
        for link in self.terms:
            way = distances[link.sample, link.members]
            last = way[link.count - 1]
            tied = abs(way - last) <= max(blur, last / nonparametric.TIE)
            rivals = link.members[tied]
            is_open = tied[link.count :].any() and squares[rivals[0], rivals].any()
            is_alone = self.alpha != 0 and problem.counts[problem.codes[link.sample]] == 1
            if is_open or is_alone:
                ways = np.square(Z[link.members[tied | (way < last)]] - Z[link.sample]).sum(axis=1)
                total += (1.0 if is_alone else float(link.weight)) * ways.max() / (problem.k - 1)
        return total
