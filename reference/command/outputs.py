"""The options that say where reports go, and the exit code."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from reference.auditing import expected
from reference.auditing.formats import junit, page, terminal
from reference.auditing.report import Report, to_json
from reference.command import streams
from reference.files.writing import require_writable, write_whole

EXIT = (
    "Exit code: 0 if no claim fails unexpectedly; 1 if one does, an expected failure is gone or "
    "too little was decided; 2 for a wrong call or input."
)
FILES = ("json", "junit", "html")
INPUTS = ("data", "labels", "matrix", "vectors", "results", "expected_failures")


def add_arguments(parser: ArgumentParser, *, scripts: bool, expectations: bool) -> None:
    add = parser.add_argument_group("reports").add_argument
    add("--brief", action="store_true", help="print only the summary in plain words")
    add("--json", type=Path, metavar="FILE", help="every finding")
    add("--junit", type=Path, metavar="FILE", help="JUnit XML, for a CI server")
    add("--html", type=Path, metavar="FILE", help="one page with the verdicts and a plot")
    parser.set_defaults(scripts=None, expected_failures=None)
    if scripts:
        add("--scripts", type=Path, metavar="FOLDER", help="a script that reproduces each failure")
    if expectations:
        add("--expected-failures", type=Path, metavar="FILE", help="known failures, in TOML")


class Outputs:
    """Made before the audit, so that a wrong path costs no time."""

    def __init__(self, options: Namespace) -> None:
        self._files = {name: path for name in FILES if (path := getattr(options, name))}
        taken = {path.resolve() for name in INPUTS if (path := getattr(options, name, None))}
        for path in self._files.values():
            require_writable(path)
            if path.resolve() in taken:
                raise FileExistsError(f"Cannot write {path}: the command names it twice.")
            taken.add(path.resolve())
        self._brief: bool = options.brief
        self._scripts: Path | None = options.scripts
        if self._scripts:
            require_folder(self._scripts)
        self._expected = expected.read(options.expected_failures)
        options.edition = getattr(options, "edition", None) or self._expected.edition

    def deliver(self, reports: Sequence[Report]) -> int:
        """Write and print the reports. Return the exit code that the first deserves."""
        renderers = {
            "json": lambda: to_json(reports),
            "junit": lambda: junit.render(reports, self._expected),
            "html": lambda: page.render(reports),
        }
        console = streams.standard_output()
        try:
            for name, path in self._files.items():
                write_whole(path, renderers[name]())
            if self._scripts:
                _write_scripts(reports, self._scripts)
        finally:
            # A full disk must not cost the results, nor a closed pipe the files.
            if hasattr(sys.stdout, "reconfigure"):
                sys.stdout.reconfigure(errors="backslashreplace")
            console.print(terminal.render(reports, self._brief))
        for line in self._closing(reports):
            console.print(terminal.plain(line))
        first = reports[0]
        return int(bool(self._expected.unexpected(first) or self._expected.objections(first)))

    def _closing(self, reports: Sequence[Report]) -> list[str]:
        lines, first = [], reports[0]
        if self._expected.entries:
            new = self._expected.unexpected(first)
            lines = [f"{len(first.failures) - len(new)} failures are expected, and {len(new)} not."]
            lines += [f"unexpected: {each.claim} on {each.case}" for each in new]
            lines += self._expected.stale(first)
        if notice := self._expected.notice(first):
            lines.append(notice)
        has_scripts = any(each.script for report in reports for each in report.explanations)
        if self._brief:
            lines.append("For the details, run it without --brief, or add --html FILE.")
        elif has_scripts and not (self._scripts or self._files):
            lines.append("For scripts that reproduce these, add --scripts FOLDER or --html FILE.")
        return ["", *lines] if lines else []


def require_folder(path: Path) -> None:
    """Fail unless the folder is there or can be made."""
    if path.exists() and not path.is_dir():
        raise NotADirectoryError(f"Cannot write into {path}: it is not a folder.")
    require_writable(path / "a file" if path.exists() else path)


def _write_scripts(reports: Sequence[Report], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    scripts = [(r.target, each) for r in reports for each in r.explanations if each.script]
    for number, (target, explanation) in enumerate(scripts, start=1):
        name = re.sub(r"[^A-Za-z0-9]+", "_", f"{target[:40]} {explanation.claim}")
        write_whole(folder / f"{number:02}_{name}.py", explanation.script)
