import os

import pytest

from reference.auditing import cases, targets
from reference.command import main


@pytest.fixture
def few_cases(monkeypatch):
    names = ("iris", "wide", "constant columns")
    few = [case for case in cases.built_in() if case.name in names]
    monkeypatch.setattr(cases, "built_in", lambda: few)


@pytest.fixture
def command(capfd):
    """Run lda-oracle, and return its exit code and what it printed, with spaces collapsed."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, " ".join(" ".join(capfd.readouterr()).split())

    return run


@pytest.fixture
def peer():
    """Return the name of a built-in target, or skip. With LDA_PEERS set, a missing one fails."""

    def installed(name):
        try:
            targets.resolve(name, targets.default_contract([name]))
        except targets.NotInstalled as reason:
            (pytest.fail if os.environ.get("LDA_PEERS") else pytest.skip)(str(reason))
        return name

    return installed
