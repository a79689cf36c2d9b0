"""Running collected tests in a copy of this process, which a mutant may crash or hang."""

import json
import os
import resource
import signal
import time
from contextlib import suppress
from dataclasses import dataclass

import pytest

MEMORY = 8 * 2**30
ASLEEP = 60
"""Seconds by the clock, which end a test that waits and so uses no processor time."""


@dataclass(frozen=True)
class Run:
    passed: list
    """For each test until the first that did not pass: its seconds, and what ``observe`` gave."""
    timed_out: bool


class _StopAtFault:
    """Leaves before pytest writes a traceback, which takes longer than most tests."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if call.excinfo is not None:
            os._exit(0)


def run(tests, prepare, observe=list):
    """Call ``prepare``, and run pairs of a pytest item and its limit in processor seconds."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            _confine()
            prepare()
            _run_here(tests, observe, os.fdopen(writer, "w", buffering=1))
        finally:
            os._exit(0)
    os.close(writer)
    try:
        with os.fdopen(reader) as lines:
            passed = [json.loads(line) for line in lines]
    except BaseException:
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        raise
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return Run(passed, -status in (signal.SIGPROF, signal.SIGALRM))


def _confine():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    # LAPACK prints its complaints.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def _run_here(tests, observe, lines):
    items = [item for item, _ in tests]
    items[0].config.pluginmanager.register(_StopAtFault())
    for (item, limit), following in zip(tests, [*items[1:], None], strict=True):
        signal.setitimer(signal.ITIMER_PROF, limit)
        signal.alarm(ASLEEP)
        start = time.process_time()
        item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        print(json.dumps([time.process_time() - start, observe()]), file=lines)
