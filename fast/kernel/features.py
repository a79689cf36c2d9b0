"""Coordinates of the samples in a kernel's feature space, from the landmarks' kernel matrix.

If that matrix, centred, is ``V diag(r^2) V.T``, then a sample with the kernel values k has the
coordinates ``(k - centre) V / r`` in an orthonormal basis of the landmarks' differences.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import linalg

from fast.kernel import advice
from fast.kernel.functions import Kernel
from fast.kernel.leave_one_out import LeaveOneOut
from fast.linalg.blas import EPS, Array, product
from fast.linalg.rank import resolved, rounding_level
from fast.samples.interface import Samples

NOTHING_POSITIVE = (
    "The centred kernel matrix has no positive eigenvalue, so it holds no inner products. If it "
    "holds distances D, pass a similarity such as exp(-gamma * D**2), or -D**2 / 2."
)
CONSTANT = (
    "The kernel is constant on the landmarks, up to rounding, so it tells no two samples apart. "
    "Raise gamma or n_landmarks; for a kernel of products, centre X."
)
ROUNDINGS = 4
"""An entry of the centred matrix is a sum of this many terms, each as large as the kernel."""


@dataclass(frozen=True)
class FeatureMap:
    kernel: Kernel
    centre: Array
    basis: Array
    """``V / r``."""
    roots: Array
    """r, falling."""
    noise: float
    """The eigenvalue that rounding can explain."""
    doubts: list[str | None]

    @classmethod
    def of(cls, kernel: Kernel, X: Any, eps: float) -> Self:
        """``eps`` is the relative error of the kernel's values."""
        size = len(kernel.indices)
        K = kernel.mapped(X[kernel.indices], np.asarray, size)
        largest = float(max(K.max(), -K.min()))
        if largest and not 1e-200 < largest < 1e200:
            raise ValueError(f"The kernel's values reach {largest:.1e}. Scale them nearer to 1.")
        _symmetrise(K, kernel, np.sqrt(eps) * largest)
        doubts = [advice.nearly_constant(K, largest, eps) or advice.nearly_identity(K)]
        centre = K.mean(axis=0)
        # The first means' rounding errors are alike along a row, and would add up to an eigenvalue.
        for _ in range(2):
            K -= K.mean(axis=0)
            K -= K.mean(axis=1, keepdims=True)
        values, V = linalg.eigh(K.T, overwrite_a=True, check_finite=False, driver="evd")
        values, V = values[::-1], V[:, ::-1]

        level, units = rounding_level(size), ROUNDINGS * largest * eps / EPS
        units = max(units, -values[-1])
        rank, noise = (
            np.count_nonzero(resolved(values, level, units)),
            level * max(units, values[0]),
        )
        if not rank:
            raise ValueError(NOTHING_POSITIVE if -values[-1] > noise else CONSTANT)
        roots = np.sqrt(values[:rank])
        basis = V[:, :rank] - V[:, :rank].mean(axis=0)
        basis /= roots
        return cls(kernel, centre, basis, roots, noise, [*doubts, advice.indefinite(values, noise)])

    def coordinates(self, X: Any) -> Array:
        """Return those of the training samples."""
        if X.shape[0] == len(self.basis):
            return self.basis * self.roots**2
        return self.kernel.mapped(
            X, lambda K: product(K - self.centre, self.basis), len(self.roots)
        )

    def leave_one_out(self, data: Samples) -> LeaveOneOut:
        """If all samples are landmarks, their coordinates are on their principal axes already."""
        if data.shape[0] > len(self.basis):
            return LeaveOneOut.of(data)
        return LeaveOneOut(self.basis * self.roots, self.roots**2 / len(self.basis), data.C)

    def between_rank(self, data: Samples) -> int:
        """Return rank(S_b), judged on the kernel's values. The coordinates magnify their errors."""
        contrasts = linalg.svdvals(self.roots[:, None] * data.between())
        return int(np.count_nonzero(contrasts > self.noise))


def _symmetrise(K: Array, kernel: Kernel, allowed: float) -> None:
    gaps = K.T - K
    i, j = np.unravel_index(gaps.argmax(), K.shape)
    if gaps[i, j] > allowed and (kernel.is_precomputed or callable(kernel.function)):
        raise ValueError(
            f"The kernel is not symmetric: it is {K[i, j]:.9g} for the samples "
            f"{kernel.indices[i]} and {kernel.indices[j]}, and {K[j, i]:.9g} the other way round. "
            "Rows and columns must be the same samples in the same order. If they are, use "
            "(K + K.T) / 2."
        )
    gaps /= 2
    K += gaps
