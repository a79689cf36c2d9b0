"""Turning a claim into a property."""

from collections import Counter
from dataclasses import dataclass, field
from hashlib import sha256
from math import log10
from pathlib import Path
from random import Random

import pytest
from hypothesis import event, given, seed, settings, target
from hypothesis import strategies as st
from hypothesis.database import DirectoryBasedExampleDatabase

from properties.ratios import SEEN
from properties.strategies import any_family
from reference.auditing import targets
from reference.study import Study
from reference.trial import Trial
from reference.verdicts import Verdict, judge, judge_theorem
from spec import Contract
from spec.model import Subject as About

OURS = [
    ("fast:ULDA", "canonical-ulda"),
    ("fast:OLDA", "canonical-olda"),
    ("fast:ROLDA", "rolda"),
    ("fast:SparseULDA", "sparse-ulda"),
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
    ("fast:IDRQR", "idr-qr"),
    ("fast:SpanningSetLDA", "spanning-set"),
    ("fast:LeastSquaresLDA", "least-squares"),
    ("fast:CompleteLDA", "complete"),
]
"""What is tested when no --lda is given."""

REMEMBERED = 200
ATTEMPTS = 10


@dataclass(frozen=True)
class Subject:
    """An implementation, with the contract that it promises."""

    target: targets.Target
    contract: Contract
    _trials: dict = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, name, contract):
        return cls(targets.resolve(name, contract), targets.find_contract(contract))

    def trial(self, problem):
        """Return the trial on this data, which may have its fit and its exact results already."""
        key = problem.floats.shape, problem.floats.tobytes(), problem.y.tobytes()
        if key not in self._trials and len(self._trials) >= REMEMBERED:
            self._trials.clear()
        return self._trials.setdefault(key, Trial(self.target.make, problem))

    def __str__(self):
        return self.target.name


def property_of(claim, problems=None):
    """Return the test that no drawn problem fails the claim. By default all families are drawn."""
    problems = any_family() if problems is None else problems

    def implementation(subject):
        def verdict(problem, _):
            return judge(claim, subject.trial(problem), subject.contract)

        judged = subject.target.implementation
        _search(claim, problems, st.none(), verdict, subject.contract.name, judged)

    def theorem():
        def verdict(problem, parameters):
            return judge_theorem(claim, Study(problem, Random(parameters)))

        _search(claim, problems, st.integers(0, 2**16), verdict, claim.id, "reference")

    test = theorem if claim.subject is About.THEOREM else implementation
    test.__doc__ = claim.statement
    return pytest.mark.claim(claim.id)(test)


def _is_ours(judged):
    return judged == "reference" or judged.startswith(("fast:", "fast."))


def _search(claim, problems, seeds, verdict, series, judged):
    seen = Counter()

    def holds(problem, parameters):
        judgement = verdict(problem, parameters)
        event(judgement.verdict)
        seen[judgement.verdict, judgement.note] += 1
        SEEN.add(claim, judged, judgement)
        if judgement.verdict is Verdict.PASS and judgement.ratio and not settings().derandomize:
            target(log10(judgement.ratio), label="log10 of the ratio")
        assert judgement.verdict is not Verdict.FAIL, _explain(claim, judgement)

    holds.__name__ = holds.__qualname__ = claim.id.replace(".", "_").replace("-", "_")
    # A few examples may all miss a claim's preconditions. The search then goes on.
    for attempt in range(ATTEMPTS):
        test = given(problems, seeds)(holds)
        if settings().derandomize:
            # The claims of one contract then see the same examples, and share the fits.
            test = seed(f"{series} {attempt}")(test)
        else:
            test = settings(database=_database(claim, series, judged))(test)
        test()
        verdicts = {verdict for verdict, _ in seen}
        if Verdict.PASS in verdicts:
            return

    (_, reason), _ = seen.most_common(1)[0]
    if verdicts == {Verdict.NOT_APPLICABLE} and not _is_ours(judged):
        pytest.skip(reason)
    pytest.fail(f"{claim.id} was never decided: {reason}")


def _database(claim, series, judged):
    """Hypothesis tells tests apart by their source. In one database, all would share an entry,
    and a property that passes would delete the failure of another.
    """
    subject = sha256(f"{series} {judged}".encode()).hexdigest()[:12]
    return DirectoryBasedExampleDatabase(Path(".hypothesis", "claims", claim.id, subject))


def _explain(claim, judgement):
    lines = [f"{claim.id}: {claim.statement}", judgement.note]
    if claim.tolerance.condition is not None:
        lines.append(
            f"error {judgement.error:.3g} at condition {judgement.condition:.3g}: "
            f"ratio {judgement.ratio:.3g}"
        )
    return "\n".join(filter(None, lines))
