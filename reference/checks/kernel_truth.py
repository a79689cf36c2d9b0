"""The exact kernel model that an implementation says it has fitted, and its condition numbers.

An error D in K moves the dual weights a by ``-(K + n lambda I)^+ D a``, and so the training scores
by at most ``||D|| ||a||``. A unit direction has ``||a|| <= sqrt(n) / (c (n lambda + t))``, and
scores at least ``sqrt(n) c`` long. That gives kappa_K.
"""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from scipy.spatial.distance import cdist

from reference.arithmetic import exact, linalg
from reference.arithmetic.float_types import Floats
from reference.arithmetic.precision import Undecided
from reference.checks.reported import reported
from reference.constructions.kernel import NAMES, Dual, Kernel
from reference.problems.problem import Problem
from reference.trials import outputs
from reference.trials.measurement import NoAnswer, NotApplicable
from reference.trials.trial import Trial
from spec.tolerances import FLOAT64_EPS, THRESHOLD

DIGITS = 32
"""Twice float64's: no verdict is reached where the condition number takes the other half."""
MOST_SAMPLES, MOST_INDICATORS = 200, 1000
"""The exact solve grows with the fourth power of the samples, and with samples x classes."""
MOST_ROUNDED = 3000
"""The most samples in float64, where the time grows with their cube."""
EVERY = 4
"""One in so many of the usual new samples is judged. Each costs n exponentials."""


def new_samples(problem: Problem) -> Floats:
    return outputs.new_samples(problem)[::EVERY]


@dataclass(frozen=True)
class Truth:
    """All arrays are rounded to float64. Their rows are the training samples, then the new ones."""

    problem: Problem
    kernel: Kernel
    ridge: fmpq

    @cached_property
    def values(self) -> fmpq_mat:
        def compute() -> fmpq_mat:
            n, points = self.problem.n, self._points
            with mp.workdps(DIGITS):
                return self.kernel.values(exact.rational(points), exact.rational(points[:n]))

        return self.problem.once(self.kernel, compute)

    @cached_property
    def dual(self) -> Dual:
        return Dual(self.problem, self.values, self.ridge)

    @cached_property
    def scores(self) -> Floats:
        with mp.workdps(DIGITS):
            return self.dual.scores().astype(np.float64)

    @cached_property
    def eigenvalues(self) -> Floats:
        with mp.workdps(DIGITS):
            return self.dual.pencil.solved().eigenvalues.astype(np.float64)

    @cached_property
    def condition(self) -> float:
        """kappa_K."""
        least = self._spectrum[0][0] + self._shift
        if not least > FLOAT64_EPS or not self._rank:
            raise Undecided("the kernel matrix has eigenvalues at rounding level")
        if not least * self.eigenvalues[-1] > FLOAT64_EPS:
            raise Undecided("the kernel separates the classes at rounding level")
        return float(1 / (least * self.eigenvalues[-1]))

    def reach(self, unit: float) -> float:
        """``1 + r``, for an implementation whose rounding is ``unit``."""
        (values, V), n = self._spectrum, self.problem.n
        along = self._in_units[n:] @ V
        weights = np.linalg.norm(along / (values + self._shift), axis=1).max()
        dropped = np.linalg.norm(along[:, values <= THRESHOLD * unit], axis=1).max()
        return float(self._error(self._points) / self._unit) + weights + dropped / unit

    @property
    def _rank(self) -> int:
        return self.dual.pencil.rank

    @cached_property
    def _points(self) -> Floats:
        points = np.vstack([self.problem.floats, new_samples(self.problem)])
        if not np.isfinite(points).all():
            raise Undecided("new samples would leave the range of float64")
        return points

    def _error(self, X: Floats) -> linalg.Real:
        """Return s. scikit-learn expands a squared distance, so it grows with an offset."""
        kernel, scale = self.kernel, abs(X).max()
        order = 1 if kernel.name == "laplacian" else 2
        length = mp.mpf(np.linalg.norm(X / scale, order, axis=1).max()) * scale
        argument = linalg.real(kernel.gamma) * length**order
        if kernel.name in ("rbf", "laplacian"):
            return 1 + argument
        return kernel.degree * (argument + linalg.real(kernel.coef0)) ** kernel.degree

    @cached_property
    def _unit(self) -> linalg.Real:
        return self._error(self.problem.floats)

    @cached_property
    def _shift(self) -> float:
        """``n lambda / s``."""
        return float(min(linalg.real(self.ridge) * self.problem.n / self._unit, 1e300))

    @cached_property
    def _in_units(self) -> Floats:
        """The centred kernel values over s."""
        with mp.workdps(17):
            return (linalg.rounded(self.dual.centred) / self._unit).astype(np.float64)

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats]:
        """Return the rising eigenvalues of ``K / s`` that the solve inverts, and their vectors."""
        n = self.problem.n
        values, V = np.linalg.eigh(self._in_units[:n])
        count = n - 1 if self.ridge else exact.rank(self.dual.K) or 1
        return np.maximum(values[-count:], 0), V[:, -count:]


