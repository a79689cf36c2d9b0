"""Gaussian classes whose covariances are singular: the limit, and the named conventions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat

from reference.arithmetic import balls, exact, subspace
from reference.arithmetic.linalg import Matrix
from reference.constructions import covariances
from reference.constructions.covariances import Covariance
from reference.constructions.densities import Gaussians
from reference.constructions.subspaces import Restriction
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Restricted:
    """Densities in a subspace. ``inner`` has them in its coordinates."""

    restriction: Restriction
    inner: Gaussians

    @property
    def problem(self) -> Problem:
        return self.restriction.whole

    def terms(self, points: fmpq_mat) -> tuple[Matrix, Matrix]:
        return self.inner.terms(self.restriction.coordinates(points))


def widened(span: Restriction, estimated: Sequence[Covariance], bits: int) -> Restricted:
    """Return the densities for ``S + e S_t``, with ``e = 2^-bits``, in the span of the samples.

    ``estimated`` is in the span's coordinates. The posterior is a smooth function of e that
    differs from its limit by a multiple of e. Where the limit is 0 or 1, it does by far less.
    """
    inner = span.problem
    samples = covariances.ClassDeviations(inner.H, abs(inner.floats).max(axis=0))
    total = Covariance(((fmpq(1, inner.n), samples),), np.full(inner.m, fmpq(0)))
    sums = [covariances.pooled([S, total], [fmpq(1), fmpq(1, 2**bits)]) for S in estimated]
    return Restricted(span, Gaussians(inner, sums))


@dataclass(frozen=True, eq=False)
class PseudoInverses:
    """Each class's density in the range of its own covariance: ``S^+``, and the product of the
    nonzero eigenvalues for the determinant.
    """

    problem: Problem
    covariances: Sequence[Covariance]

    @cached_property
    def _bases(self) -> list[tuple[fmpq_mat, fmpq_mat]]:
        """Rows B that span each range, and ``B S B^T``."""
        found = []
        for S in self.covariances:
            ((weight, own),) = S.terms
            B = exact.rational(exact.entries(own.A)[subspace.independent(own.A)])
            moments = own.A * B.transpose()
            found.append((B, moments.transpose() * moments * weight))
        return found

    def terms(self, points: fmpq_mat) -> tuple[Matrix, Matrix]:
        problem = self.problem
        offsets = exact.entries(points - exact.ones(points.nrows(), 1) * problem.mean)

        def compute() -> list[Matrix]:
            distances, logs = [], []
            for (B, core), mean in zip(
                self._bases, exact.entries(problem.centred_means), strict=True
            ):
                y = balls.enclose(B * exact.rational(offsets - mean).transpose())
                distances.append((y * balls.solve(balls.enclose(core), y)).sum(axis=0))
                volumes = (
                    balls.log_determinant(balls.enclose(A)) for A in (core, B * B.transpose())
                )
                logs.append(np.subtract(*volumes))
            return [np.column_stack(distances), np.array(logs)]

        distances, logs = balls.certified(compute)
        return distances, logs
