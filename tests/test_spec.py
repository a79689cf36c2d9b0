"""The spec is complete: every claim is checked, tested and documented, every result covered."""

from importlib import import_module
from pathlib import Path

import pytest

from reference.checks import all_checks
from spec import CHAPTERS, CLAIMS, CONTRACTS, ERRATA
from spec.model import ErratumKind, Subject
from spec.pages import pages
from spec.proofs import all_proofs

ROOT = Path(__file__).parent.parent


def test_ids_are_unique():
    items = [item.id for each in CHAPTERS for item in (*each.claims, *each.errata)]
    assert len(items) == len(set(items))


def test_every_claim_has_one_check():
    assert set(all_checks()) == set(CLAIMS)


def test_every_claim_has_a_property():
    marked = {
        mark.args[0]
        for path in (ROOT / "properties").glob("test_*.py")
        for name, test in vars(import_module(f"properties.{path.stem}")).items()
        if name.startswith("test_")
        for mark in getattr(test, "pytestmark", ())
        if mark.name == "claim"
    }
    assert marked == set(CLAIMS)


def test_contracts_hold_exactly_the_implementation_claims():
    promised = {claim for contract in CONTRACTS.values() for claim in contract.claims}
    assert promised == {c for c in CLAIMS.values() if c.subject is Subject.IMPLEMENTATION}


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.title)
def test_every_numbered_result_maps_to_a_claim_or_an_erratum(chapter):
    upheld = [each for each in ERRATA.values() if each.kind is not ErratumKind.WITHDRAWN]
    cited = {source for item in (*CLAIMS.values(), *upheld) for source in item.sources}
    assert set(chapter.covers) - cited == set()


def test_every_erratum_has_a_proof_and_every_proof_a_subject():
    assert set(ERRATA) <= set(all_proofs()) <= {*ERRATA, *CLAIMS}


@pytest.mark.parametrize("identifier", sorted(all_proofs()))
def test_proof(identifier):
    statements = all_proofs()[identifier]()
    assert statements
    assert statements == [True] * len(statements)


@pytest.mark.parametrize(("name", "text"), pages().items(), ids=list(pages()))
def test_generated_page_is_current(name, text):
    assert (ROOT / "docs" / "reference" / name).read_text(encoding="utf-8") == text, (
        "run `make docs`"
    )
