"""Turning a claim into a property."""

from collections import Counter
from dataclasses import dataclass
from random import Random

import pytest
from hypothesis import event, given
from hypothesis import strategies as st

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


@dataclass(frozen=True)
class Subject:
    """An implementation, with the contract that it promises."""

    target: targets.Target
    contract: Contract

    @classmethod
    def of(cls, target, contract):
        return cls(targets.resolve(target, contract), targets.find_contract(contract))

    def __str__(self):
        return self.target.name


def property_of(claim, problems=None):
    """Return the test that no drawn problem fails the claim. By default all families are drawn."""
    problems = any_family() if problems is None else problems

    def implementation(subject):
        def verdict(problem, _):
            return judge(claim, Trial(subject.target.make, problem), subject.contract)

        _search(claim, problems, st.none(), verdict, is_ours=_is_ours(subject))

    def theorem():
        def verdict(problem, seed):
            return judge_theorem(claim, Study(problem, Random(seed)))

        _search(claim, problems, st.integers(0, 2**16), verdict, is_ours=True)

    test = theorem if claim.subject is About.THEOREM else implementation
    test.__doc__ = claim.statement
    return pytest.mark.claim(claim.id)(test)


def _is_ours(subject):
    return subject.target.implementation.startswith("fast")


def _search(claim, problems, seeds, verdict, is_ours):
    seen = Counter()

    def holds(problem, seed):
        judgement = verdict(problem, seed)
        event(judgement.verdict)
        seen[judgement.verdict, judgement.note] += 1
        assert judgement.verdict is not Verdict.FAIL, _explain(claim, judgement)

    # Hypothesis derives a test's seed and its database key from its identity.
    holds.__name__ = holds.__qualname__ = claim.id.replace(".", "_").replace("-", "_")
    given(problems, seeds)(holds)()

    verdicts = {verdict for verdict, _ in seen}
    if Verdict.PASS not in verdicts:
        (_, reason), _ = seen.most_common(1)[0]
        if verdicts == {Verdict.NOT_APPLICABLE} and not is_ours:
            pytest.skip(reason)
        pytest.fail(f"{claim.id} was never decided: {reason}")


def _explain(claim, judgement):
    lines = [f"{claim.id}: {claim.statement}", judgement.note]
    if claim.tolerance.condition is not None:
        lines.append(
            f"error {judgement.error:.3g} at condition {judgement.condition:.3g}: "
            f"ratio {judgement.ratio:.3g}"
        )
    return "\n".join(filter(None, lines))
