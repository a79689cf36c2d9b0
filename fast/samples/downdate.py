"""The moments of the other samples, from those of all and of some. The inverse of ``merge``."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from fast.linalg.blas import EPS, Array, Indices, column_norms
from fast.linalg.factors import norm, times
from fast.linalg.householder import right_singular, svd
from fast.linalg.rank import as_divisors, resolved, rounding_level
from fast.samples.moments import MAX_CONDITION, Moments
from fast.samples.refusals import CANCELLATION, HIDDEN_SPREAD, NEVER_SEEN, NO_WITNESS, CannotForget
from fast.samples.rows import mean_sizes
from fast.samples.wear import Wear, rough
from fast.samples.witness import Witness

MOST_ERROR = 1e-6
"""The share of a variance that may be error, unless a new fit would be little better.
Its root is the limit even then."""
MOST_DRIFT = 1e-8
"""The share of a feature's size up to which a spread may be put down to earlier steps."""
STEP = 4 * EPS
"""The error of one step, as a share of a feature's size."""
MARGIN = 16
"""Only what exceeds the bound by this factor is evidence of anything."""
FEW_SPREADS = 4
"""The witness's mixtures of samples lie within this many spreads of the mean."""

Mask = NDArray[np.bool_]


def without(whole: Moments, gone: Moments) -> Moments | None:
    """Return the moments of the other samples, or None if there are none."""
    if not np.isin(gone.codes, whole.codes).all():
        raise CannotForget(NEVER_SEEN)
    at = np.searchsorted(whole.codes, gone.codes)
    taken, gaps = np.zeros(len(whole.codes)), np.zeros(whole.means.shape)
    taken[at], gaps[at] = gone.weights, gone.means - whole.means[at]
    stays, wear = _staying(whole, gone, at), _brought_up_to_date(whole, gone, gaps)
    if (np.abs(gaps[~stays]) > MARGIN * (wear.mean_errors[~stays] + wear.root_errors)).any():
        raise CannotForget(NEVER_SEEN)
    if not stays.any():
        _require_same_spreads(whole, gone, wear)
        return None

    weights, total = (whole.weights - taken)[stays], (whole.weights - taken)[stays].sum()
    shifts = gaps[stays] * (taken[stays] / weights)[:, None]
    old, out = whole.weights.sum() / total, gone.weights.sum() / total
    between = gaps[stays] * np.sqrt(whole.weights[stays] / total * taken[stays] / weights)[:, None]
    rows = np.vstack([gone.root * np.sqrt(out), between[taken[stays] > 0]])
    witness = None
    if whole.witness and gone.witness:
        terms = (whole.witness, np.arange(len(stays)), old), (gone.witness, at, -out)
        witness = Witness.combined(terms, len(stays)).among(stays)
    count = max(whole.samples - gone.samples, len(weights))
    resolution = whole.resolution.thinned(count / whole.samples)
    means, root = whole.means[stays] - shifts, whole.root * np.sqrt(old)
    rest = Moments(count, whole.codes[stays], weights, means, root, resolution, witness=witness)
    wear = _amplified(wear, stays, rest)
    rest = _settled(*_downdated(whole, rest, rows, wear))
    return _with_kurtosis(rest, whole, gone)


def _staying(whole: Moments, gone: Moments, at: Indices) -> Mask:
    """Return which classes keep some weight."""
    left = 1 - gone.weights / whole.weights[at]
    is_unsure = np.abs(left) * MOST_ERROR <= rounding_level(whole.samples)
    if (left[~is_unsure] < 0).any():
        raise CannotForget(NEVER_SEEN)
    if whole.witness and gone.witness:
        if (whole.witness.weights[at] != gone.witness.weights)[is_unsure].any():
            raise CannotForget(CANCELLATION)
    elif is_unsure.any() and (left[is_unsure].any() or whole.weights.sum() != whole.samples):
        raise CannotForget(NO_WITNESS)
    stays = np.ones(len(whole.codes), bool)
    stays[at[is_unsure]] = False
    return stays


