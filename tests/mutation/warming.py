"""Work that every child process would repeat, and that no mutant can change."""

from hypothesis import given
from hypothesis import strategies as st

from reference.auditing import cases

LARGEST = 200


def warm():
    """Solve the small built-in cases exactly, and have Hypothesis start up."""
    for case in cases.built_in():
        if case.problem.size <= LARGEST:
            _ = case.problem.lost_digits, case.problem.ranks, case.problem.condition
    given(st.integers())(lambda number: None)()
