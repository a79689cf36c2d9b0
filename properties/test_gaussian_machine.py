"""A state machine that has ``fast.LDA`` and ``fast.QDA`` learn and forget, before the oracle."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from sklearn.base import clone

import fast
from reference.arithmetic.float_types import DOUBLE
from reference.auditing.fitted import Fitted
from reference.checks.judging.verdicts import Verdict, judge
from reference.problems.problem import Problem
from spec.chapters.gaussian import GAUSSIAN, PRIORS, QUADRATIC

CONTRACTS = {fast.LDA: GAUSSIAN, fast.QDA: QUADRATIC}
LABELS = st.integers(0, 2)
ENTRIES = st.integers(-4, 4).map(float)


class Window(RuleBasedStateMachine):
    """``X`` and ``y`` hold a sample as often as its weight says."""

    @initialize(
        data=st.data(),
        owner=st.sampled_from(list(CONTRACTS)),
        shrinkage=st.sampled_from([None, 0.25, "auto"]),
        features=st.integers(1, 6),
    )
    def start(self, data, owner, shrinkage, features):
        self.model, self.X, self.y = owner(shrinkage=shrinkage), np.zeros((0, features)), []
        self.learn(data, data.draw(st.lists(LABELS, min_size=3, max_size=16)), 1)

    @rule(data=st.data(), labels=st.lists(LABELS, min_size=1, max_size=6), weight=st.integers(1, 2))
    def learn(self, data, labels, weight):
        shape = len(labels), self.X.shape[1]
        X = data.draw(arrays(float, shape, elements=ENTRIES, fill=st.nothing()))
        self.model.partial_fit(X, labels, sample_weight=weight)
        self.X, self.y = np.vstack([self.X, *[X] * weight]), self.y + labels * weight

    @precondition(lambda self: self.y)
    @rule(data=st.data())
    def forget_some(self, data):
        rows = st.integers(0, len(self.y) - 1)
        self.forget(data.draw(st.lists(rows, min_size=1, max_size=4, unique=True)))

    @precondition(lambda self: self.y)
    @rule(data=st.data(), spared=st.integers(0, 2))
    def forget_most_of_a_class(self, data, spared):
        rows = np.flatnonzero(np.equal(self.y, data.draw(st.sampled_from(self.y))))
        self.forget(rows[min(spared, len(rows) - 1) :])

    def forget(self, rows):
        self.model.forget(self.X[rows], np.take(self.y, rows))
        self.X, self.y = np.delete(self.X, rows, axis=0), np.delete(self.y, rows).tolist()

    @precondition(lambda self: self.y)
    @rule()
    def a_stranger_is_refused(self):
        before = pickle.dumps(self.model)
        with pytest.raises(ValueError, match="never learnt"):
            self.model.forget(self.X[:1] + 1000, self.y[:1])
        assert pickle.dumps(self.model) == before

    @precondition(lambda self: self.model.__sklearn_is_fitted__())
    @rule()
    def fit_again(self):
        self.model.fit(self.X, self.y)

    @rule()
    def pickle_and_go_on(self):
        self.model = pickle.loads(pickle.dumps(self.model))

    @precondition(lambda self: self.y)
    @rule()
    def a_copy_goes_its_own_way(self):
        copy.copy(self.model).forget(self.X[:1], self.y[:1])

    @invariant()
    def is_the_model_of_its_samples(self):
        assert self.model.classes_.tolist() == sorted(set(self.y))
        is_defined = (
            self.y and clone(self.model).partial_fit(self.X, self.y).__sklearn_is_fitted__()
        )
        assert self.model.__sklearn_is_fitted__() == bool(is_defined)
        if is_defined:
            contract = CONTRACTS[type(self.model)]
            trial = Fitted(self.model, Problem(self.X, self.y), DOUBLE)
            for claim in (PRIORS, *contract.central):
                judgement = judge(claim, trial, contract)
                assert judgement.verdict is not Verdict.FAIL, judgement


TestWindow = pytest.mark.slow(Window.TestCase)
TestWindow.settings = settings(stateful_step_count=12)
