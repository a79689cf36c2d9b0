"""One implementation on one data set: the only place where a target's code runs."""

import copy
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic import exact
from reference.arithmetic.float_types import DOUBLE, SINGLE, Floats, Precision
from reference.arithmetic.precision import Undecided
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.trials import relays
from reference.trials.measurement import NoAnswer, NotApplicable, Refused, Stopped

T = TypeVar("T")
Factory = Callable[[], Any]
"""Returns a new estimator with scikit-learn's methods."""

PROBE_ROWS = 512
MOST_COLUMNS = 500
"""Exact work grows with the cube of G's columns, or faster."""
LONGEST_MESSAGE = 300
REGULARISERS = ("shrinkage", "reg_param", "covariance_estimator")
CLEARLY_BETTER = 1e-3


def call(step: str, action: Callable[[], T]) -> T:
    """Run a target's code, and turn what it raises into a refusal or a missing answer."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            return action()
    except Stopped as error:
        raise Stopped(f"{step} {error}") from error
    except (NoAnswer, NotApplicable, Refused):
        raise
    except (ValueError, NotImplementedError) as error:
        raise Refused(_describe(step, error)) from error
    except (Exception, SystemExit) as error:
        raise NoAnswer(_describe(step, error)) from error


def real_array(what: str, value: Any, shape: tuple[int | None, ...]) -> Floats:
    """Return a target's output in float64. None in ``shape`` stands for any length."""
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except (TypeError, ValueError) as error:
        raise NoAnswer(f"{what} is not an array") from error
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind not in "fiu":
        kind = "complex numbers" if array.dtype.kind == "c" else f"the type {array.dtype}"
        raise NoAnswer(f"{what} holds {kind}")
    if array.ndim != len(shape) or any(
        wanted not in (None, found) for wanted, found in zip(shape, array.shape, strict=True)
    ):
        expected = ", ".join("any" if length is None else str(length) for length in shape)
        raise NoAnswer(f"{what} has the shape {array.shape}, not ({expected})")
    if not np.isfinite(array).all():
        raise NoAnswer(f"{what} holds NaN or infinity")
    return array.astype(np.float64)


