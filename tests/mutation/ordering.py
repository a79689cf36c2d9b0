"""The order in which a mutant faces the tests that reach it, so that it dies early if at all."""

import heapq
from collections import Counter, defaultdict
from itertools import chain, zip_longest

OVERHEAD = 0.01
"""Seconds that pytest takes for any test."""


class Ordering:
    def __init__(self, functions):
        self._in_file = defaultdict(set)
        for function in functions:
            self._in_file[function.path].update(function.statements.values())
        self._kills, self._varied = defaultdict(Counter), {}

    def credit(self, name, places):
        """Note that the test of this name has killed a mutant in these places."""
        for place in places:
            self._kills[place][name] += 1

    def of(self, mutant, tests):
        """Alternate between the killers of the mutant's neighbours and the most varied tests."""
        statement, function = mutant.places
        if statement not in self._varied:
            self._varied = {statement: _varied(tests, self._in_file[mutant.function.path])}
        near, far = self._kills[statement], self._kills[function]
        killers = [test for test in tests if test.name in far]
        killers.sort(key=lambda t: (t.seconds + OVERHEAD) / (5 * near[t.name] + far[t.name]))
        mixed = chain.from_iterable(zip_longest(killers, self._varied[statement]))
        return list(dict.fromkeys(filter(None, mixed)))


def _varied(tests, in_file):
    """Take next the test that is cheapest for its focus on the file and for what it adds."""
    covered, families, ordered = set(), Counter(), []
    own = {test: test.reached & in_file for test in tests}

    def cost(test):
        focus = len(own[test]) / len(test.reached)
        worth = 0.2 + 5 * focus + len(own[test] - covered)
        # The cases of one test function tend to catch the same mutants.
        return (test.seconds + OVERHEAD) * (1 + families[test.family]) ** 0.75 / worth

    # Costs only rise, so one that is out of date is a lower bound.
    heap = sorted((cost(test), test.key, test) for test in tests)
    while heap:
        _, key, test = heapq.heappop(heap)
        if heap and (now := cost(test)) > 1.2 * heap[0][0]:
            heapq.heappush(heap, (now, key, test))
        else:
            ordered.append(test)
            covered |= own[test]
            families[test.family] += 1
    return ordered
