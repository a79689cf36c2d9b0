"""Running a target in another process, so that a hang or a crash costs one verdict.

``process`` starts, times and ends the worker. ``proxy`` makes its objects look local, ``worker``
is the other end, and ``messages`` is what the two exchange. The ``guard`` outlives a killed audit
just long enough to end the worker.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from reference.auditing.isolation.process import Process
from reference.auditing.isolation.proxy import Family
from reference.auditing.targets import Target


@contextmanager
def isolated(target: Any, contract: str, timeout: float | None = None) -> Iterator[Target]:
    """Resolve a target in a worker. This process never imports one that is given by name."""
    with closing(Process(target, contract, timeout)) as process:
        name, implementation, version, source = process.start()
        yield Target(name, implementation, version, lambda: Family(process).ask("make"), source)
