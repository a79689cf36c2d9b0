"""Starting the worker, waiting for it no longer than is fair, and ending it."""

import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import count
from typing import Any

from reference.auditing.isolation import guard
from reference.auditing.isolation.messages import Raised, Reply, Request, receive, send
from reference.auditing.targets import TargetError
from reference.trials.measurement import Stopped

SECONDS = 30.0
"""For one call on small data, unless the user sets another limit."""
OPERATIONS_A_SECOND = 1e8
"""Far slower than any BLAS. Larger data gets the time of a factorisation at this rate on top."""
LOADING_SECONDS = 120.0
HANGS_WAITED_FOR = 3
"""After these, a call gets only a multiple of the slowest one that did return."""
PATIENCE = 20
LEAST_SECONDS = 2.0
ENDING_SECONDS = 2.0
GLANCE_SECONDS = 0.5
QUIET_THREADS = {"OPENBLAS_THREAD_TIMEOUT": "4", "OMP_WAIT_POLICY": "passive"}
"""Idle threads that spin between the target's calls would take the audit's cores."""


class Process:
    """One target's worker. It is started again after it was lost."""

    def __init__(self, target: Any, contract: str, timeout: float | None) -> None:
        try:
            self._target = (pickle.dumps(target), contract)
        except (AttributeError, TypeError, pickle.PicklingError) as error:
            raise TargetError(f"Another process cannot import this target: {error}") from error
        self._timeout, self._hangs, self._slowest = timeout, 0, 0.0
        self._worker: subprocess.Popen[bytes] | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._thread = ThreadPoolExecutor(1)
        self.numbers = count()
        self.life = 0
        """Counts the workers. Objects of an earlier one are gone."""
        self.unused: list[int] = []
        """The requests whose results nobody here can reach any more."""

    def start(self) -> tuple[str, str, str, str]:
        """Return the target's name, implementation, version and source."""
        self._worker = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **QUIET_THREADS,
                **os.environ,
                "PYTHONPATH": os.pathsep.join(each or "." for each in sys.path),
            },
            start_new_session=True,
        )
        self._guard = _guard_of(self._worker)
        try:
            value = self._wait(self._message("resolve", *self._target), LOADING_SECONDS).value
        except Stopped as error:
            raise TargetError(f"Loading the target {error}.") from error
        if isinstance(value, Raised):
            error_ = value.rebuilt()
            raise error_ if isinstance(error_, TargetError) else TargetError(value.message)
        return value

    def exchange(self, message: bytes, operations: float) -> Reply:
        """Send a request whose work is of the order of so many operations."""
        if self._worker is None:
            self.start()
        if released := {self.unused.pop() for _ in range(len(self.unused))}:
            self._wait(self._message("release", released), LOADING_SECONDS)
        for_size = operations / OPERATIONS_A_SECOND
        seconds = self._timeout or SECONDS + for_size
        if self._hangs >= HANGS_WAITED_FOR:
            seconds = min(seconds, max(LEAST_SECONDS, PATIENCE * self._slowest) + for_size)
        started = time.monotonic()
        reply = self._wait(message, seconds)
        self._slowest = max(self._slowest, time.monotonic() - started)
        return reply

    def close(self) -> None:
        if self._worker and self._worker.stdin and sys.exception() is None:
            with suppress(OSError):
                self._worker.stdin.close()
            self._end(ENDING_SECONDS)
        elif self._worker:
            self._end(0)
        self._thread.shutdown(wait=False)

    def _message(self, operation: str, *arguments: Any) -> bytes:
        return pickle.dumps(Request(next(self.numbers), operation, arguments, {}))

    def _wait(self, message: bytes, seconds: float) -> Reply:
        worker: Any = self._worker

        def converse() -> bytes:
            send(worker.stdin, message)
            return receive(worker.stdout)

        try:
            return pickle.loads(_reply(self._thread.submit(converse), worker, seconds))
        except TimeoutError:
            self._hangs += 1
            self._end(0)
            raise Stopped(f"gave no answer within {seconds:.3g} s") from None
        except (EOFError, OSError):
            raise Stopped(f"ended its process ({_how(self._end(ENDING_SECONDS))})") from None

    def _end(self, grace: float) -> int:
        """End the worker and whatever it started. Return its exit code."""
        worker, self._worker = self._worker, None
        assert worker is not None
        self.life += 1
        with suppress(subprocess.TimeoutExpired):
            worker.wait(grace)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL) if hasattr(os, "killpg") else worker.kill()
        if self._guard:
            with self._guard:
                self._guard.kill()
        with suppress(OSError), worker:  # Leaving it closes the pipes and waits.
            pass
        return worker.wait()


def _guard_of(worker: subprocess.Popen[bytes]) -> subprocess.Popen[bytes] | None:
    if not hasattr(os, "killpg"):
        return None
    command = [sys.executable, "-I", "-S", guard.__file__, str(worker.pid)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)


def _reply(future: Future[bytes], worker: subprocess.Popen[bytes], seconds: float) -> bytes:
    """Watch the worker too: a fork of it can hold the pipe open after its death."""
    deadline = time.monotonic() + seconds
    while not wait([future], min(GLANCE_SECONDS, deadline - time.monotonic())).done:
        if worker.poll() is not None:
            raise EOFError
        if time.monotonic() >= deadline:
            raise TimeoutError
    return future.result()


def _how(code: int) -> str:
    return f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
