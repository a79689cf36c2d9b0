"""The terms of Gaussian densities, in ball arithmetic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol
from weakref import WeakKeyDictionary

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat
from numpy.typing import NDArray

from reference.arithmetic import balls, exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.constructions.covariances import Covariance
from reference.problems.problem import Problem


class NoDensity(ValueError):
    """A covariance has no spread in a direction in which the samples differ."""


class Densities(Protocol):
    @property
    def problem(self) -> Problem: ...

    def terms(self, points: fmpq_mat) -> tuple[Matrix, Matrix]: ...


@dataclass(frozen=True)
class Inverse:
    """The action of ``S^+`` at one precision."""

    times: Callable[[arb_mat], arb_mat]
    core: arb_mat
    """Its determinant is that of S, up to the ridge and to a factor that all classes share."""
    log_ridge: Any = 0

    @cached_property
    def log_determinant(self) -> Any:
        return self.core.det().log() + self.log_ridge


_INVERSES: WeakKeyDictionary[Covariance, dict[int, Inverse]] = WeakKeyDictionary()


class Gaussians:
    """Densities about the class means, with one covariance for all or with one a class."""

    def __init__(self, problem: Problem, estimated: Sequence[Covariance]) -> None:
        self.problem, self.covariances = problem, estimated
        self.is_singular = any(S.rank != problem.m for S in estimated)
        if self.is_singular and not all(0 < S.rank == problem.ranks.total for S in estimated):
            raise NoDensity("a covariance is singular in a direction in which the samples differ")

    @cached_property
    def means(self) -> fmpq_mat:
        return self.problem.centred_means + exact.ones(self.problem.k, 1) * self.problem.mean

    def terms(self, points: fmpq_mat) -> tuple[Matrix, Matrix]:
        """Return ``(x - mu_i)^T Sigma_i^-1 (x - mu_i)`` by point and class, and log det Sigma_i.

        The logarithms lack a term that all classes share.
        """
        problem, count = self.problem, points.nrows()
        centred = points - exact.ones(count, 1) * problem.mean

        def shared() -> list[Matrix]:
            inverse = self.inverse(self.covariances[0])
            x, mu = arb_mat(centred), arb_mat(problem.centred_means)
            at_x, at_mu = inverse.times(x.transpose()), inverse.times(mu.transpose())
            own = _diagonal(x * at_x)[:, None] + _diagonal(mu * at_mu)
            return [own - 2 * balls.array(x * at_mu), balls.enclose(fmpq_mat(1, problem.k))[0]]

        def each_its_own() -> list[Matrix]:
            distances, logs = [], []
            all_x, ones = arb_mat(centred), arb_mat(exact.ones(count, 1))
            for S, mean in zip(self.covariances, problem.centred_means.tolist(), strict=True):
                x, inverse = all_x - ones * arb_mat([mean]), self.inverse(S)
                distances.append(_diagonal(x * inverse.times(x.transpose())))
                logs.append(inverse.log_determinant)
            return [np.column_stack(distances), np.array(logs)]

        distances, logs = balls.certified(shared if len(self.covariances) == 1 else each_its_own)
        return distances, logs

    def ratios(self, shares: Sequence[fmpq]) -> Matrix:
        """Return the nonzero eigenvalues of ``Sigma^-1 S_b``, for classes with these shares."""
        problem = self.problem
        centre = fmpq_mat([list(shares)]) * problem.centred_means
        means = exact.entries(problem.centred_means - exact.ones(problem.k, 1) * centre)
        kept = exact.rational(means[np.flatnonzero(shares)])
        roots = linalg.sqrt(linalg.real(share) for share in shares if share)
        if not (rank := kept.rank()):
            return roots[:0]

        def squared_lengths() -> list[Matrix]:
            rows = arb_mat(kept)
            grams.append(rows * self.inverse(self.covariances[0]).times(rows.transpose()))
            return [_diagonal(grams[-1]) / grams[-1].trace()]

        grams: list[arb_mat] = []
        balls.narrow(squared_lengths)
        return linalg.leading_eigenpairs(
            lambda i, j: balls.midpoint(grams[-1][i, j]) * roots[i] * roots[j], len(roots), rank
        )[0]

    def gradients(self, points: fmpq_mat, units: Matrix) -> NDArray[np.float64]:
        """Return ``units * Sigma_i^-1 (x - mu_i)`` by point and class, to a few digits."""
        problem, count = self.problem, points.nrows()
        centred = exact.stacked(points - exact.ones(count, 1) * problem.mean, problem.centred_means)
        scale = np.array([exact.number(unit) for unit in units], dtype=object)

        def solved() -> list[Matrix]:
            columns, factors = arb_mat(centred.transpose()), balls.enclose(scale)
            if len(self.covariances) == 1:
                return [balls.array(self.inverse(self.covariances[0]).times(columns)).T * factors]
            entries, found = balls.array(columns), []
            for code, S in enumerate(self.covariances):
                offsets = balls.matrix(entries[:, :count] - entries[:, [count + code]])
                found.append(balls.array(self.inverse(S).times(offsets)).T * factors)
            return found

        found = [A.astype(np.float64) for A in balls.narrow(solved)]
        if len(found) > 1:
            return np.stack(found, axis=1)
        return found[0][:count, None] - found[0][count:]

    def inverse(self, S: Covariance) -> Inverse:
        """Return ``S^+`` at the balls' precision in force."""
        known = _INVERSES.setdefault(S, {})
        if ctx.prec not in known:
            known[ctx.prec] = self._invert(S)
        return known[ctx.prec]

    def _invert(self, S: Covariance) -> Inverse:
        if self.is_singular:
            basis = arb_mat(self._span)
            core = arb_mat(self._span * S.matrix * self._span.transpose())
            P = core.inv()
            return Inverse(lambda B: basis.transpose() * (P * (basis * B)), core)
        if not S.is_wide:
            core = arb_mat(S.matrix)
            return Inverse(core.inv().__mul__, core)
        # Woodbury's identity, and Sylvester's for the determinant.
        A, weights, ridge = map(balls.enclose, (*S.rows(), S.ridge))
        left, right = balls.matrix(A * weights[:, None]), balls.matrix((A / ridge).T)
        core = left * right + arb_mat(exact.identity(len(A)))
        P = core.inv()

        def times(B: arb_mat) -> arb_mat:
            scaled = balls.matrix(balls.array(B) / ridge[:, None])
            return scaled - right * (P * (left * scaled))

        return Inverse(times, core, sum(entry.log() for entry in ridge))

    @cached_property
    def _span(self) -> fmpq_mat:
        """Independent rows that span the centred samples."""
        H = self.problem.H
        echelon, rank = (H.transpose() * H if H.nrows() > H.ncols() else H).rref()
        return exact.rational(exact.entries(echelon)[:rank])


def _diagonal(A: arb_mat) -> Matrix:
    return np.array([A[i, i] for i in range(A.nrows())], dtype=object)
