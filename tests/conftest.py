import pytest


@pytest.fixture(autouse=True)
def _no_terminal_width(monkeypatch):
    """pytest-xdist gives its workers one, and the command would squeeze its tables to it."""
    monkeypatch.delenv("COLUMNS", raising=False)
