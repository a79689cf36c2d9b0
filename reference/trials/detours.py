"""Reaching a fit by a detour: the target learns more samples, and then forgets those.

The labels here are even numbers, so that a class which comes and goes can sort between others.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.trials.measurement import NoAnswer, NotApplicable, Refused, Stopped
from reference.trials.relays import ANSWERING
from reference.trials.trial import call

Labels = NDArray[Any]
Chunks = list[tuple[Floats, Labels]]

FAR = 2.0**26
"""The squares of such a sample leave no digit of the others' in a sum."""
NO_SPREAD = 1e-10


def some_samples(X: Floats, y: Labels) -> Chunks:
    """A new sample, a copy, and two copies in other classes, one at a time."""
    strays = [(X[[row]], y[y != y[row]][:1]) for row in (-1, 0)]
    return [(_newcomer(X, y == y[0]), y[:1]), (X[:1], y[:1]), *strays]


def a_class(X: Floats, y: Labels) -> Chunks:
    """Copies of a class, which a model can estimate as well as that one, and a new sample."""
    rows = np.vstack([X[y == y[0]], _newcomer(X, y == y[0])])
    return [(rows, np.full(len(rows), y.min() + 1))]


def an_outlier(X: Floats, y: Labels) -> Chunks:
    return [(X[:1] + FAR * (_newcomer(X, y == y[0]) - X[:1]), y[:1])]


@dataclass
class Detour:
    """A ``fit`` for ``relays.Refitted``. Where the target declines, a plain fit takes its place."""

    extra: Callable[[Floats, Labels], Chunks]
    is_taken: bool = False
    refusals: list[str] = field(default_factory=list)

    def __call__(self, model: Any, X: Floats, y: Labels) -> Any:
        chunks = [(A.astype(X.dtype), b) for A, b in self.extra(X.astype(np.float64), y)]
        # With copies on both sides, neither the first nor the last equal row is always the one.
        parts = *chunks[::2], (X, y), *chunks[1::2]
        samples, labels = map(np.concatenate, zip(*parts, strict=True))
        # What it makes of the larger data is not in question.
        is_fitted = _attempt(lambda: [model.fit(samples, labels)]) is not None
        self.is_taken |= is_fitted
        if not (is_fitted and all(self._forgets(model, X, *chunk) for chunk in chunks)):
            model.fit(X, y)
        return model

    def _forgets(self, model: Any, X: Floats, samples: Floats, labels: Labels) -> bool:
        before = _answers(model, X)
        try:
            call("forget", lambda: model.forget(samples.copy(), labels.copy()))
        except Refused as reason:
            if not all(map(_are_alike, before, _answers(model, X))):
                raise NoAnswer(f"the model has changed, although {reason}") from reason
            self.refusals.append(str(reason))
            return False
        return True


def _newcomer(X: Floats, members: NDArray[np.bool_]) -> Floats:
    """Return a typical sample of a class, moved out of the span of X if that leaves room."""
    random, own = np.random.RandomState(0), X[members]
    centre = own.mean(axis=0)
    typical = centre + random.uniform(-1, 1, len(own)) @ (own - centre) / np.sqrt(len(own))
    ranges = np.ptp(X, axis=0)
    units = np.where(ranges > 0, ranges, ranges.max())
    _, s, Vt = np.linalg.svd((X - X.mean(axis=0)) / units, full_matrices=False)
    span, step = Vt[s > NO_SPREAD * s[0]], random.uniform(-0.5, 0.5, len(units))
    return (typical + (step - step @ span.T @ span) * units)[None]


def _answers(model: Any, X: Floats) -> list[NDArray[Any]]:
    """Using the model also fills whatever it remembers from one call to the next."""

    def answer(method: str) -> NDArray[Any]:
        return np.asarray(_attempt(lambda: np.array(getattr(model, method)(X.copy()))))

    return list(map(answer, ANSWERING))


def _are_alike(before: NDArray[Any], after: NDArray[Any]) -> bool:
    if before.shape != after.shape or not before.dtype.kind == after.dtype.kind == "f":
        return np.array_equal(before, after)
    # Threads may add in another order from call to call.
    noise = np.sqrt(np.finfo(before.dtype).eps) * abs(before[np.isfinite(before)]).max(initial=0)
    return np.allclose(before, after, rtol=0, atol=noise, equal_nan=True)


def _attempt(action: Callable[[], Any]) -> Any:
    try:
        return call("an earlier use", action)
    except Stopped:
        raise
    except (NoAnswer, NotApplicable, Refused):
        return None
