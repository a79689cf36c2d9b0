"""QDA's class densities, each from its class's scatter less the rows that a fold drops."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fast.cross_validation.downdates import Downdates
from fast.cross_validation.folds import Batch
from fast.cross_validation.scores import Scores
from fast.cross_validation.spectrum import Spectrum
from fast.linalg.blas import EPS, Array, Indices
from fast.linalg.householder import svd


class ClassAxes:
    """One class's principal axes, and all samples measured from its mean."""

    def __init__(self, Z: Array, is_member: NDArray[np.bool_]) -> None:
        offsets = Z - Z[is_member].mean(axis=0)
        _, s, V = svd(offsets[is_member])
        self.is_member, self.size, self.squares = is_member, np.count_nonzero(is_member), s**2
        self.along, self.across = offsets @ V, np.zeros(len(Z))
        if len(s) < Z.shape[1]:
            self.across = np.square(offsets - self.along @ V.T).sum(axis=1)


@dataclass(frozen=True)
class Quadratic:
    spectrum: Spectrum
    shrinkage: float
    reg_param: float
    priors: Array | None
    _kept: dict[bytes, list[ClassAxes]] = field(default_factory=dict, repr=False)

    def scores(self, batch: Batch, classes: int) -> Scores:
        shape = len(batch.dropped), batch.tested, classes
        values, sizes, errors = np.empty(shape), np.empty(shape), np.empty((shape[0], classes))
        for owner, codes in enumerate(batch.labellings):
            own = np.flatnonzero(batch.owners == owner)
            for code, axes in enumerate(self._axes(codes, classes)):
                squares, constant, errors[own, code] = self._density(axes, batch.dropped[own], code)
                squares = squares[:, : batch.tested]
                values[own, :, code] = constant[:, None] - squares / 2
                sizes[own, :, code] = squares + len(axes.squares) + np.abs(constant)[:, None]
        return Scores.of(values, sizes, errors.max(axis=1))

    def _axes(self, codes: Indices, classes: int) -> list[ClassAxes]:
        """Batches come labelling by labelling, so the last one's axes are worth keeping."""
        key, kept = codes.tobytes(), self._kept
        if key not in kept:
            Z = self.spectrum.U * self.spectrum.s
            kept.clear()
            kept[key] = [ClassAxes(Z, codes == code) for code in range(classes)]
        return kept[key]

    def _density(self, axes: ClassAxes, dropped: Indices, code: int) -> tuple[Array, Array, Array]:
        """Return the squared distances, the rest of the log density, and the relative error."""
        m, is_member, rows = self.spectrum.features, axes.is_member[dropped], axes.along[dropped]
        counts = axes.size - is_member.sum(axis=1)
        kept = (1 - self.shrinkage) * (1 - self.reg_param)
        ridges, error = self._ridges(axes, rows * is_member[:, :, None], counts)
        shifted = axes.squares + ridges[:, None] / kept

        # With a column for the intercept, x.T A^-1 x is 1 / count plus the distance from the mean.
        Y = np.full((*dropped.shape, len(axes.squares) + 1), axes.size**-0.5)
        Y[:, :, :-1] = rows / np.sqrt(shifted)[:, None]
        downdates = Downdates(Y * is_member[:, :, None])
        squares = np.einsum("bdr,brd->bd", Y, downdates.times(Y.mT)) - 1 / counts[:, None]
        logs = np.log(shifted).sum(axis=1) + downdates.log_determinants + np.log(axes.size / counts)
        if absent := m - len(axes.squares):
            squares += axes.across[dropped] * (kept / ridges)[:, None]
            logs += absent * np.log(ridges / kept)
        logs += m * np.log(kept / counts) + 2 * self.spectrum.log_units

        shares = counts / (len(axes.along) - dropped.shape[1])
        priors = shares if self.priors is None else self.priors[code]
        growth = np.where(counts > 0, downdates.growth, np.inf)
        error = error + self.spectrum.error(shifted[:, -1]) * np.sqrt(growth) + EPS * growth
        return squares * (counts / kept)[:, None], np.log(priors) - logs / 2, error

    def _ridges(self, axes: ClassAxes, lost: Array, counts: Array) -> tuple[Array, Array | float]:
        """Return the multiple of the identity in count times the covariance, and its error."""
        ridges = self.reg_param * counts
        if not self.shrinkage:
            return ridges, 0.0
        whole, shift = axes.squares.sum(), np.square(lost.sum(axis=1)).sum(axis=1) / counts
        trace = np.maximum(whole - np.einsum("bdr,bdr->b", lost, lost) - shift, 0)
        share = (1 - self.reg_param) * self.shrinkage / self.spectrum.features
        ridges = ridges + share * trace
        return ridges, EPS * axes.size * share * whole / ridges
