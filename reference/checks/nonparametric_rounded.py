"""The nonparametric discriminant in float64, for data on which the exact one takes minutes.

Every step is backward stable, so its own error is a small part of what the claim allows. Without
it, a method that changes its ways on large data would pass.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq
from mpmath import mp
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from reference.arithmetic import exact
from reference.arithmetic.float_types import Floats
from reference.arithmetic.precision import Undecided
from reference.constructions import forms
from reference.constructions.nonparametric import EUCLIDEAN, TIE, TOTAL
from reference.problems.problem import Problem
from reference.trials.measurement import NotApplicable

BLOCK = 512


@dataclass(frozen=True)
class Links:
    """The terms of S_n for some samples, and the members of another class."""

    samples: NDArray[np.intp]
    members: NDArray[np.intp]
    distances: Floats
    count: int
    last: Floats
    weights: Floats


@dataclass(frozen=True)
class Rounded:
    problem: Problem
    metric: str
    neighbours: int
    alpha: fmpq

    @cached_property
    def true(self) -> forms.Eigenvectors:
        Y, local = self._whitened, self._local[0]
        if not local.any():
            raise NotApplicable("S_n is zero")
        U, s, Vt = np.linalg.svd(np.vstack([local, self._within(Y)]), full_matrices=False)
        if not s[-1] > np.finfo(float).eps * s[0]:
            raise Undecided("S_w + S_n is singular in float64")
        _, cosines, rotation = np.linalg.svd(U[: len(local)], full_matrices=False)
        scores, F = (exact.rational(Y @ (V @ rotation.T)) for V in (Vt.T / s, Vt.T * s))
        # misfit takes the root of what the parts leave, so a Newton step squares that error.
        F = F * (2 * exact.identity(len(s)) - scores.transpose() * F)
        values = np.array([mp.mpf(c) ** 2 for c in cosines], dtype=object)
        return forms.Eigenvectors(
            values=values, scores=scores, right=lambda Z: F * (F.transpose() * Z)
        )

    @property
    def reach(self) -> float:
        """The largest distance from the mean, over the least that enters a weight."""
        return 1 / self._local[1]

    def change(self, Z: Floats, blur: float) -> float:
        """Return a bound on what the open choices can add to S_n, in the coordinates Z."""
        problem, total = self.problem, 0.0
        for links in self._links():
            last = links.last[:, None]
            margin = np.maximum(blur, last / TIE)
            reached = links.distances <= last + margin
            tied, copies = reached & (links.distances >= last - margin), self._rows[links.members]
            differ = (tied & (copies != copies[tied.argmax(axis=1), None])).any(axis=1)
            is_open = differ & (reached.sum(axis=1) > links.count)
            is_alone = np.take(problem.counts, problem.codes[links.samples]) == 1
            weights = np.where(is_alone & (self.alpha != 0), 1, is_open * links.weights)
            squares = cdist(Z[links.samples], Z[links.members], "sqeuclidean")
            total += weights @ (squares * reached).max(axis=1) / (problem.k - 1)
        return total

    @cached_property
    def _local(self) -> tuple[Floats, float]:
        """Return a root of S_n, and the least distance in a weight that is not zero."""
        Y, least = self._whitened, self._own[self._own > 0].min(initial=1)
        R = np.zeros((Y.shape[1], Y.shape[1]))
        for links in self._links():
            last = links.last[:, None]
            inside = links.distances < last * (1 - 0.5 / TIE)
            tied = ~inside & (links.distances <= last * (1 + 0.5 / TIE))
            share = (links.count - inside.sum(axis=1)) / tied.sum(axis=1)
            means = (inside + tied * share[:, None]) @ Y[links.members] / links.count
            roots = np.sqrt(links.weights / (self.problem.k - 1))
            rows = np.vstack([R, roots[:, None] * (Y[links.samples] - means)])
            R = np.asarray(np.linalg.qr(rows, "r"))
            least = last[last > 0].min(initial=least)
        return R, float(least)

    def _links(self) -> Iterator[Links]:
        for code in range(self.problem.k):
            members = np.flatnonzero(self.problem.codes == code)
            count = min(self.neighbours, len(members))
            for rows, distances, b in self._searched(self.problem.codes != code, members, count):
                a = np.where(np.isnan(self._own[rows]), b, self._own[rows])
                near, far = np.minimum(a, b), np.maximum(a, b)
                ratios = np.divide(near, far, out=np.ones(len(far)), where=far > 0)
                odds = ratios ** float(self.alpha)
                yield Links(rows, members, distances, count, b, odds / (1 + odds))

    @cached_property
    def _own(self) -> Floats:
        """The distance to the last neighbour in a sample's own class, or NaN if it is alone."""
        own = np.full(self.problem.n, np.nan)
        for code, size in enumerate(self.problem.counts):
            if size > 1:  # The nearest is the sample itself.
                chosen, count = self.problem.codes == code, min(self.neighbours + 1, size)
                for rows, _, last in self._searched(chosen, np.flatnonzero(chosen), count):
                    own[rows] = last
        return own

    def _searched(
        self, chosen: NDArray[np.bool_], members: NDArray[np.intp], count: int
    ) -> Iterator[tuple[NDArray[np.intp], Floats, Floats]]:
        samples = np.flatnonzero(chosen)
        for rows in np.split(samples, range(BLOCK, len(samples), BLOCK)):
            distances = cdist(self._points[rows], self._points[members])
            yield rows, distances, np.partition(distances, count - 1, axis=1)[:, count - 1]

    @cached_property
    def _points(self) -> Floats:
        """Their distances are the metric's, over the largest from the mean. Copies stay equal."""
        P = self._centred if self.metric == EUCLIDEAN else self._whitened
        if self.metric not in (TOTAL, EUCLIDEAN):
            _, s, Vt = np.linalg.svd(self._within(P), full_matrices=False)
            P = P @ Vt.T / np.maximum(s, np.finfo(float).eps)
        P = P[self._rows] / abs(P).max()
        return P / np.linalg.norm(P, axis=1).max()

    @cached_property
    def _whitened(self) -> Floats:
        H = self._centred[:, self._centred.any(axis=0)]
        U = np.linalg.svd(H / abs(H).max(axis=0), full_matrices=False)[0]
        return U[self._rows, : self.problem.ranks.total]

    @cached_property
    def _centred(self) -> Floats:
        X = self.problem.floats
        X = np.ldexp(X, -np.frexp(abs(X).max())[1])
        X = X - X[0]
        return X - X.mean(axis=0)

    @cached_property
    def _rows(self) -> NDArray[np.intp]:
        """Each sample's first copy."""
        _, first, places = np.unique(self.problem.floats, True, True, axis=0)
        return first[places.ravel()]

    def _within(self, Y: Floats) -> Floats:
        codes = self.problem.codes
        means = np.array([Y[codes == code].mean(axis=0) for code in range(self.problem.k)])
        return Y - means[codes]
