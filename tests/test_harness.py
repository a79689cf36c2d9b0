"""What a long search remembers."""

import os
import subprocess
import sys
from pathlib import Path

SEARCHES = """
from hypothesis import settings, strategies as st

from properties.harness import _search
from reference.verdicts import Judgement, Verdict
from spec.chapters import ulda

settings.register_profile("long", max_examples=50, derandomize=False, deadline=None)
settings.load_profile("long")


def search(claim, judged, limit):
    seen = []

    def verdict(number, _):
        seen.append(number)
        return Judgement(Verdict.PASS if number < limit else Verdict.FAIL, 1.0, 1.0, 1.0)

    try:
        _search(claim, st.integers(0, 10**6), st.none(), verdict, "ulda", judged)
    except AssertionError:
        pass
    return seen[0]


search(ulda.UNCORRELATED, "wrong", 1234)
search(ulda.UNCORRELATED, "right", 10**7)
search(ulda.DIVISOR, "wrong", 10**7)
print(search(ulda.UNCORRELATED, "wrong", 1234))
"""


def test_a_failure_is_tried_first_after_other_properties_have_passed(tmp_path):
    (tmp_path / "searches.py").write_text(SEARCHES)
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent.parent)}
    printed = subprocess.check_output(
        [sys.executable, "searches.py"], cwd=tmp_path, env=environment, text=True
    )
    assert printed.split() == ["1234"]
