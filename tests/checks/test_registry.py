"""The decorators run at import, where a fault in them is hard to tell from any other."""

import pytest

from reference import checks
from reference.checks.reported import must_answer
from reference.trials.measurement import NoAnswer, holds
from spec import CLAIMS


def test_a_claim_takes_one_check(monkeypatch):
    monkeypatch.setattr(checks, "_CHECKS", registered := {})
    register = checks.checks(CLAIMS["ulda.by-svd"])
    assert register(holds) is holds
    assert registered == {"ulda.by-svd": holds}
    with pytest.raises(ValueError, match="has a check already"):
        register(holds)


def test_every_chapter_is_imported(monkeypatch):
    monkeypatch.setattr(checks, "import_module", (imported := []).append)
    checks.all_checks.__wrapped__()
    assert "reference.checks.ulda" in imported


def test_a_missing_answer_fails():
    def silent(_):
        raise NoAnswer("nothing")

    assert must_answer(silent)(None) == holds(False, "nothing")
