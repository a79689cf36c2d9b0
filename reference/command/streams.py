"""Standard output and standard error, whose reader may leave early, as ``head`` does."""

import os
import sys
from typing import IO

from rich.console import Console

WIDTH_IN_A_FILE = 140


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on, so that the exit code still says what the audit found."""
        discard(self.file)


def standard_output() -> Console:
    """Return a console that does not squeeze tables when they go to a file or a pipe."""
    in_a_file = not sys.stdout.isatty() and "COLUMNS" not in os.environ
    return _Console(width=WIDTH_IN_A_FILE if in_a_file else None)


def say(line: str) -> None:
    try:
        print(line, file=sys.stderr, flush=True)
    except BrokenPipeError:
        discard(sys.stderr)


def discard(stream: IO[str]) -> None:
    """Send the rest nowhere. Python's last flush would otherwise change the exit code."""
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())
