"""scikit-learn's tests of its two classes, run from the installed package on ours."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fast

pytest.importorskip("sklearn", "1.9", reason="earlier versions test other divisors")
MODULE = "sklearn.tests.test_discriminant_analysis"


def run(folder, *plugins):
    command = [sys.executable, "-m", "pytest", "-q", "--pyargs", MODULE, "-p", "no:cacheprovider"]
    for plugin in (f"{__package__}.substitute", *plugins):
        command += ["-p", plugin]
    path = os.pathsep.join([str(Path(fast.__file__).parents[1]), str(folder)])
    environment = {**os.environ, "PYTHONPATH": path}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_all_pass_and_none_reaches_their_fit(tmp_path):
    (tmp_path / "without_theirs.py").write_text(
        "from sklearn import discriminant_analysis as theirs\n"
        "theirs.LinearDiscriminantAnalysis.fit = theirs.QuadraticDiscriminantAnalysis.fit = None\n"
    )
    result = run(tmp_path, "without_theirs")
    assert result.returncode == 0, result.stdout
    summary = result.stdout.splitlines()[-1]
    assert int(re.match(r"(\d+) passed", summary)[1]) >= 61
    assert "skipped" not in summary
