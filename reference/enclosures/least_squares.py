"""The certified solution of least norm, with or without a ridge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from reference.enclosures.intervals import Doubt, Floats, Interval
from reference.enclosures.matrices import Ball
from reference.enclosures.span import REFINEMENTS, Span


@dataclass(frozen=True)
class Solution:
    G: Ball
    fitted: Ball
    """``H G``, far narrower than the product of the two would be."""


def solve(span: Span, Y: Ball, weight: Interval) -> Solution:
    """Return ``(H^T H + weight I)^+ H^T Y``, for a Y in the span of H's columns.

    For any G and any a, the error is ``(H^T H + w I)^+ H^T residual`` plus a contraction of the
    drift, where ``residual = Y - H G - w a`` and ``drift = G - H^T a``.
    """
    H, guess = span.H, _dual_solver(span, float(weight.mid))
    a, G = np.zeros(Y.shape), np.zeros((H.X.shape[1], Y.shape[1]))
    residual = Y
    for step in range(REFINEMENTS):
        change, before = guess(residual.mid), residual.size
        a, G = a + change, G + H.transposed_times(Ball(change)).mid
        fitted = H.times(Ball(G))
        residual = Y - fitted - Ball(a) * weight
        if residual.size <= residual.radius or (step > 1 and residual.size > before / 2):
            break
    missed, drift = residual.norm(), (Ball(G) - H.transposed_times(Ball(a))).norm()
    return Solution(
        Ball(G, (missed / (span.smallest.squared() + weight).sqrt() + drift).high),
        fitted.widened((missed + drift * weight.sqrt() / 2).high),
    )


def _dual_solver(span: Span, weight: float) -> Callable[[Floats], Floats]:
    """Return a guess at the action of ``(H H^T + weight I)^+`` on the span of H's columns."""
    T = span.whitening.mid
    inner = T.T @ T
    try:
        factor = cho_factor(np.eye(len(inner)) + weight * inner)
    except (np.linalg.LinAlgError, ValueError) as error:
        raise Doubt("the ridge is too large beside the least singular value") from error
    if not span.A.is_tall:
        return lambda B: T @ cho_solve(factor, T.T @ B, check_finite=False)
    whole = span.with_all_features(span.whitening).mid

    def through_features(B: Floats) -> Floats:
        moments = whole.T @ span.H.transposed_times(Ball(B)).mid
        return span.H.times(Ball(whole @ (inner @ cho_solve(factor, moments)))).mid

    return through_features
