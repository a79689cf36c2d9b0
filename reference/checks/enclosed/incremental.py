"""Enclosures of the distance to ``X^+ E``."""

from functools import partial

import numpy as np

from reference.arithmetic.enclosed import least_squares
from reference.arithmetic.enclosed.intervals import Floats, Interval
from reference.arithmetic.enclosed.matrices import Ball
from reference.arithmetic.enclosed.span import Span
from reference.checks.enclosed import Enclosure, data_of, encloses
from reference.checks.incremental import STREAMS, final_scalings
from reference.problems.enclosed.data import Conditions, Data
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import Claim


class Batch:
    """``X^+ E``, against which a fitted model is measured."""

    def __init__(self, data: Data) -> None:
        span, E = Span(data.X, centred=False), Ball(data.E)
        fitted = span.in_columns(E)
        self._G, self._exponent = least_squares.solve(span, fitted, Interval(0)).G, span.exponent
        leverage = (E - fitted).norm() / span.smallest / self._G.norm()
        self._condition = Conditions.both(span.largest / span.smallest * (1 + leverage))

    def enclose(self, G: Floats) -> Enclosure:
        found = Ball(np.ldexp(G, self._exponent))
        return Enclosure((found - self._G).norm() / self._G.norm(), self._condition)


def ends_at_batch(claim: Claim, trial: Trial) -> Enclosure | Measurement:
    G, problem = final_scalings(claim, trial), trial.problem
    if isinstance(G, Measurement):
        return G
    return problem.once("enclosed X^+ E", lambda: Batch(data_of(trial))).enclose(G)


for _claim in STREAMS:
    encloses(_claim)(partial(ends_at_batch, _claim))