class Trial:
    """Fits on first use. A target gets copies, so that it cannot spoil the oracle's data.

    In single precision it gets them as float32. ``equilibrates`` says that it promises the same
    accuracy in any units.
    """

    def __init__(
        self,
        make: Factory,
        problem: Problem,
        precision: Precision = DOUBLE,
        equilibrates: bool = False,
    ) -> None:
        self.problem, self._equilibrates, self._make = problem, equilibrates, make
        self.precision = SINGLE if problem.is_rounded else precision
        self.make: Factory = make if self.precision is DOUBLE else partial(_in_single, make)
        self.asked: Mapping[str, Any] = {}
        """The options that a check has set."""
        self._lent: list[tuple[NDArray[Any], NDArray[Any]]] = []
        self._memory: dict[object, Any] = {}

    @property
    def unit(self) -> float:
        """``size * eps``."""
        return self.precision.size(self.problem.size) * self.precision.eps

    @property
    def equilibrates(self) -> bool:
        """Regularisation makes the answer depend on the units."""
        return self._equilibrates and not any(map(self.options.get, REGULARISERS))

    def on(self, problem: Problem) -> "Trial":
        """Return the same implementation on other data."""
        return Trial(self._make, problem, self.precision, self._equilibrates)

    def using(self, make: Factory) -> "Trial":
        """Return another implementation on the same data and terms."""
        return Trial(make, self.problem, self.precision, self._equilibrates)

    def behind(self, relay: Callable[[Any], Any]) -> "Trial":
        """Return the same implementation, called through a stand-in."""
        return self.using(lambda: relay(self._make()))

    def in_precision(self, precision: Precision) -> "Trial":
        return Trial(self._make, self.problem, precision, self._equilibrates)

    def with_options(self, **options: Any) -> "Trial":
        """Return the same implementation with some of its options set."""

        def make() -> Any:
            model = self._make()
            model.set_params(**copy.deepcopy(options))
            return model

        other = self.using(make)
        # It is held to what was asked for, whatever it reports.
        other.asked, other.options = options, {**self.options, **options}
        return other

    @cached_property
    def options(self) -> Mapping[str, Any]:
        """The options that the target offers, as they are set."""
        with suppress(NoAnswer, NotApplicable, Refused):
            return call("get_params", lambda: dict(self._make().get_params()))
        return {}

    def once(self, key: object, compute: Callable[[], T]) -> T:
        """Return ``compute()``, or raise its refusal, without running it a second time."""
        if key not in self._memory:
            try:
                self._memory[key] = compute()
            except (Refused, NoAnswer) as outcome:
                self._memory[key] = outcome
        if isinstance(self._memory[key], Refused | NoAnswer):
            raise self._memory[key]
        return self._memory[key]

    def lend(self, array: NDArray[Any]) -> NDArray[Any]:
        """Return a copy for the target, and watch it for changes."""
        self._lent.append((array, array.copy()))
        return self._lent[-1][1]

    @property
    def input_is_unchanged(self) -> bool:
        return all(np.array_equal(original, copy) for original, copy in self._lent)

    @property
    def model(self) -> Any:
        def fit() -> Any:
            model = self.make()
            model.fit(self.lend(self.problem.floats), self.lend(self.problem.y))
            return model

        return self.once("fit", lambda: call("fit", fit))

    def attribute(self, name: str) -> Any:
        """Return an attribute of the fitted model, or None if it has none."""
        model = self.model
        return self.once(
            ("attribute", name), lambda: call(name, lambda: getattr(model, name, None))
        )

    def offers(self, name: str) -> bool:
        """Whether the fitted model has this method or attribute."""
        try:
            return self.once(("offers", name), lambda: self.attribute(name) is not None)
        except NotApplicable:
            return False

    def apply(self, method: str, *arguments: Any) -> Any:
        """Return what a method of the fitted model makes of its arguments."""
        model = self.model
        return call(method, lambda: getattr(model, method)(*arguments))

    @property
    def transformed(self) -> Floats:
        return self.once("transform", lambda: self._transform(self.lend(self.problem.floats)))

    @property
    def G(self) -> Floats:
        """The columns of ``scalings_`` that transform uses, or else the matrix that it applies."""
        return self.once("G", self._directions)

    @cached_property
    def scores(self) -> Scores:
        if self.G.shape[1] > max(MOST_COLUMNS, self.problem.k):
            raise Undecided(f"G has more than {MOST_COLUMNS} columns, too many to judge exactly")
        return Scores(self.problem, exact.rational(self.G))

    def _transform(self, X: Floats) -> Floats:
        return real_array("the result of transform", self.apply("transform", X), (X.shape[0], None))

    def _directions(self) -> Floats:
        columns, scalings = self.transformed.shape[1], self.attribute("scalings_")
        G = self._probe() if scalings is None else scalings
        G = real_array("scalings_", G, (self.problem.m, None))
        if G.shape[1] < columns:
            raise NoAnswer(f"transform returns {columns} columns, but scalings_ has {G.shape[1]}")
        is_standardised = scalings is not None and self._is_for_standardised(G[:, :columns])
        self._memory["standardised"] = is_standardised
        return self._probe() if is_standardised else G[:, :columns]

    @property
    def has_standardised_scalings(self) -> bool:
        return self.G is not None and self._memory["standardised"]

    def _is_for_standardised(self, scalings: Floats) -> bool:
        """Whether transform divides each feature by its spread before it applies ``scalings_``."""
        problem, n, k = self.problem, self.problem.n, self.problem.k
        if self.attribute("has_own_transform") is False:
            return False
        with np.errstate(all="ignore"):
            H, found = (A - A.mean(axis=0) for A in (problem.floats, self.transformed))
            misfit = np.abs(H @ scalings - found).max(initial=0)
            if not misfit > np.sqrt(self.precision.eps) * np.abs(found).max(initial=0):
                return False
            for A in (problem.floats - problem.floats[0], problem.float_deviations):
                unit = np.abs(A).max(axis=0)
                spreads = np.where(unit > 0, (A / unit).std(axis=0) * unit, np.inf)
                for divisor in (n, n - 1, n - k):
                    factors = np.where(unit > 0, np.sqrt(divisor / n) / spreads, 1)
                    if np.abs(H * factors @ scalings - found).max() < CLEARLY_BETTER * misfit:
                        return True
        return False

    def _probe(self) -> Floats:
        """Read G off steps along each axis, so long that the centre's rounding does not show."""
        m = self.problem.m
        beyond, most = (64, 1000) if self.precision is DOUBLE else (32, 100)
        step = 2.0 ** min(int(np.frexp(abs(self.problem.stored).max())[1]) + beyond, most)
        origin = self._transform(np.zeros((1, m)))
        blocks = [
            self._transform(step * np.eye(min(PROBE_ROWS, m - start), m, start)) - origin
            for start in range(0, m, PROBE_ROWS)
        ]
        return np.vstack(blocks) / step


def _in_single(make: Factory) -> Any:
    return relays.Converted(make(), lambda X: X.astype(np.float32))


def _describe(step: str, error: BaseException) -> str:
    first_line = next(iter(str(error).strip().splitlines()), "")
    if len(first_line) > LONGEST_MESSAGE:
        first_line = (
            f"{first_line[: LONGEST_MESSAGE // 2]} ... {first_line[-LONGEST_MESSAGE // 2 :]}"
        )
    return f"{step} raised {type(error).__name__}: {first_line}"
