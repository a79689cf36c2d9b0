"""Hypothesis profiles, and the choice of the implementations under test."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from properties import examples, strategies
from properties.harness import OURS, Subject
from properties.ratios import SEEN
from reference.arithmetic.float_types import PRECISIONS
from reference.auditing import targets
from spec import CLAIMS
from spec.model import EDITION

_COMMON = settings(
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    report_multiple_bugs=False,
    # Explaining traces every line of the oracle, and then blames one of them for the failure.
    phases=[phase for phase in Phase if phase is not Phase.explain],
)
settings.register_profile("quick", _COMMON, max_examples=15, derandomize=True, database=None)
settings.register_profile("thorough", _COMMON, max_examples=600, derandomize=False)
settings.load_profile("quick")

SUBJECTS = pytest.StashKey[list[Subject]]()


def pytest_addoption(parser):
    group = parser.getgroup("lda-oracle")
    group.addoption("--lda", metavar="module:Class", help="the implementation to test")
    group.addoption("--contract", metavar="NAME", help="the claims that it promises")
    editions = range(1, EDITION + 1)
    group.addoption("--edition", type=int, choices=editions, help="of the claims and families")
    group.addoption("--precision", choices=list(PRECISIONS), help="the type that it computes in")
    group.addoption("--examples-seed", metavar="N", default="0", help="draw other shared examples")
    group.addoption("--ratios", metavar="FILE", type=Path, help="write each claim's worst ratio")


def pytest_configure(config):
    # An installed copy has no pyproject.toml to name them.
    config.addinivalue_line("markers", "claim(id): the claim that a property is about")
    config.addinivalue_line("markers", "slow: among the longest properties")
    examples.SEED = config.getoption("--examples-seed", examples.SEED)
    target, contract = config.getoption("--lda", None), config.getoption("--contract", None)
    strategies.EDITION = config.getoption("--edition", None) or EDITION
    terms = strategies.EDITION, PRECISIONS[config.getoption("--precision", None) or "float64"]
    try:
        pairs = OURS
        if target or contract:
            # One implementation leaves the time to fit every example again.
            examples.VARIED = None
            pairs = [(target or "fast", contract or targets.default_contract([target]))]
        config.stash[SUBJECTS] = [Subject.of(*pair, *terms) for pair in pairs]
    except targets.TargetError as error:
        raise pytest.UsageError(str(error)) from error
    table = config.getoption("--ratios", None)
    if table and (table.is_dir() or not table.parent.is_dir()):
        raise pytest.UsageError(f"--ratios needs a file in an existing folder, not {table}.")


def pytest_sessionfinish(session):
    if table := session.config.getoption("--ratios", None):
        table.write_text(SEEN.markdown(), encoding="utf-8")


def pytest_generate_tests(metafunc):
    """Run a property on each implementation whose contract has its claim."""
    if "subject" in metafunc.fixturenames:
        claim = CLAIMS[metafunc.definition.get_closest_marker("claim").args[0]]
        bound = [each for each in metafunc.config.stash[SUBJECTS] if claim in each.contract.claims]
        metafunc.parametrize("subject", bound or [None], ids=str)


def pytest_itemcollected(item):
    """Let ``-k`` take a claim's id."""
    item.extra_keyword_matches.update(mark.args[0] for mark in item.iter_markers("claim"))


def pytest_collection_modifyitems(config, items):
    """Leave out what the contract does not promise and, with --lda, what is not about it."""

    def is_wanted(item):
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if "subject" in parameters:
            return parameters["subject"] is not None
        return not config.getoption("--lda", None)

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)
