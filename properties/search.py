"""Looking for a case that fails one claim, and shrinking it."""

from collections import Counter
from hashlib import sha256
from math import log10
from operator import methodcaller
from pathlib import Path
from random import Random

import pytest
from hypothesis import currently_in_test_context, event, given, seed, settings, target
from hypothesis import strategies as st
from hypothesis.database import (
    DirectoryBasedExampleDatabase,
    InMemoryExampleDatabase,
    choices_to_bytes,
)

from properties import examples
from properties.ratios import SEEN
from properties.strategies import NAMES, from_families
from reference.checks.judging.verdicts import Verdict
from spec.model import Subject

# A failed claim explains itself, and these frames would only bury that.
__tracebackhide__ = methodcaller("errisinstance", AssertionError)

LARGEST_SEED = 2**16
"""Of a theorem's free parameters."""
REDISCOVERY = 300
"""Under ``--hypothesis-seed`` no database is read, so Hypothesis must find a failure by itself."""


class Search:
    """``verdict`` maps a problem and a seed to a judgement. ``series`` names who shares draws."""

    def __init__(self, claim, verdict, series, judged):
        self._claim, self._verdict, self._series, self._judged = claim, verdict, series, judged
        self._is_theorem = claim.subject is Subject.THEOREM
        self._random = Random(f"{examples.SEED} {claim.id}")
        self._notes = Counter()
        self.verdicts = Counter()

    @property
    def passed(self):
        return self.verdicts[Verdict.PASS]

    def visit(self, example):
        """Judge a shared example. Hypothesis starts only if it fails."""
        parameters = self._random.randint(0, LARGEST_SEED) if self._is_theorem else None
        judgement = self._judge(example.problem, parameters)
        if judgement.verdict is not Verdict.FAIL:
            return
        start = _Start([*example.choices, parameters or 0])
        shrinking = settings(database=start, derandomize=False, max_examples=REDISCOVERY)
        shrinking(self._test(from_families(example.family)))()
        lines = self._explain(judgement), f"family: {example.family}", f"problem={example.problem}"
        raise AssertionError("\n".join([*lines, f"parameters={parameters}"]))

    def explore(self, problems, attempt):
        """Let Hypothesis draw. In a seeded run, the shared examples stand for the families."""
        if not settings().derandomize:
            settings(database=self._database())(self._test(problems))()
        elif problems not in NAMES:
            # The claims of one contract then see the same examples, and share the fits.
            seed(f"{examples.SEED} {self._series} {attempt}")(self._test(problems))()

    def give_up(self):
        ((reason, _),) = self._notes.most_common(1)
        pytest.fail(f"{self._claim.id} was never decided: {reason}")

    def _test(self, problems):
        def holds(problem, parameters):
            judgement = self._judge(problem, parameters)
            if judgement.verdict is Verdict.PASS and judgement.ratio and not settings().derandomize:
                target(log10(judgement.ratio), label="log10 of the ratio")
            assert judgement.verdict is not Verdict.FAIL, self._explain(judgement)

        holds.__name__ = holds.__qualname__ = self._claim.id.replace(".", "_").replace("-", "_")
        seeds = st.integers(0, LARGEST_SEED) if self._is_theorem else st.none()
        return given(problems, seeds)(holds)

    def _judge(self, problem, parameters):
        judgement = self._verdict(problem, parameters)
        if currently_in_test_context():
            event(judgement.verdict)
        self.verdicts[judgement.verdict] += 1
        self._notes[judgement.note] += 1
        SEEN.add(self._claim, self._judged, judgement)
        return judgement

    def _database(self):
        """Hypothesis tells tests apart by their source. In one database, all would share an entry,
        and a property that passes would delete the failure of another.
        """
        subject = sha256(f"{self._series} {self._judged}".encode()).hexdigest()[:12]
        return DirectoryBasedExampleDatabase(Path(".hypothesis", "claims", self._claim.id, subject))

    def _explain(self, judgement):
        lines = [f"{self._claim.id}: {self._claim.statement}", judgement.note]
        if self._claim.tolerance.condition is not None:
            lines.append(
                f"error {judgement.error:.3g} at condition {judgement.condition:.3g}: "
                f"ratio {judgement.ratio:.3g}"
            )
        return "\n".join(filter(None, lines))


class _Start(InMemoryExampleDatabase):
    """Hands Hypothesis a failure to shrink, which ``@example`` would only repeat."""

    def __init__(self, choices):
        super().__init__()
        # An entry that is used to its last choice would be taken as shrunk already.
        self._entry = choices_to_bytes([*choices, 0])

    def fetch(self, key):
        return [self._entry]
