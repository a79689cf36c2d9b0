"""The site builds without a warning or a network, and needs none to be read."""

import re
import subprocess
import sys
import zlib

import pytest

import fast
import fast.plots
import reference
import spec
from tests.manual.examples import DOCS

OFFLINE_SPHINX = """
import sys
from sphinx.cmd.build import main

def refuse(event, _):
    if event in ("socket.connect", "socket.getaddrinfo"):
        sys.exit("The build asked for the network.")

sys.addaudithook(refuse)
sys.exit(main())
"""


@pytest.mark.slow
def test_the_site_builds_strictly_and_is_whole(tmp_path):
    command = [sys.executable, "-c", OFFLINE_SPHINX, "--quiet", "--fail-on-warning", DOCS, tmp_path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr

    inventory = zlib.decompress((tmp_path / "objects.inv").read_bytes().split(b"\n", 4)[4])
    described = set(re.findall(r"^(\S+) py:", inventory.decode(), re.M))
    modules = (fast, fast.plots, reference, spec)
    assert {f"{each.__name__}.{name}" for each in modules for name in each.__all__} <= described

    for page in tmp_path.rglob("*.html"):
        text = page.read_text("utf-8")
        for loaded in re.findall(r'(?:src|<link rel="stylesheet"[^>]*href)="([^"?]*)', text):
            assert (page.parent / loaded).is_file(), f"{page.name} loads {loaded}"
    assert "mathjax" in (tmp_path / "guides" / "projections.html").read_text("utf-8")
    options = (tmp_path / "reference" / "command.html").read_text("utf-8")
    assert "Possible choices: float64" in options
    assert "Possible choices: fisher" not in options
    assert "canonical-ulda" in options
    assert "shrinkag" in (tmp_path / "searchindex.js").read_text("utf-8")
