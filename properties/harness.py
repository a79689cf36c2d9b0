"""Turning a claim into a property."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import chain
from operator import methodcaller
from random import Random

import pytest

from properties import examples
from properties.search import Search
from properties.strategies import NAMES, any_family
from reference.arithmetic.float_types import DOUBLE
from reference.auditing import targets
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Verdict, judge, judge_theorem
from reference.problems.study import Study
from reference.trials import everyday
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from spec import Contract
from spec.chapters import calls, gaussian, incremental, inputs, options
from spec.model import EDITION
from spec.model import Subject as About

# A failed claim explains itself, and these frames would only bury that.
__tracebackhide__ = methodcaller("errisinstance", AssertionError)

OURS = [
    ("fast:ULDA", "canonical-ulda"),
    ("fast:ULDA", "ulda"),
    ("fast:OLDA", "canonical-olda"),
    ("fast:OLDA", "olda"),
    ("fast:ROLDA", "rolda"),
    ("fast:SparseULDA", "sparse-ulda"),
    ("fast:SparseFisherLDA", "sparse-fisher"),
    ("fast:SparseOptimalScoring", "sparse-scoring"),
    ("fast:SparseULDA(rotate=True)", "rotated-sparse-ulda"),
    ("fast:IncrementalLDA", "incremental"),
    ("fast:LDA", "gaussian"),
    ("fast:LDA", "fisher"),
    ("fast:QDA", "quadratic"),
    ("fast:RLDA", "rlda"),
    ("fast:PenalizedLDA", "penalized"),
    ("fast:RDA", "rda"),
    ("fast:SCRDA", "scrda"),
    ("fast:FisherLDA", "whitened-fisher"),
    ("fast:PseudoInverseLDA", "pseudo-inverse"),
    ("fast:PCALDA", "pca-lda"),
    ("fast:GSVDLDA", "gsvd"),
    ("fast:NullSpaceLDA", "null-space"),
    ("fast:FoleySammonLDA", "foley-sammon"),
    ("fast:NonparametricLDA", "nonparametric"),
    ("fast:PairCostLDA", "pair-costs"),
    ("fast:KernelLDA", "kernel"),
    ("fast:IDRQR", "idr-qr"),
    ("fast:SpanningSetLDA", "spanning-set"),
    ("fast:LeastSquaresLDA", "least-squares"),
    ("fast:CompleteLDA", "complete"),
    ("fast:DiscriminantStatistics", "statistics"),
]
"""What is tested when no --lda is given."""

REMEMBERED = 400
"""Trials for each implementation. A long search must not keep all of its own."""
ROUNDS = 4
"""One round of examples may miss a claim's preconditions. Up to this many are then tried."""
THEOREM_EXAMPLES = 10
"""A theorem stops once this many examples have passed."""

OPTIONAL = (
    *calls.CHAPTER.claims,
    *inputs.CHAPTER.claims,
    *options.CHAPTER.claims,
    gaussian.REDUCED_RANK,
    incremental.WINDOW,
)
"""These are about methods and options that any estimator may lack, ours too."""
BESIDE_THE_POINT = (repeats.SPARED, everyday.EXTREME)

_TRIALS = defaultdict(dict)


@dataclass(frozen=True)
class Subject:
    """An implementation, with the contract that it promises."""

    target: targets.Target
    contract: Contract

    @classmethod
    def of(cls, name, contract, edition=EDITION, precision=DOUBLE):
        target = replace(targets.resolve(name, contract), precision=precision)
        return cls(target, targets.find_contract(contract, edition))

    def trial(self, problem):
        """Return the trial on this data, which another claim or contract may have fitted."""
        trials = _TRIALS[self.target.implementation]
        key = problem.floats.shape, problem.floats.tobytes(), problem.y.tobytes()
        if key not in trials:
            if len(trials) >= REMEMBERED:
                trials.clear()
            trials[key] = self.target.trial(problem, self.contract)
        return trials[key]

    def refuses(self, problem):
        try:
            _ = self.trial(problem).model
        except (Refused, NoAnswer, NotApplicable) as outcome:
            return isinstance(outcome, Refused)
        return False

    def __str__(self):
        return f"{self.target.name}-{self.contract.name}"


def property_of(claim, problems=None):
    """Return the test that no problem fails the claim. By default all families are drawn.

    An implementation meets the examples of every family, whatever ``problems`` draws.
    """
    problems = any_family() if problems is None else problems

    def implementation(subject):
        _test_implementation(claim, problems, subject)

    def theorem():
        _test_theorem(claim, problems)

    test = theorem if claim.subject is About.THEOREM else implementation
    test.__doc__ = claim.statement
    return pytest.mark.claim(claim.id)(test)


def _test_implementation(claim, problems, subject):
    excused = []

    def verdict(problem, _):
        judgement = judge(claim, subject.trial(problem), subject.contract)
        # Data that it refuses, or that no claim is about, says nothing of what it lacks.
        is_beside = judgement.verdict is Verdict.NOT_APPLICABLE and problem.ranks.between
        if is_beside and not subject.refuses(problem):
            excused.append(judgement.note)
        return judgement

    judged = subject.target.implementation
    search = Search(claim, verdict, subject.contract.name, judged)
    for attempt in range(ROUNDS):
        for example in examples.of_all_families(attempt):
            search.visit(example)
        search.explore(problems, attempt)
        if search.passed:
            return
        if excused and claim in OPTIONAL and Verdict.UNDECIDED not in search.verdicts:
            lacking = [note for note in excused if note not in BESIDE_THE_POINT]
            if lacking:
                pytest.skip(max(dict.fromkeys(lacking), key=lacking.count))
    is_ours = judged.startswith(("fast:", "fast."))
    if excused and not is_ours and Verdict.UNDECIDED not in search.verdicts:
        pytest.skip(max(dict.fromkeys(excused), key=excused.count))
    search.give_up()


def _test_theorem(claim, problems):
    def verdict(problem, parameters):
        return judge_theorem(claim, Study(problem, Random(parameters)))

    search = Search(claim, verdict, claim.id, "reference")
    # A strategy may have a single family, with one example in each round.
    names = NAMES.get(problems, ())
    rounds = (examples.shuffled(names, attempt, claim.id) for attempt in range(THEOREM_EXAMPLES))
    for example in chain.from_iterable(rounds):
        search.visit(example)
        if search.passed == THEOREM_EXAMPLES:
            break
    for attempt in range(ROUNDS):
        search.explore(problems, attempt)
        if search.passed:
            return
    search.give_up()
