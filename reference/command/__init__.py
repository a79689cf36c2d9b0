"""The ``lda-oracle`` command. A module a subcommand; ``inputs`` and ``outputs`` are shared."""

import os
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    try:
        with _ending_at_once():
            from reference.command.dispatch import dispatch
        return dispatch(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED


@contextmanager
def _ending_at_once() -> Iterator[None]:
    """While they load, compiled libraries turn a KeyboardInterrupt into errors of their own."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
