"""Fisher's problem in the range of S_w, by whitening that range (Perona 2000, section 2.2)."""

from dataclasses import dataclass

import numpy as np

from fast.classical.cosine_sine import Angles, angles_within
from fast.linalg.blas import Array, column_norms, product
from fast.linalg.householder import graded_qr, svd
from fast.linalg.rank import least_norm, row_space
from fast.samples.centred import Centred


@dataclass(frozen=True)
class WithinRange:
    angles: Angles | None
    """None if the class means do not differ within the range."""
    is_partial: bool
    """Whether they differ outside it, where Fisher's ratio is infinite."""


def within_range(data: Centred) -> WithinRange:
    """Return the eigenvectors of ``S_w^+ S_b`` that have nonzero eigenvalues.

    With ``D = U diag(s) V.T`` the deviations and ``S = D^+ U``, they span ``S S.T H_b.T``.
    """
    D = data.H / data.units
    means = product(data.C.T, D)
    D -= product(data.C, means)

    # Leaving out the features that are constant within classes keeps their noise out of S.
    active = column_norms(D) > data.rounding_level * data.accuracy.units / data.units
    s = V = np.empty(0)
    if active.any():
        s, V = row_space(D[:, active], data.rounding_level, data.noise / data.rounding_level)
    if not s.size:
        return WithinRange(None, bool(np.linalg.norm(means) > data.noise))

    inside = product(V.T, means[:, active].T)
    outside = means.copy()
    outside[:, active] -= product(V, inside).T
    leak = float(np.linalg.norm(outside))
    # Rounding tilts the range by noise / s, and that moves as much of the means out of it.
    is_partial = bool(leak > 2 * data.noise * (1 + np.linalg.norm(inside / s[:, None])))

    with np.errstate(all="ignore"):
        own_units = data.units[active]
        axes = V if data.has_one_unit else _shortest(V, s, own_units, data.rounding_level)
        coordinates = product(axes.T, means[:, active].T)
        noise = data.noise * column_norms(axes)
        if is_partial:
            dropped = means[:, active].T - product(V, coordinates)
            tilted = _tilted(axes, s, dropped, own_units / own_units.max())
            noise += np.fmin(data.noise * tilted, noise * leak / s)
        _, strengths, contrasts = svd(coordinates / noise[:, None])
        q = np.count_nonzero(strengths > 1)
        if not q:
            return WithinRange(None, is_partial)
        whitened = graded_qr(product(coordinates / s[:, None], contrasts[:, :q]))[0]
        basis = np.zeros((D.shape[1], q))
        basis[active] = product(axes, whitened / s[:, None]) / own_units[:, None]
    return WithinRange(angles_within(data, basis), is_partial)


def _tilted(axes: Array, s: Array, dropped: Array, units: Array) -> Array:
    """Return how much of the means outside the range a unit error in D brings onto each axis.

    The first-order term is ``S.T S U.T error dropped``, with everything in the data's units.
    """
    lengths = column_norms(axes / units[:, None])
    return lengths * (lengths / s).max() * column_norms(dropped * units[:, None] ** 2).max()


def _shortest(V: Array, s: Array, units: Array, level: float) -> Array:
    """Return the A with ``V.T A = I`` for which ``A / units`` is shortest."""
    if V.shape[0] == V.shape[1]:
        return V
    # Only the units' ratios matter, and their size alone could overflow the solution.
    units = units / units.max()
    shortest = least_norm(V, units, np.diag(1 / s), level)
    return V if shortest is None else shortest * s * units[:, None]
