"""The certified solution of least norm, with or without a ridge.

For ``G* = (H^T H + w I)^+ H^T Y``, with Y in H's span and ``w >= 0``, take any G. Then ``G* - G``
has two parts. One is at most e in the norm that ``H^T H + w I`` defines, and the other is a
contraction of s. In the terms of ``span``, e and s are

- for wide data: ``|Y - H G - w a|``, for any a; ``G - H^T a``
- for tall data: ``|(P T)^T (H^T (Y - H G) - w G)| / sqrt(1 - d)``; G's part in H's null space

With sigma the least nonzero singular value, and without squaring the condition number:

    |G* - G| <= e / sqrt(sigma^2 + w) + |s|        |H (G* - G)| <= e + sqrt(w) |s| / 2
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reference.arithmetic.enclosed import factors
from reference.arithmetic.enclosed.intervals import Floats, Interval
from reference.arithmetic.enclosed.matrices import Ball
from reference.arithmetic.enclosed.span import REFINEMENTS, Span


@dataclass(frozen=True)
class Solution:
    G: Ball
    fitted: Ball
    """``H G``, far narrower than the product of the two would be."""


def solve(span: Span, Y: Ball, weight: Interval) -> Solution:
    """Return ``(H^T H + weight I)^+ H^T Y``, for a Y in the span of H's columns.

    The error has two parts. One is at most ``missed`` in the norm of ``H^T H + weight I``, and the
    other is a contraction of the ``drift``.
    """
    G, missed, drift = (_by_features if span.A.is_tall else _by_samples)(span, Y, weight)
    return Solution(
        Ball(G, (missed / (span.smallest.squared() + weight).sqrt() + drift).high),
        span.H.times(Ball(G)).widened((missed + drift * weight.sqrt() / 2).high),
    )


def _by_samples(span: Span, Y: Ball, weight: Interval) -> tuple[Floats, Interval, Interval]:
    """For any a, ``Y - H G - weight a`` is what is missed, and ``G - H^T a`` is the drift."""
    H, T, damped = span.H, span.whitening.mid, _damping(span, weight)
    a, G = np.zeros(Y.shape), np.zeros((H.X.shape[1], Y.shape[1]))
    residual = Y
    for _ in range(REFINEMENTS):
        change, before = T @ damped(T.T @ residual.mid), residual.size
        a, G = a + change, G + H.transposed_times(Ball(change)).mid
        residual = Y - H.times(Ball(G)) - Ball(a) * weight
        if residual.size <= residual.radius or residual.size > before / 2:
            break
    return G, residual.norm(), (Ball(G) - H.transposed_times(Ball(a))).norm()


def _by_features(span: Span, Y: Ball, weight: Interval) -> tuple[Floats, Interval, Interval]:
    """The whitened gradient shows what is missed, and G's part in H's null space is the drift."""
    H, T, damped = span.H, span.with_all_features(span.whitening), _damping(span, weight)
    G = np.zeros((H.X.shape[1], Y.shape[1]))
    left = T.T @ H.transposed_times(Y)
    for _ in range(REFINEMENTS):
        G, before = G + T.mid @ damped(left.mid), left.size
        residual = Y - H.times(Ball(G))
        left = T.T @ (H.transposed_times(Ball(residual.mid)) - Ball(G) * weight)
        if left.size <= left.radius or left.size > before / 2:
            break
    missed = left.norm() / (1 - Interval(span.A.certificate.defect)).sqrt() + residual.radius
    return G, missed, (Ball(G) - span.in_rows(Ball(G))).norm()


def _damping(span: Span, weight: Interval) -> Callable[[Floats], Floats]:
    """Return a guess at the action of ``(I + weight T^T T)^-1``, for the span's whitening T."""
    if not weight.high:
        return lambda B: B
    T = span.whitening.mid
    R = factors.triangle(np.vstack([T * weight.sqrt().mid, np.eye(T.shape[1])]))
    inverse = factors.inverse_of_triangle(R)
    return lambda B: inverse @ (inverse.T @ B)
