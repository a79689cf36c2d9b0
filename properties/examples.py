"""The seeded examples that all properties share: each family, in each of its shapes.

Hypothesis favours zeros and least sizes, so a few of its draws seldom have a family's property.
These are drawn evenly, and a ``Problem`` keeps its exact results from one claim to the next.
"""

from dataclasses import dataclass
from functools import cache
from itertools import islice
from random import Random

import numpy as np

from properties.strategies import SmallChoices, family_names
from reference.arithmetic.precision import working
from reference.problems.families import FAMILIES
from reference.problems.problem import Problem
from spec.tolerances import FLOAT64_EPS, THRESHOLD, WIDEST_DECISIVE_BOUND

SEED = "0"
"""``--examples-seed`` replaces it."""
VARIED = ("two classes", "unbalanced")
"""The families whose examples are fitted again in other ways. None stands for all."""
DRAWS = 1000
"""A family that misses its own property this often is broken."""
SECOND_CHANCES = 20


@dataclass(frozen=True)
class Example:
    family: str
    problem: Problem
    choices: tuple[int, ...]
    """The integers from which the family's strategy builds the same problem."""


class SeededChoices(SmallChoices):
    def __init__(self, random, is_wide):
        self._random, self._is_wide = random, is_wide
        self.made, self.has_shapes = [], False

    def integers(self, least, most, count):
        values = [self._random.randint(least, most) for _ in range(count)]
        self.made += values
        return values

    def size(self, least, typical):
        """The larger of two draws, since the least sizes leave parts of most claims empty."""
        size = max(super().size(least, typical), super().size(least, typical))
        self.made[-2:] = [size]
        return size

    def wide(self):
        self.has_shapes = True
        self.made.append(int(self._is_wide))
        return self._is_wide


def of_all_families(attempt=0):
    return [example for name in family_names() for example in of_family(name, attempt)]


def of_family(name, attempt=0):
    found = _of_family(name, f"{SEED} {attempt}")
    assert found, f"In some shape, none of {DRAWS} draws from {name!r} has the family's property."
    return found


def shuffled(names, attempt, key):
    """Return these families' examples in an order that ``key`` has to itself."""
    found = [example for name in names for example in of_family(name, attempt)]
    Random(f"{SEED} {key}").shuffle(found)
    return found


def is_typical(name, problem):
    """Whether the class means differ, and the problem has the property of this family."""
    return bool(problem.ranks.between) and FAMILIES[name].holds(problem)


@cache
def _of_family(name, seed):
    probe = SeededChoices(Random(seed), is_wide=False)
    FAMILIES[name].build(probe)
    found = []
    for is_wide in (False, True) if probe.has_shapes else (False,):
        typical = _typical(name, is_wide, Random(f"{seed} {name} {is_wide}"))
        first = next(typical, None)
        if first is None:
            return ()
        found.append(first)
        # An extreme case shows crashes, but excuses any error. A milder one goes with it.
        if not _is_decisive(first):
            found += islice(filter(_is_decisive, islice(typical, SECOND_CHANCES)), 1)
    return tuple(found)


def _typical(name, is_wide, random):
    for _ in range(DRAWS):
        choose = SeededChoices(random, is_wide)
        problem = Problem(*FAMILIES[name].build(choose))
        if is_typical(name, problem):
            problem.is_spared = VARIED is not None and name not in VARIED
            problem.given = np.asfortranarray(problem.floats), problem.y.astype(np.int8)
            yield Example(name, problem, tuple(choose.made))


def _is_decisive(example):
    problem = example.problem
    with working(20, problem.lost_digits):
        condition = problem.span_condition.normwise
    return THRESHOLD * problem.size * FLOAT64_EPS * condition <= WIDEST_DECISIVE_BOUND