def _brought_up_to_date(whole: Moments, gone: Moments, gaps: Array) -> Wear:
    """Add the errors of learning since the last bound, and of the step that is to come."""
    spreads = rough(column_norms(whole.root))
    grid = np.where(spreads > 0, spreads, 1)
    anchors = np.where(spreads > 0, np.rint(whole.means / grid) * grid, whole.means)
    sizes = rough(np.abs(whole.means) + np.abs(gaps)) + spreads
    last = whole.wear
    step = STEP * np.sqrt(max(whole.samples - (last.samples if last else 0), 0) + gone.samples)
    mean_errors, root_errors, peaks = step * sizes, step * spreads, spreads
    if last:
        at = np.searchsorted(whole.codes, last.codes)
        diluted = np.sqrt(last.weights.sum() / whole.weights.sum())
        earlier = last.mean_errors * (last.weights / whole.weights[at])[:, None]
        mean_errors[at], anchors[at] = np.hypot(mean_errors[at], earlier), last.anchors
        root_errors = np.hypot(root_errors, diluted * last.root_errors)
        peaks = np.maximum(peaks, diluted * last.peaks)
    errors = mean_errors, anchors, root_errors, peaks, last.relative if last else 0.0
    return Wear(whole.samples, whole.codes, whole.weights, *errors)


def _amplified(wear: Wear, stays: Mask, rest: Moments) -> Wear:
    """Less weight bears the same errors. Those of a class that goes stay in the root."""
    shares, anchors = wear.weights / rest.weights.sum(), wear.anchors[stays]
    growth, inherited = np.sqrt(shares.sum()), mean_sizes(wear.mean_errors, shares * ~stays)
    mean_errors = np.hypot(wear.mean_errors[stays], STEP * rough(np.abs(rest.means)))
    mean_errors *= (wear.weights[stays] / rest.weights)[:, None]
    root_errors = np.hypot(growth * wear.root_errors, inherited)
    peaks = np.maximum(growth * wear.peaks, rough(mean_sizes(rest.means - anchors, rest.shares)))
    errors = mean_errors, anchors, root_errors, peaks, wear.relative
    return Wear(rest.samples, rest.codes, rest.weights, *errors)


def _downdated(whole: Moments, rest: Moments, rows: Array, wear: Wear) -> tuple[Moments, Wear]:
    """Take ``rows.T rows`` out of the covariance, and drop the directions that lose everything.

    In coordinates where the covariance is the identity, a direction keeps ``1 - c^2`` of its
    variance, for a singular value c of the rows.
    """
    root, sizes = rest.root, np.hypot(column_norms(rest.root), _sizes(whole))
    drift = wear.errors if whole.drift is None else whole.drift + wear.errors
    if rows[:, sizes == 0].any():
        raise CannotForget(NEVER_SEEN)
    units = as_divisors(np.hypot(wear.peaks, sizes))
    U, s, V = svd(root / units)
    noise = column_norms(V * (drift / units)[:, None]) + EPS
    is_real = resolved(s, level := rounding_level(whole.size), np.maximum(noise / level, 1))
    U, s, V = U[:, is_real], s[is_real], V[:, is_real]
    if _outside(rows / units, V) > MARGIN * (norm(drift / units) + level):
        raise CannotForget(NEVER_SEEN)
    if not s.size:
        return replace(rest, root=root[:0]), wear

    S = V / s / units[:, None]
    errors, peaks = wear.along(S)
    # A root that came from a Gram matrix has errors of the second kind.
    chained = wear.relative + 2 * norm(drift[:, None] * S) + STEP * MAX_CONDITION**2
    relative = min(2 * errors * peaks, chained)
    coordinates = times(rows, S)
    _, c, Qt = linalg.svd(coordinates, len(rows) < len(s), lapack_driver="gesvd")
    left = np.append((1 - c) * (1 + c), np.ones(len(s) - len(c)))
    if left[0] < -MARGIN * relative:
        raise CannotForget(NEVER_SEEN)
    remains = resolved(left, MARGIN * relative)
    if not (remains.all() or rest.witness):
        raise CannotForget(NO_WITNESS)
    axes = times(Qt, times(U.T, root))
    root = axes[remains] * np.sqrt(left[remains, None])
    if remains.any() and not remains.all():
        root = _with_remnants(root, axes[~remains], left[~remains], units)
    return replace(rest, root=root), replace(wear, relative=relative / left[remains].min(initial=1))


def _with_remnants(root: Array, axes: Array, left: Array, units: Array) -> Array:
    """Return a root of ``root.T root + axes.T diag(left) axes`` that has no more rows.

    ``left`` is all error, but it offsets errors of the other directions, which the axes share.
    """
    B = linalg.lstsq((root / units).T, (axes / units).T, lapack_driver="gelsy")[0]
    L, failed = linalg.lapack.dpotrf(np.eye(len(B)) + times(B * left, B.T), lower=True)
    if failed:
        raise CannotForget(CANCELLATION)
    return linalg.solve_triangular(L, root + times(B * left, axes), lower=True)


