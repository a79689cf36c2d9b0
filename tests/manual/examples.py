"""The examples on a page of the manual, as a reader meets them.

A page's Python blocks share one session. One that opens with a comment such as ``# mine.py`` is a
file to save. A ``text`` block right after an example is its output, with ``...`` for any text.
"""

import doctest
import io
import re
import shlex
from contextlib import redirect_stdout
from itertools import dropwhile
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def name(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


def examples(page, language):
    """Return each block of that language with its output, which is empty if none is shown."""
    body = r"((?:(?!```).)*)```"
    pattern = rf"```{language}\n{body}(?:\n\n```text\n{body})?"
    return re.findall(pattern, page.read_text("utf-8"), re.S)


def blocks(page, language):
    return [code for code, _ in examples(page, language)]


def commands(page, *programs):
    """Return the words and the output of each line that starts such a program."""
    found = []
    for code, shown in examples(page, "sh"):
        lines = code.replace("\\\n", "").splitlines()
        for line in lines:
            words = tuple(dropwhile(lambda word: "=" in word, shlex.split(line, comments=True)))
            if words and words[0] in programs:
                found.append((words, shown if line is lines[-1] else ""))
    return found


def is_shown(printed, shown):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.OutputChecker().check_output(shown, printed, flags)


def run_python(page):
    """Follow the page in the current folder, and return what each block printed and shows."""
    session, outputs = {"__name__": "example"}, []
    for code, shown in examples(page, "python"):
        if file := re.match(r"# (\w+\.py)\n", code):
            Path(file[1]).write_text(code)
            continue
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, name(page), "exec"), session)
        outputs.append((printed.getvalue(), shown))
    return outputs
