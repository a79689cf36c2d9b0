"""What the properties visit, what they make of a verdict, and what a long search remembers."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, settings

from properties import conftest, examples, harness  # noqa: F401  (conftest loads the profile)
from properties.harness import Subject, property_of
from properties.strategies import SmallChoices, from_families
from reference.checks.judging.verdicts import Judgement, Verdict
from reference.problems.families import FAMILIES
from spec import CLAIMS, CONTRACTS
from tests.mutants.textbook import TextbookULDA

ROOT = Path(__file__).parent.parent
PASS, FAIL = Judgement(Verdict.PASS, 1.0, 1.0, 1.0), Judgement(Verdict.FAIL, 99.0, 1.0, 1.0)


@pytest.fixture(autouse=True)
def quick():
    before = settings()
    settings.load_profile("quick")
    yield
    settings.register_profile("before", before)
    settings.load_profile("before")


def run(claim, target="fast:ULDA", contract="canonical-ulda", problems=None):
    property_of(CLAIMS[claim], problems)(Subject.of(target, contract))


def families_of(problems):
    return {each.family for each in examples.of_all_families() if each.problem in problems}


@pytest.mark.parametrize("problems", [None, from_families("tall")], ids=["default", "narrow"])
def test_an_implementation_meets_every_example_of_every_family(problems, monkeypatch):
    met = []
    monkeypatch.setattr(harness, "judge", lambda _, trial, __: met.append(trial.problem) or PASS)
    monkeypatch.setattr(harness, "_TRIALS", {"fast:ULDA": {}})
    run("ulda.uncorrelated", problems=problems)
    assert met == [example.problem for example in examples.of_all_families()]
    assert families_of(met) == set(FAMILIES)


def test_the_theorems_spread_over_the_families(monkeypatch):
    met = []
    monkeypatch.setattr(harness, "judge_theorem", lambda _, s: met.append(s.problem) or PASS)
    for claim in CLAIMS.values():
        if claim.subject is harness.About.THEOREM:
            property_of(claim)()
    assert families_of(met) == set(FAMILIES)


def test_a_theorem_on_one_family_gets_as_many_examples_as_any(monkeypatch):
    met = set()
    monkeypatch.setattr(harness, "judge_theorem", lambda _, s: met.add(repr(s.problem)) or PASS)
    property_of(CLAIMS["lemmas.compression"], from_families("tall"))()
    assert len(met) == harness.THEOREM_EXAMPLES


@pytest.mark.slow
def test_every_claim_is_collected_under_every_contract_that_has_it():
    command = [sys.executable, "-m", "pytest", "properties", "--collect-only", "-q"]
    lines = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    for target, contract in harness.OURS:
        collected = [line for line in lines if line.endswith(f"[{target}-{contract}]")]
        assert len(collected) >= len(set(CONTRACTS[contract].claims)), contract


class Replayed(SmallChoices):
    def __init__(self, choices):
        self.left = list(choices)

    def integers(self, least, most, count):
        values, self.left = self.left[:count], self.left[count:]
        assert all(least <= value <= most for value in values)
        return values


def test_the_choices_of_an_example_build_it_again():
    for example in examples.of_all_families():
        choose = Replayed(example.choices)
        X, y = FAMILIES[example.family].build(choose)
        assert (X.tolist(), y.tolist(), choose.left) == (
            example.problem.floats.tolist(),
            example.problem.y.tolist(),
            [],
        )


@pytest.mark.slow
def test_a_failure_that_hypothesis_would_not_find_is_shrunk_and_names_its_family(monkeypatch):
    rare = examples.of_family("unbalanced")[0].problem.floats
    failed = []

    def judge(_, trial, __):
        X = trial.problem.floats
        if X.shape != rare.shape or not np.array_equal(X[:5], rare[:5]):
            return PASS
        failed.append(X)
        return FAIL

    monkeypatch.setattr(harness, "judge", judge)
    with pytest.raises(AssertionError, match=r"ulda\.uncorrelated") as raised:
        run("ulda.uncorrelated")
    assert "family: unbalanced" in raised.value.__notes__
    assert len(np.unique(failed[-1][5:], axis=0)) <= 3 < len(np.unique(rare[5:], axis=0))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("families", [FAMILIES, ["graded condition"]], ids=["all", "graded"])
def test_a_squared_condition_number_is_caught_under_every_seed(families, seed, monkeypatch):
    monkeypatch.setattr(examples, "SEED", seed)
    # Shrinking would take most of the time.
    settings.register_profile("unshrunk", settings(), phases=[Phase.reuse])
    settings.load_profile("unshrunk")
    monkeypatch.setattr(examples, "FAMILIES", {name: FAMILIES[name] for name in families})
    with pytest.raises(AssertionError, match=r"ulda\.unit-variance"):
        run("ulda.unit-variance", f"{__name__}:GramULDA", "ulda")


class GramULDA(TextbookULDA):
    """Its only fault is that it forms S_t: the rank is decided on the samples."""

    def whitening(self, H_t, noise):
        rank = np.count_nonzero(np.linalg.svd(H_t, compute_uv=False) > noise)
        unit = abs(H_t).max()
        values, U = np.linalg.eigh((H_t / unit).T @ (H_t / unit))
        return U[:, -rank:] / np.sqrt(abs(values[-rank:])) / unit


class TallWithoutEigenvalues(TextbookULDA):
    def fit(self, X, y):
        if X.shape[1] >= len(X):
            raise ValueError("There are too few samples.")
        del super().fit(X, y).eigenvalues_
        return self


class RefusesAll(TextbookULDA):
    def fit(self, X, y):
        raise ValueError("No.")


def test_one_that_refuses_some_data_and_lacks_an_attribute_is_skipped():
    with pytest.raises(pytest.skip.Exception, match="no eigenvalues_"):
        run("diagonalization.eigenvalues", f"{__name__}:TallWithoutEigenvalues", "ulda")


@pytest.mark.parametrize(
    "claim", ["diagonalization.eigenvalues", "optimality.subspace", "sparse.collapse"]
)
def test_one_that_refuses_everything_fails(claim):
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as raised:
        run(claim, f"{__name__}:RefusesAll", "sparse-ulda")
    assert raised.type is pytest.fail.Exception
    raised.match("never decided")


SEARCHES = """
from hypothesis import settings, strategies as st

from properties.search import Search
from reference.checks.judging.verdicts import Judgement, Verdict
from spec.chapters import ulda

settings.register_profile("long", max_examples=50, derandomize=False, deadline=None)
settings.load_profile("long")


def search(claim, judged, limit):
    seen = []

    def verdict(number, _):
        seen.append(number)
        return Judgement(Verdict.PASS if number < limit else Verdict.FAIL, 1.0, 1.0, 1.0)

    try:
        Search(claim, verdict, "ulda", judged).explore(st.integers(0, 10**6), 0)
    except AssertionError:
        pass
    return seen[0]


search(ulda.UNCORRELATED, "wrong", 1234)
search(ulda.UNCORRELATED, "right", 10**7)
search(ulda.DIVISOR, "wrong", 10**7)
print(search(ulda.UNCORRELATED, "wrong", 1234))
"""


@pytest.mark.slow
def test_a_failure_is_tried_first_after_other_properties_have_passed(tmp_path):
    (tmp_path / "searches.py").write_text(SEARCHES)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output(
        [sys.executable, "searches.py"], cwd=tmp_path, env=environment, text=True
    )
    assert printed.split() == ["1234"]
