"""The enclosures hold the exact errors, and both routes give the same verdicts."""

from collections import Counter
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
from properties.routes import Spoiled, hold_to_exact
from properties.strategies import any_family
from spec import CONTRACTS

SUBJECTS = [
    ("canonical-ulda", fast.ULDA),
    ("canonical-olda", fast.OLDA),
    ("rolda", fast.ROLDA),
    ("incremental", fast.IncrementalLDA),
    ("gaussian", fast.LDA),
    ("gaussian", partial(fast.LDA, shrinkage="auto")),
    ("fisher", LinearDiscriminantAnalysis),
    ("quadratic", partial(fast.QDA, reg_param=0.25)),
]


@pytest.mark.parametrize(("contract", "make"), SUBJECTS, ids=[name for name, _ in SUBJECTS])
def test_the_routes_agree(contract, make):
    enclosed = Counter()

    # An example is many claims, each three times over, and exact posteriors cost the most.
    cost = 7 if contract in ("gaussian", "quadratic") else 3

    @settings(max_examples=max(settings().max_examples // cost, 1))
    @given(any_family(), st.sampled_from([0, 1e-13, 1e-11, 1e-6, 0.5]))
    def agree(problem, share):
        implementation = partial(Spoiled, make, share)
        enclosed.update(
            hold_to_exact(implementation, problem.floats, problem.y, CONTRACTS[contract])
        )

    agree()
    assert enclosed, "no claim had an enclosure"
