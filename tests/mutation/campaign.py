"""Finding which quick tests reach which statement, and running them on each mutant."""

import gc
import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, partial
from itertools import accumulate
from typing import Any

from tests.mutation import forking
from tests.mutation.ledger import Ledger
from tests.mutation.ordering import Ordering
from tests.mutation.population import digest
from tests.mutation.swapping import Swapper

KILLED, TIMED_OUT, SURVIVED, UNREACHED = OUTCOMES = "killed", "timed out", "survived", "not reached"

QUICK = 0.6
"""A test that takes more processor seconds than this is left out."""
PATIENCE = 10
"""A mutant times out when it makes a test this many times as slow, and slower than a second."""


@dataclass(frozen=True, eq=False)
class Test:
    item: Any
    key: str
    """It changes with the test's file."""
    seconds: float
    number: int
    """Its place in the order in which tests were first seen."""
    reached: frozenset

    @property
    def name(self):
        return self.item.nodeid

    @property
    def family(self):
        return self.name.partition("[")[0]

    @property
    def limited(self):
        return self.item, max(PATIENCE * self.seconds, 1)


class Campaign:
    def __init__(self, functions, items, folder):
        self._swapper = Swapper(functions)
        self._outcomes, self._controlled = Ledger(folder, "mutants"), {}
        self._tests, self._reaching = {}, defaultdict(list)
        self._ordering = Ordering(functions)
        # The collector's marks would copy the whole heap into every child.
        gc.freeze()
        survey = Ledger(folder, "tests")
        self._survey(functions, [item for item in items if _key(item) not in survey], survey)
        self._surveyed, by_key = len(survey), {_key(item): item for item in items}
        for number, (key, found) in enumerate(survey.items()):
            if found and key in by_key:
                reached = frozenset(map(sys.intern, found[1]))
                test = self._tests[key] = Test(by_key[key], key, found[0], number, reached)
                for place in reached:
                    self._reaching[place].append(test)
        for earlier in self._outcomes.values():
            self._ordering.credit(earlier.get("test"), earlier.get("places", ())[:2])

    def outcome(self, mutant, seconds):
        """Return what becomes of a mutant. An earlier survivor faces only the tests added since."""
        record = self._outcomes.get(mutant.key, {})
        if record.get("by") in self._tests:
            return record["outcome"]
        statement, function = mutant.places
        # A statement may be newer than the survey. Then it gets the tests of its function.
        reaching = self._reaching[statement] or self._reaching[function]
        if not reaching:
            return UNREACHED
        known, is_longer = record.get("known", 0), record.get("seconds", 0) < seconds
        if not is_longer and reaching[-1].number < known:
            return SURVIVED
        ordered = self._ordering.of(mutant, reaching)
        chosen = _within(seconds, [test for test in ordered if test.number >= known])
        if is_longer:
            chosen += _within(seconds, [test for test in ordered if test.number < known])
        swap = partial(self._swapper.swap, mutant.function, mutant.source)
        run = forking.run([test.limited for test in chosen], swap)
        record = {"outcome": SURVIVED, "known": self._surveyed, "seconds": seconds}
        if len(run.passed) < len(chosen):
            killer = chosen[len(run.passed)]
            self._control(killer, mutant.function)
            record = {"outcome": TIMED_OUT if run.timed_out else KILLED, "by": killer.key}
            record |= {"test": killer.name, "places": mutant.places}
            self._ordering.credit(killer.name, mutant.places)
        self._outcomes.record(mutant.key, record)
        return record["outcome"]

    def _survey(self, functions, items, survey):
        """Record each test's time and statements, or None if it is slow or does not pass."""
        reached = set()

        def observe():
            places = sorted(reached)
            reached.clear()
            return places

        with self._swapper.restoring():
            for function in functions if items else ():
                self._swapper.watch(function, reached)
            # Each test gets a process: one that ran after another might reuse its fits.
            for item in items:
                run = forking.run([(item, QUICK)], list, observe)
                survey.record(_key(item), run.passed[0] if run.passed else None)

    def _control(self, test, function):
        """A kill counts only if the same test passes with the original code swapped in."""
        if test.key not in self._controlled:
            swap = partial(self._swapper.swap, function, function.source)
            self._controlled[test.key] = bool(forking.run([test.limited], swap).passed)
        if not self._controlled[test.key]:
            raise RuntimeError(f"{test.name} fails without a mutant.")


def _within(seconds, tests):
    starts = accumulate((test.seconds for test in tests), initial=0)
    return [test for test, start in zip(tests, starts, strict=False) if start < seconds]


def _key(item):
    return digest(item.nodeid, _file_digest(item.path))


@cache
def _file_digest(path):
    return digest(path.read_bytes())
