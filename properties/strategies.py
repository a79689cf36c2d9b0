"""Strategies over the data families of ``reference.problems.families``.

Every size and entry is drawn, so a failure shrinks to a few samples of small integers.
"""

from functools import cache

import numpy as np
from hypothesis import note
from hypothesis import strategies as st

from reference.problems.families import FAMILIES, LARGEST_ENTRY
from reference.problems.problem import Problem
from spec import model

EDITION = model.EDITION
"""``--edition`` replaces it."""
GROWTH = 4
"""A size exceeds its least value by at most this. Exact arithmetic on small cases is quick."""


class SmallChoices:
    """A family's choices, all made of integers, so that Hypothesis can replay a seeded example."""

    def integers(self, least, most, count):
        raise NotImplementedError

    def size(self, least, typical):
        return self._integer(least, min(typical, least + GROWTH))

    def exponent(self, least, typical):
        return self._integer(least, typical)

    def wide(self):
        return bool(self._integer(0, 1))

    def matrix(self, rows, columns):
        entries = self.integers(-LARGEST_ENTRY, LARGEST_ENTRY, int(rows * columns))
        return np.array(entries, dtype=float).reshape(rows, columns)

    def order(self, length):
        rest = list(range(length))
        return np.array([rest.pop(self._integer(0, len(rest) - 1)) for _ in range(length)])

    def _integer(self, least, most):
        return self.integers(int(least), int(most), 1)[0]


class DrawnChoices(SmallChoices):
    def __init__(self, draw):
        self._draw = draw

    def integers(self, least, most, count):
        each = st.integers(least, most)
        return [self._draw(each) for _ in range(count)]


NAMES = {}
"""The families behind each strategy that ``from_families`` has made."""


@cache
def from_families(*names):
    """Draw a problem from one of the named families."""

    @st.composite
    def problems(draw):
        name = draw(st.sampled_from(names)) if len(names) > 1 else names[0]
        note(f"family: {name}")
        return Problem(*FAMILIES[name].build(DrawnChoices(draw)))

    strategy = problems()
    NAMES[strategy] = names
    return strategy


def family_names():
    return [name for name, family in FAMILIES.items() if family.edition <= EDITION]


def any_family():
    return from_families(*family_names())


def independent_samples():
    """Draw from the families whose samples are linearly independent, as some theorems require."""
    return from_families("wide", "square", "graded samples")
