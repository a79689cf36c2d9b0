import pytest

from reference.problems.problem import Problem


@pytest.fixture
def no_exact_route(monkeypatch):
    """Fail as soon as any data is converted to exact numbers."""
    for name in ("X", "_centred"):
        monkeypatch.setattr(Problem, name, property(lambda _: pytest.fail("the exact route ran")))