class Rounded(Truth):
    """The same in float64, for more samples and with a ridge.

    Its own error is of the kind that kappa_K bounds, and a small part of what the claims allow. It
    takes rank(S_b) to be k - 1. If that is wrong, the last eigenvalue leaves nothing decided.
    """

    @cached_property
    def scores(self) -> Floats:
        values, W = self._solved
        return self._in_units @ (W * np.sqrt(self.problem.n / values))

    @cached_property
    def eigenvalues(self) -> Floats:
        return self._solved[0]

    @property
    def _rank(self) -> int:
        return self.problem.k - 1

    @cached_property
    def _solved(self) -> tuple[Floats, Floats]:
        """Return the eigenvalues, and the dual weights at some scale."""
        n, E = self.problem.n, np.eye(self.problem.k)[self.problem.codes]
        K, C = self._in_units[:n], (E - E.mean(axis=0)) / np.sqrt(E.sum(axis=0))
        W = np.linalg.solve(K + self._shift * np.eye(n) + 1 / n, C)
        M = C.T @ (K @ W)
        values, V = np.linalg.eigh((M + M.T) / 2)
        return values[:0:-1], W @ V[:, :0:-1]

    @cached_property
    def _in_units(self) -> Floats:
        kernel, n = self.kernel, self.problem.n
        # A power of two is exact, and keeps the squares in range.
        exponent = int(np.frexp(abs(self._points).max())[1])
        A, order = np.ldexp(self._points, -exponent), 1 if kernel.name == "laplacian" else 2
        gamma = float(mp.ldexp(linalg.real(kernel.gamma), order * exponent))
        with np.errstate(all="ignore"):
            if kernel.name in ("rbf", "laplacian"):
                K = np.exp(-gamma * cdist(A, A[:n], "sqeuclidean" if order == 2 else "cityblock"))
            else:
                K = (gamma * (A @ A[:n].T) + float(kernel.coef0)) ** kernel.degree
        if not (1e-250 < self._unit < 1e250 and np.isfinite(K).all()):
            raise Undecided("the kernel's values leave the range of float64")
        K /= float(self._unit)
        for _ in range(2):  # The first means' errors are alike along a row.
            K -= K[:n].mean(axis=0)
            K -= K.mean(axis=1, keepdims=True)
        return K


def truth_of(trial: Trial, ridge: float | None = None) -> Truth:
    """Return the model for the trial's kernel, under its own ridge unless one is given."""
    problem = trial.problem
    trial.offers("fit")
    if isinstance(landmarks := trial.options.get("n_landmarks"), Real) and landmarks < problem.n:
        raise NotApplicable("with fewer landmarks than samples, the model is an approximation")
    kernel = kernel_of(trial)
    if ridge is None and not (ridge := _setting(trial, "regularization")) >= 0:
        raise NoAnswer(f"the estimator's regularization is {ridge}")
    is_exact = problem.n <= MOST_SAMPLES and problem.n * problem.k <= MOST_INDICATORS
    if problem.n > MOST_ROUNDED:
        raise Undecided(f"a kernel is judged on at most {MOST_ROUNDED:,} samples")
    if not (is_exact or ridge):
        raise Undecided(
            f"without a ridge, a kernel is judged on at most {MOST_SAMPLES} samples, and "
            f"{MOST_INDICATORS:,} samples x classes"
        )
    if is_exact:
        return problem.once((kernel, ridge), lambda: Truth(problem, kernel, exact.number(ridge)))
    # A built-in problem lives on, and should not keep a large matrix for each target.
    return Rounded(problem, kernel, exact.number(ridge))


def kernel_of(trial: Trial) -> Kernel:
    def read() -> Kernel:
        name = _option(trial, "kernel", "rbf")
        try:
            has_gamma = name != "linear" and name in (*NAMES, "polynomial")
            gamma = _setting(trial, "gamma") if has_gamma else 1
            return Kernel.of(name, gamma, _option(trial, "degree", 3), _option(trial, "coef0", 1))
        except (ValueError, NoAnswer) as reason:
            raise NotApplicable(f"the oracle cannot tell the kernel: {reason}") from reason

    return trial.once("kernel", read)


def _option(trial: Trial, name: str, default: Any) -> Any:
    found = trial.options.get(name, trial.attribute(name))
    return default if found is None else found


def _setting(trial: Trial, name: str) -> float:
    """An estimator is held to a number that it was given, whatever it reports."""
    given = _option(trial, name, None)
    return float(given) if isinstance(given, Real) else reported(trial, f"{name}_")
