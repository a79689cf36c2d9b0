"""Strategies over the data families of ``reference.families``.

Every size and entry is drawn, so a failure shrinks to a few samples of small integers.
"""

import numpy as np
from hypothesis import note
from hypothesis import strategies as st

from reference.families import FAMILIES, LARGEST_ENTRY
from reference.problem import Problem

GROWTH = 4
"""A size exceeds its least value by at most this. Exact arithmetic on small cases is quick."""

_ENTRIES = st.integers(-LARGEST_ENTRY, LARGEST_ENTRY)


class DrawnChoices:
    def __init__(self, draw):
        self._draw = draw

    def size(self, least, typical):
        return self._draw(st.integers(int(least), int(min(typical, least + GROWTH))))

    def exponent(self, least, typical):
        return self._draw(st.integers(least, typical))

    def wide(self):
        return self._draw(st.booleans())

    def matrix(self, rows, columns):
        size = int(rows * columns)
        entries = self._draw(st.lists(_ENTRIES, min_size=size, max_size=size))
        return np.array(entries, dtype=float).reshape(rows, columns)

    def order(self, length):
        return np.array(self._draw(st.permutations(range(length))))


@st.composite
def from_families(draw, *names):
    """Draw a problem from one of the named families."""
    name = draw(st.sampled_from(names))
    note(f"family: {name}")
    return Problem(*FAMILIES[name].build(DrawnChoices(draw)))


def any_family():
    return from_families(*FAMILIES)


def independent_samples():
    """Draw from the families whose samples are linearly independent, as some theorems require."""
    return from_families("wide", "square", "graded samples")
