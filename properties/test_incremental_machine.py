"""A state machine that drives ``fast.IncrementalLDA`` beside the exact updates."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import fast
from reference.arithmetic import exact
from reference.arithmetic.precision import working
from reference.checks.incremental import Batch
from reference.checks.judging.verdicts import Verdict, weigh
from reference.constructions import incremental
from reference.problems.problem import Problem
from spec.chapters.incremental import IN_CHUNKS
from spec.tolerances import FLOAT64_EPS

LABELS = st.integers(0, 4)
ENTRIES = st.integers(-4, 4).map(float)


class Stream(RuleBasedStateMachine):
    @initialize(features=st.integers(1, 8))
    def start(self, features):
        self.model, self.state = fast.IncrementalLDA(), incremental.State.empty(features)
        self.X, self.y = np.zeros((0, features)), []

    def feed(self, X, y):
        self.model.partial_fit(X, y)
        self.record(X, y)

    def record(self, X, y):
        self.state = incremental.add(self.state, exact.rational(X), y)
        self.X, self.y = np.vstack([self.X, X]), self.y + y

    def draw(self, data, count):
        return data.draw(
            arrays(float, (count, self.X.shape[1]), elements=ENTRIES, fill=st.nothing())
        )

    def earlier(self, data):
        return self.X[[data.draw(st.integers(0, len(self.y) - 1))]]

    @rule(data=st.data(), label=LABELS)
    def add(self, data, label):
        x = self.draw(data, 1)
        self.model.partial_fit(x[0], label)
        self.record(x, [label])

    @rule(data=st.data(), labels=st.lists(LABELS, min_size=2, max_size=6))
    def chunk(self, data, labels):
        self.feed(self.draw(data, len(labels)), labels)

    @rule(data=st.data())
    def new_class(self, data):
        self.feed(self.draw(data, 1), [min(self.y, default=0) - 1])

    @precondition(lambda self: self.y)
    @rule(data=st.data(), label=LABELS)
    def duplicate(self, data, label):
        self.feed(self.earlier(data), [label])

    @precondition(lambda self: self.y)
    @rule(data=st.data(), label=LABELS, exponent=st.integers(5, 30))
    def near_duplicate_and_then_the_difference(self, data, label, exponent):
        difference = self.draw(data, 1)
        self.feed(self.earlier(data) + difference / 2**exponent, [label])
        self.feed(difference, [label])

    @rule(data=st.data(), fault=st.sampled_from([np.nan, np.inf]), wrong_length=st.booleans())
    def bad_chunk(self, data, fault, wrong_length):
        X, before = self.draw(data, 2), pickle.dumps(self.model)
        X[-1, -1] = 0 if wrong_length else fault
        with pytest.raises(ValueError, match=r"NaN|infinity|inconsistent"):
            self.model.partial_fit(X, [99] if wrong_length else [99, 0])
        assert pickle.dumps(self.model) == before

    @rule()
    def pickle_and_go_on(self):
        self.model = pickle.loads(pickle.dumps(self.model))

    @rule(data=st.data())
    def a_copy_goes_its_own_way(self, data):
        copy.copy(self.model).partial_fit(self.draw(data, 1), [0])

    @precondition(lambda self: len(set(self.y)) > 1 and any(self.state.G.entries()))
    @invariant()
    def equals_the_batch_solution(self):
        problem = Problem(self.X, self.y)
        assert self.state.in_order(problem.classes) == exact.pseudo_inverse(problem.X) * problem.E
        with working(30):
            measurement = Batch(problem).measure(self.model)
        judgement = weigh(IN_CHUNKS, measurement, problem.size * FLOAT64_EPS)
        assert judgement.verdict is not Verdict.FAIL, judgement


TestStream = Stream.TestCase
TestStream.settings = settings(stateful_step_count=12)
