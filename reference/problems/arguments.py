"""A caller's arguments, checked and taken exactly."""

from collections.abc import Callable
from typing import Any, TypeVar

from flint import fmpq

from reference.arithmetic import exact
from reference.problems.problem import Problem

T = TypeVar("T")


def separable(X: Any, y: Any) -> Problem:
    """Return data in which some class means differ."""
    problem = Problem(X, y)
    problem.require_separation()
    return problem


def number(name: str, value: Any, allowed: Callable[[fmpq], bool], wanted: str) -> fmpq:
    """Return a finite number. ``wanted`` says in words which ones are allowed."""
    try:
        exactly = exact.number(value)
    except (TypeError, ValueError, OverflowError):
        exactly = None
    if exactly is None or not allowed(exactly):
        raise ValueError(f"{name} must be {wanted}, not {value!r}.")
    return exactly


def positive(name: str, value: Any) -> fmpq:
    return number(name, value, lambda x: x > 0, "a positive number")


def share(name: str, value: Any) -> fmpq:
    return number(name, value, lambda x: 0 <= x <= 1, "a number from 0 to 1")


def route(name: str, routes: dict[str, T]) -> T:
    if name not in routes:
        raise ValueError(f"route must be one of {', '.join(map(repr, routes))}, not {name!r}.")
    return routes[name]
