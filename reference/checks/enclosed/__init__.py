"""For each covered claim, an interval that holds the error that its exact check measures.

The exact checks take roots of differences, which would halve the digits. Each is the norm of a
residual too, and that is what is enclosed. ``Y = H H^+ C`` has the canonical correlations c as its
singular values, and U is an orthonormal basis of its span. Q is one of ``Z = H G``.

- root of the criterion's gap: ``|(I - Q Q^T) Y| / |Y|``
- angle to the optimal scores: ``|(I - Q Q^T) U|``
- order of the directions: ``|((Y Y^T)^(1/2) - c_j) z_j| / c_1``, for the unit columns z_j of Z, or
  of Q
- correlations, variances, orthonormality: entries of ``Z^T Z`` and ``G^T G``
- invariances: ``|(I - Q Q^T) Q'|``, for the second fit's Q'
- ``X^+ E``: the least-squares bound, for the uncentred X
- ROLDA's span: the angle between ``[H G; sqrt(w) G]`` and the same for G*, with ``w = n lambda``
- its distance to OLDA: from the singular values of ``B^T G``, and ``|(I - B B^T) G|``, for a basis
  B of ``H^+ U``
- eta_1, eta_2, rho: tangents between B and the range of S_b; an SVD of H without that range
- a named way around a singular S_w: Y for the data in that subspace, and a function of its modulus
  with slope at most ``1 / c_q``
"""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

import numpy as np

from reference.arithmetic.enclosed.intervals import Doubt, Interval, joined
from reference.problems.enclosed.data import Conditions, Data
from reference.problems.enclosed.scores import Scores
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import Claim


@dataclass(frozen=True)
class Enclosure:
    """A ``Measurement`` in intervals. Its note and its convention rest on estimates."""

    error: Interval
    condition: Conditions = field(default_factory=lambda: Conditions.both(Interval(1)))
    note: str = ""
    convention: str = ""


Encloser = Callable[[Trial], Enclosure | Measurement]
"""It returns a measurement where inspection settles the claim. It raises ``Doubt`` where float64
cannot, and otherwise whatever the exact check raises.
"""

_ENCLOSERS: dict[str, Encloser] = {}


def encloses(claim: Claim) -> Callable[[Encloser], Encloser]:
    def register(encloser: Encloser) -> Encloser:
        _ENCLOSERS[claim.id] = encloser
        return encloser

    return register


@cache
def covered() -> dict[str, Encloser]:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _ENCLOSERS


def data_of(trial: Trial) -> Data:
    if trial.problem.enclosed is None:
        raise Doubt("a rank is in doubt")
    return trial.problem.enclosed


def scores_of(trial: Trial) -> Scores:
    return trial.once("enclosed scores", lambda: Scores(data_of(trial), trial.G))


def least(errors: dict[str, Interval]) -> tuple[Interval, str]:
    """Return the least error, and the name of the one that seems to be it."""
    every = joined(errors.values())
    return Interval(every.low.min(), every.high.min()), list(errors)[int(np.argmin(every.mid))]
