"""A sabotage that needs a function's arguments, and not only its result."""

import pkgutil

import pytest

from reference import Verdict
from tests.mutants.harness import Sabotage


class Rewrite(Sabotage):
    """``spoil`` takes the right function, and returns the one that replaces it."""

    def __str__(self):
        return f"{self.claim}-{self.spoil.__name__}"

    def assert_caught(self):
        assert self._verdict() is Verdict.PASS
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(self.function, self.spoil(pkgutil.resolve_name(self.function)))
            assert self._verdict() is Verdict.FAIL