def _settled(rest: Moments, wear: Wear) -> Moments:
    """Give constant features no spread, and refuse moments that the errors leave in doubt."""
    rest, wear = _with_exact_zeros(rest, wear)
    spreads = column_norms(rest.root)
    units = as_divisors(np.hypot(wear.peaks, _sizes(rest)))
    s, V = right_singular(rest.root / units)
    if len(s) < len(rest.root) or not s.all():
        raise CannotForget(NEVER_SEEN)
    S = V / s / units[:, None]
    errors, peaks = wear.along(S)
    relative = min(2 * errors * peaks, wear.relative)
    anew = rounding_level(rest.size) * norm(_sizes(rest)[:, None] * S)
    if not relative <= np.clip(MARGIN**2 * anew, MOST_ERROR, np.sqrt(MOST_ERROR)):
        raise CannotForget(CANCELLATION)

    drift = wear.errors
    if 0 < len(s) < np.count_nonzero(spreads):
        # Errors of the covariance tilt its range, the more the less spread there is within it.
        drift = drift + wear.errors * peaks + wear.peaks * errors
    constant = spreads <= drift
    wear = replace(wear, relative=relative)
    if not (np.where(constant, wear.errors, drift) <= MOST_DRIFT * _sizes(rest)).all():
        raise CannotForget(CANCELLATION)
    if rest.witness and len(s) < len(spreads):
        deviations = rest.witness.deviations(rest.means, rest.samples) / units
        if _outside(deviations, V) > FEW_SPREADS * norm(drift / units):
            raise CannotForget(HIDDEN_SPREAD)
    root = rest.root * ~constant if s.size else np.zeros_like(rest.means[:1])
    drift = np.where(constant, wear.errors, drift)
    wear = replace(wear.without_spread(constant, rest.means), samples=rest.samples)
    return replace(rest, root=root, drift=drift, wear=wear)


def _with_exact_zeros(rest: Moments, wear: Wear) -> tuple[Moments, Wear]:
    """A feature that is zero in all other samples loses its errors too."""
    if not rest.witness:
        return rest, wear
    is_zero = rest.witness.nonzero == 0
    if (np.abs(rest.means) > MARGIN * (wear.mean_errors + wear.root_errors))[:, is_zero].any():
        raise CannotForget(NEVER_SEEN)
    means, root = np.where(is_zero, 0, rest.means), np.where(is_zero, 0, rest.root)
    wear = replace(wear.without_spread(is_zero, means), mean_errors=wear.mean_errors * ~is_zero)
    return replace(rest, means=means, root=root), wear


def _with_kurtosis(rest: Moments, whole: Moments, gone: Moments) -> Moments:
    if not (whole.kurtosis and gone.kurtosis and rest.wear):
        return rest
    spreads, wear = column_norms(rest.root), rest.wear
    units = as_divisors(spreads)
    kurtosis = whole.kurtosis.without(gone.kurtosis, rest.means[0], spreads)
    # A spread that one sample gave a feature comes with a fourth moment of n times its power.
    rounding = rest.samples * wear.root_errors / units
    error = float((rounding + wear.errors / units) @ (wear.peaks / units) ** 3)
    anew = rounding_level(rest.size) * np.sum(_sizes(rest) / units)
    if not error <= max(MOST_ERROR, MARGIN**2 * anew) * kurtosis.average():
        raise CannotForget(CANCELLATION)
    return replace(rest, kurtosis=replace(kurtosis, error=error))


def _require_same_spreads(whole: Moments, gone: Moments, wear: Wear) -> None:
    first, second = column_norms(whole.root), column_norms(gone.root)
    slack = MARGIN * (np.sqrt(wear.errors) * np.sqrt(wear.peaks) + wear.errors)
    if (np.abs(first - second) > slack).any():
        raise CannotForget(NEVER_SEEN)


def _sizes(moments: Moments) -> Array:
    return np.hypot(column_norms(moments.root), mean_sizes(moments.means, moments.shares))


def _outside(rows: Array, V: Array) -> float:
    """Return the length of what the rows have outside the span of V."""
    return norm(rows - times(times(rows, V), V.T))
