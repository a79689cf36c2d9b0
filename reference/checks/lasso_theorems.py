"""Checks that the two iterations with an l1 penalty never lose ground."""

from itertools import islice, pairwise

from mpmath import mp

from reference.arithmetic import linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.constructions import lasso
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NotApplicable
from spec.chapters import lasso as claims

STEPS = 4


@checks(claims.FISHER_STEPS)
def fisher_steps(study: Study) -> Measurement:
    if lasso.has_a_marker(study.problem):
        raise NotApplicable("a feature differs between the classes and within none of them")
    alpha = mp.mpf(study.random.randint(1, 40)) / 32 / mp.sqrt(study.problem.m)
    iteration = lasso.Fisher(study.problem, alpha)
    B = iteration.B / linalg.svd(iteration.B)[1][0]

    def criterion(b: Matrix) -> Real:
        return linalg.norm(B @ b) ** 2 - alpha * abs(b).sum()

    errors = [_move(lasso.Fisher(study.problem, mp.zero))]
    for before, after in pairwise(islice(iteration.iterates(iteration.B), STEPS)):
        slopes = B @ before @ B * 2
        # By duality, the maximum is the distance of the slopes from the cube of radius alpha.
        most = mp.sqrt(mp.fsum(max(abs(x) - alpha, 0) ** 2 for x in slopes))
        errors.append(abs(slopes @ after - alpha * abs(after).sum() - most))
        errors += [linalg.norm(after) - 1, criterion(before) - criterion(after)]
    return Measurement(worst(*errors))


@checks(claims.SCORING_STEPS)
def scoring_steps(study: Study) -> Measurement:
    problem = study.problem
    alpha, ridge = (mp.mpf(study.random.randint(1, 31)) / 32 for _ in range(2))
    iteration = lasso.Scoring(problem, alpha, ridge)
    penalty, Z = iteration.penalty(iteration.B), linalg.rounded(problem.H) * iteration.factors

    def best_scores(b: Matrix) -> Matrix:
        means = (linalg.rounded(problem.centred_means) @ (b * iteration.factors))[problem.codes]
        return lasso.unit(means) * mp.sqrt(problem.n)

    def loss(b: Matrix) -> Real:
        misfit = linalg.norm(best_scores(b) - Z @ b) ** 2 / problem.n
        return (misfit + ridge * (b @ b)) / 2 + penalty * abs(b).sum()

    errors = [_move(lasso.Scoring(problem, mp.zero, ridge))]
    for before, after in pairwise(islice(iteration.iterates(iteration.B), STEPS)):
        slopes = (best_scores(before) - Z @ after) @ Z / problem.n - after * ridge
        errors += [
            abs(slope - penalty * mp.sign(x)) if x else abs(slope) - penalty
            for slope, x in zip(slopes, after, strict=True)
        ]
        errors.append(loss(after) - loss(before))
    return Measurement(worst(*errors))


def _move(iteration: lasso.Iteration) -> Real:
    return linalg.distance(*islice(iteration.iterates(iteration.B), 2))
