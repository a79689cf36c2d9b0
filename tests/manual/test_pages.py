"""The manual's examples run, what it names exists, and its links lead somewhere."""

import os
import re
import subprocess
import sys
import tomllib
from importlib.util import find_spec
from shutil import which

import numpy as np
import pandas as pd
import pytest

import fast
from reference.auditing import cases, explaining
from reference.command import dispatch, main, reproduce
from spec.published import SHAPES
from tests.datasets import arrays, normal
from tests.manual.examples import DOCS, PAGES, ROOT, blocks, commands, is_shown, name, run_python
from tests.public import ESTIMATORS

# CI writes that page by running its commands.
WRITTEN_BY_RUNNING = DOCS / "reference" / "libraries.md"
GUIDES = DOCS / "guides"

USERS_MODULE = """
from tests.mutants.textbook import TextbookULDA as MyLDA


class LDA(MyLDA):
    def __init__(self, solver="svd"):
        self.solver = solver
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Work in a folder with the files that the manual takes a reader to have."""
    for module in ("my_module", "mylib"):
        (tmp_path / f"{module}.py").write_text(USERS_MODULE)
    X, y = arrays("iris")
    pd.DataFrame(X).add_prefix("f").assign(species=y).to_csv(tmp_path / "flowers.csv", index=False)
    np.savetxt(tmp_path / "G.txt", fast.ULDA().fit(X, y).scalings_)
    X, y = normal(9, 12)
    genes = pd.DataFrame(X).add_prefix("gene").assign(tissue=np.array(["liver", "lung", "skin"])[y])
    genes.to_csv(tmp_path / "genes.csv", index=False)
    genes.T.to_csv(tmp_path / "genes.tsv", sep="\t")
    (tmp_path / "lda.R").write_text(blocks(GUIDES / "audit-other-languages.md", "r")[0])
    (tmp_path / "lda.toml").write_text(*blocks(GUIDES / "audit-in-ci.md", "toml"))
    X, y = normal(*SHAPES["colon"])
    np.savez(tmp_path / "colon.npz", X=X, y=y)
    monkeypatch.setenv("LDA_DATA", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_the_python_of_a_page_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for printed, shown in run_python(page):
        assert is_shown(printed, shown), printed


def test_an_output_that_differs_is_noticed():
    assert is_shown("a  b\nc 96%\n", "a b ... 96%\n")
    assert not is_shown("a b c 95%\n", "a b ... 96%\n")
    assert not is_shown("unexpected\n", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands(page, "lda-oracle") and page != WRITTEN_BY_RUNNING],
    ids=name,
)
def test_the_commands_of_a_page_run_in_order(page, folder, monkeypatch, capfd):
    """A page that shows their output gets the real cases, and the others three."""
    listed = commands(page, "lda-oracle", "your-program")
    if any(shown for _, shown in listed):
        run_python(page)
    else:
        # These are the ones in the manual's sample of results.
        three = ("few features", "wide", "tiny scale (tall)")
        few = [case for case in cases.built_in() if case.name in three]
        monkeypatch.setattr(cases, "built_in", lambda: few)
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    monkeypatch.setattr(reproduce, "MANY_SPLITS", 2)
    for (program, *words), shown in listed:
        if program == "your-program":
            (folder / words[-1]).write_text(*blocks(page, "json"))
            continue
        if "command:Rscript lda.R" in words and not (which("Rscript") or os.getenv("LDA_PEERS")):
            continue
        code, printed = main(words), capfd.readouterr()
        # A claim may fail, but 2 is a wrong call.
        assert code in (0, 1), printed.err
        assert "nothing was decided" not in printed.out
        assert not shown or is_shown(printed.out, shown), printed.out


def run_module(words, folder, cwd):
    """A reader has none of the options that this run of pytest was given."""
    path = os.pathsep.join([str(folder), str(ROOT)])
    return subprocess.run(
        [sys.executable, "-m", *words, "-p", "no:cacheprovider"],
        cwd=cwd,
        env={**os.environ, "PYTHONPATH": path, "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )


@pytest.mark.slow
def test_the_tutorials_search_prints_what_it_shows(folder):
    page = DOCS / "tutorials" / "search.md"
    run_python(page)
    wrong, right = commands(page, "python")
    for (words, shown), code in ((wrong, 1), (right, 0)):
        result = run_module(words[2:], folder, cwd=folder)
        assert result.returncode == code
        assert is_shown(result.stdout, shown), result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", sorted({words for p in PAGES for words, _ in commands(p, "pytest")}), ids=" ".join
)
def test_pytest_command_runs(words, folder):
    """A search for a counterexample runs one claim. Our own suites are at most collected."""
    if not any(word.startswith("-") for word in words):
        assert all((ROOT / path).exists() for path in words[1:])
        return
    shortened = ["-k", "subspace"] if "--lda" in words else ["--collect-only"]
    result = run_module([*words, *shortened, "-q"], folder, cwd=ROOT)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_make_targets_files_modules_and_extras_exist(page):
    text = page.read_text("utf-8")
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
    named = [words[1] for words, _ in commands(page, "make")] + re.findall(r"`make ([\w-]+)", text)
    assert set(named) <= set(targets)
    files = re.findall(r"[` ]((?:\.ci|tests|properties|reference|fast|spec)/[\w/.]*\w)[`/ ]", text)
    assert [each for each in files if not (ROOT / each).exists()] == []
    assert [
        each for each in re.findall(r"python3? -m ([\w.]*\w)", text) if not find_spec(each)
    ] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = {each for found in re.findall(r'"\.\[(.*?)\]"', text) for each in found.split(",")}
    extras |= set(re.findall(r"extra\s`(\w+)`", text))
    assert extras <= set(project["optional-dependencies"])


def test_the_options_in_the_audits_pages_exist(capsys):
    def options(text):
        return set(re.findall(r"(?<![\w-])--(?!benchmark-)[a-z][\w-]*", text))

    named = options("".join(page.read_text("utf-8") for page in GUIDES.glob("audit*.md")))
    assert "--samples-in-columns" in named
    for command in ("audit", "compare", "check", "vectors", "judge"):
        with pytest.raises(SystemExit):
            dispatch.parser().parse_args([command, "--help"])
    assert named <= options(capsys.readouterr().out)


@pytest.mark.parametrize("estimator", ESTIMATORS.values(), ids=lambda each: each.__name__)
def test_a_guide_names_every_estimator(estimator):
    guides = "".join(page.read_text("utf-8") for page in GUIDES.glob("*.md"))
    assert re.search(rf"\b{estimator.__name__}\b", guides)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"(?<!\\)\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
