"""Saying what long work is busy with, to whoever is watching."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

Listener = Callable[[str], object]

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def announce(step: str) -> None:
    if listener := _LISTENER.get():
        listener(step)


@contextmanager
def heard_by(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


@contextmanager
def shown() -> Iterator[None]:
    """On a terminal, show the current step and the time so far in a line that then goes away."""
    console = Console(stderr=True)
    if _LISTENER.get() or not console.is_terminal:
        yield
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True) as line:
        task = line.add_task("", total=None)
        with heard_by(lambda step: line.update(task, description=step, refresh=True)):
            yield
