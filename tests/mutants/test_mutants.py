"""Every check fails on something wrong. Each ``wrong_*`` module here lists its MUTANTS."""

from importlib import import_module
from pathlib import Path

import pytest

from spec import CLAIMS

MUTANTS = [
    mutant
    for path in sorted(Path(__file__).parent.glob("wrong_*.py"))
    for mutant in import_module(f"tests.mutants.{path.stem}").MUTANTS
]


@pytest.mark.parametrize("mutant", MUTANTS, ids=str)
def test_mutant_is_caught(mutant):
    mutant.assert_caught()


def test_every_claim_catches_a_mutant():
    assert set(CLAIMS) - {mutant.claim for mutant in MUTANTS} == set()
