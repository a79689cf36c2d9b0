"""The manual's examples run, what it names exists, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from contextlib import chdir
from importlib.util import find_spec
from itertools import dropwhile
from pathlib import Path
from shutil import which

import numpy as np
import pandas as pd
import pytest

import fast
from reference.auditing import cases, explaining
from reference.command import main, reproduce
from spec.published import SHAPES
from tests import api_page
from tests.datasets import arrays, normal

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# CI writes that page by running its commands.
WRITTEN_BY_RUNNING = DOCS / "libraries.md"

USERS_MODULE = """
from tests.mutants.textbook import TextbookULDA as MyLDA


class LDA(MyLDA):
    def __init__(self, solver="svd"):
        self.solver = solver
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def commands(page, *programs):
    """Return the words of each line that starts such a program, without variables set before it."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    split = (dropwhile(lambda word: "=" in word, shlex.split(x, comments=True)) for x in lines)
    return [words for words in map(tuple, split) if words and words[0] in programs]


EXAMPLES = {
    f"{page.name}-{number}": code
    for page in PAGES
    for number, code in enumerate(blocks(page, "python"))
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Work in a folder with the files that the manual takes a reader to have."""
    for name in ("my_module", "mylib"):
        (tmp_path / f"{name}.py").write_text(USERS_MODULE)
    X, y = arrays("iris")
    pd.DataFrame(X).add_prefix("f").assign(species=y).to_csv(tmp_path / "flowers.csv", index=False)
    np.savetxt(tmp_path / "G.txt", fast.ULDA().fit(X, y).scalings_)
    X, y = normal(9, 12)
    genes = pd.DataFrame(X).add_prefix("gene").assign(tissue=np.array(["liver", "lung", "skin"])[y])
    genes.to_csv(tmp_path / "genes.csv", index=False)
    genes.T.to_csv(tmp_path / "genes.tsv", sep="\t")
    (tmp_path / "lda.R").write_text(blocks(DOCS / "audit-other-languages.md", "r")[0])
    (tmp_path / "lda.toml").write_text(*blocks(DOCS / "audit-in-ci.md", "toml"))
    X, y = normal(*SHAPES["colon"])
    np.savez(tmp_path / "colon.npz", X=X, y=y)
    monkeypatch.setenv("LDA_DATA", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", EXAMPLES)
def test_python_example_runs(name, tmp_path):
    with chdir(tmp_path):
        exec(compile(EXAMPLES[name], name, "exec"), {"__name__": "example"})


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands(page, "lda-oracle") and page != WRITTEN_BY_RUNNING],
    ids=lambda page: page.name,
)
def test_the_commands_of_a_page_run_in_order(page, folder, monkeypatch, capfd):
    # These three are the ones in the manual's sample of results.
    few = [c for c in cases.built_in() if c.name in ("few features", "wide", "tiny scale (tall)")]
    monkeypatch.setattr(cases, "built_in", lambda: few)
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    monkeypatch.setattr(reproduce, "MANY_SPLITS", 2)
    for program, *words in commands(page, "lda-oracle", "your-program"):
        if program == "your-program":
            (folder / words[-1]).write_text(*blocks(page, "json"))
            continue
        if "command:Rscript lda.R" in words and not (which("Rscript") or os.getenv("LDA_PEERS")):
            continue
        code, printed = main(words), capfd.readouterr()
        # A claim may fail, but 2 is a wrong call.
        assert code in (0, 1), printed.err
        assert "nothing was decided" not in printed.out


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", sorted({words for page in PAGES for words in commands(page, "pytest")}), ids=" ".join
)
def test_pytest_command_runs(words, folder):
    """A search for a counterexample runs one claim. Our own suites are at most collected."""
    if not any(word.startswith("-") for word in words):
        assert all((ROOT / path).exists() for path in words[1:])
        return
    shortened = ["-k", "subspace"] if "--lda" in words else ["--collect-only"]
    result = subprocess.run(
        [sys.executable, "-m", *words, *shortened, "-q", "-p", "no:cacheprovider"],
        cwd=ROOT,
        env={**os.environ, "PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_make_targets_scripts_modules_and_extras_exist(page):
    text = page.read_text("utf-8")
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
    named = [words[1] for words in commands(page, "make")] + re.findall(r"`make ([\w-]+)", text)
    assert set(named) <= set(targets)
    assert [each for each in re.findall(r"\.ci/\w+", text) if not (ROOT / each).exists()] == []
    assert [
        each for each in re.findall(r"python3? -m ([\w.]*\w)", text) if not find_spec(each)
    ] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = {each for found in re.findall(r'"\.\[(.*?)\]"', text) for each in found.split(",")}
    assert extras <= set(project["optional-dependencies"])


def test_the_options_in_the_audits_pages_exist():
    def options(text):
        return set(re.findall(r"(?<![\w-])--(?!benchmark-)[a-z][\w-]*", text))

    named = options("".join(page.read_text("utf-8") for page in DOCS.glob("audit*.md")))
    assert "--samples-in-columns" in named
    assert named <= options(api_page.page())


def test_the_api_page_is_current():
    assert (DOCS / "api.md").read_text("utf-8") == api_page.page(), "run `make docs`"


@pytest.mark.parametrize("package", ["fast", "reference", "spec"])
def test_the_api_page_has_every_public_name(package):
    rows = re.findall(r"^\| `(\w+)", (DOCS / "api.md").read_text("utf-8"), re.M)
    assert set(sys.modules[package].__all__) <= set(rows)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"(?<!\\)\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
