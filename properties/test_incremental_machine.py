"""A state machine that drives ``fast.IncrementalLDA`` beside the exact updates and downdates."""

import copy
import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from numpy.linalg import norm

import fast
from fast.streaming.downdating import MOST_LOSS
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
ESTIMATE = 16
"""The model's estimate of the loss may be this many times too large."""


def floats(A):
    return np.array(A.tolist(), dtype=float)


class Stream(RuleBasedStateMachine):
    @initialize(features=st.integers(1, 8))
    def start(self, features):
        self.model, self.state = fast.IncrementalLDA(), incremental.State.empty(features)
        self.X, self.y = np.zeros((0, features)), []
        self.earlier_samples = []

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

    @precondition(lambda self: self.y)
    @rule(data=st.data(), is_pickled=st.booleans())
    def forget(self, data, is_pickled):
        rows = st.lists(st.integers(0, len(self.y) - 1), min_size=1, unique=True)
        self.remove(data.draw(rows), is_pickled)

    @precondition(lambda self: self.y)
    @rule()
    def forget_the_newest(self):
        self.remove([len(self.y) - 1], is_pickled=False)

    @precondition(lambda self: self.y)
    @rule(data=st.data(), label=LABELS, is_pickled=st.booleans())
    def slide(self, data, label, is_pickled):
        self.feed(self.draw(data, 1), [label])
        self.remove([0], is_pickled)

    @precondition(lambda self: self.y)
    @rule(data=st.data(), is_pickled=st.booleans())
    def forget_a_class(self, data, is_pickled):
        label = data.draw(st.sampled_from(self.y))
        self.remove(np.flatnonzero(np.equal(self.y, label)), is_pickled)

    def remove(self, rows, is_pickled):
        """A refusal needs a real loss, and is followed by the refit that it asks for."""
        if is_pickled:
            self.pickle_and_go_on()
        X, y, before = self.X[rows], [self.y[i] for i in rows], pickle.dumps(self.model)
        self.earlier_samples.append(self.X)
        for row in sorted(rows, reverse=True):
            self.state = incremental.remove(self.state, row, self.y.pop(row))
        self.X = np.delete(self.X, rows, axis=0)
        try:
            self.model.forget(X, y)
        except ValueError as error:
            refusal = str(error)
        else:
            assert not self.y or self.model.rank_ == self.state.X.rank()
            return
        assert "cancellation" in refusal
        assert pickle.dumps(self.model) == before
        assert max(self.loss(), self.tilt(X)) > MOST_LOSS / ESTIMATE
        self.refit()

    def refit(self):
        self.model, self.earlier_samples = fast.IncrementalLDA().partial_fit(self.X, self.y), []

    def loss(self):
        """How many times larger the data has been: as a whole, times in its worst direction."""
        if not self.X.any():
            return 1
        inverse = floats(exact.pseudo_inverse(self.state.X))
        whole = max(map(norm, [self.X, *self.earlier_samples])) / norm(self.X)
        return whole * max(norm(A @ inverse, 2) for A in [self.X, *self.earlier_samples])

    def tilt(self, gone):
        """How many times the weakest direction that stays is shorter than those that go."""
        inverse, gone = exact.pseudo_inverse(self.state.X), exact.rational(gone)
        return norm(floats(gone - gone * inverse * self.state.X)) * norm(floats(inverse))

    @precondition(lambda self: self.y)
    @rule(data=st.data())
    def forget_a_stranger(self, data):
        before, far = pickle.dumps(self.model), self.earlier(data) + 1e3
        for X, label in ((far, self.y[0]), (self.earlier(data), 99)):
            with pytest.raises(ValueError, match="has not seen"):
                self.model.forget(X, [label])
        assert pickle.dumps(self.model) == before

    @rule()
    def pickle_and_go_on(self):
        self.model = pickle.loads(pickle.dumps(self.model))

    @rule(data=st.data())
    def a_copy_goes_its_own_way(self, data):
        x = self.draw(data, 1)
        copy.copy(self.model).partial_fit(x, [0])
        if self.y:
            with suppress(ValueError):
                copy.copy(self.model).forget(self.X[0], self.y[0])

    @invariant()
    def counts_what_it_holds(self):
        labels, counts = np.unique(self.y, return_counts=True)
        assert list(getattr(self.model, "classes_", ())) == labels.tolist()
        assert list(getattr(self.model, "class_count_", ())) == counts.tolist()

    @precondition(lambda self: len(set(self.y)) > 1 and any(self.state.G.entries()))
    @invariant()
    def equals_the_batch_solution(self):
        problem = Problem(self.X, self.y)
        assert self.state.in_order(problem.classes) == exact.pseudo_inverse(problem.X) * problem.E
        with working(30):
            measurement = Batch(problem).measure(self.model)
        unit = problem.size * FLOAT64_EPS * min(self.loss(), MOST_LOSS)
        judgement = weigh(IN_CHUNKS, measurement, unit)
        assert judgement.verdict is not Verdict.FAIL, judgement


TestStream = Stream.TestCase
TestStream.settings = settings(stateful_step_count=16)
