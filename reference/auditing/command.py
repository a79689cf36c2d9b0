"""The ``lda-oracle`` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib.metadata import version
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from reference.auditing import cases, tables, targets
from reference.auditing.files import save_reports
from reference.auditing.report import Report
from reference.auditing.run import run
from reference.auditing.targets import Target
from spec import CONTRACTS, Contract

WRONG_CALL = 2
WIDTH_IN_A_FILE = 140

TARGET_HELP = f"{', '.join(targets.BUILT_IN)}, or module:Class importable from the current folder"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    options = _parser().parse_args(arguments)
    try:
        if options.json:
            _require_writable(options.json)
        # What a target prints must not end up in the table.
        with redirect_stdout(sys.stderr):
            name = options.contract or targets.default_contract(options.targets)
            chosen = [targets.resolve(target, name) for target in options.targets]
            reports = _audit(chosen, CONTRACTS[name])
        in_a_file = not sys.stdout.isatty() and "COLUMNS" not in os.environ
        Console(width=WIDTH_IN_A_FILE if in_a_file else None).print(tables.render(reports))
        if options.json:
            save_reports(reports, options.json)
    except (targets.TargetError, OSError) as error:
        print(f"lda-oracle: {tables.plain(str(error))}", file=sys.stderr)
        return WRONG_CALL
    return 0 if options.command == "compare" or reports[0].passed else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lda-oracle", description="Check discriminant analysis against exact arithmetic."
    )
    parser.add_argument("--version", action="version", version=version("lda-oracle"))
    commands = parser.add_subparsers(dest="command", required=True)
    audit = commands.add_parser(
        "audit",
        help="check one implementation",
        epilog="Exit code: 0 if no claim fails; 1 if one fails or nothing was decided; 2 for a "
        "wrong call.",
    )
    audit.add_argument("targets", metavar="TARGET", nargs=1, help=TARGET_HELP)
    compare = commands.add_parser(
        "compare",
        help="check several, side by side",
        epilog="Exit code: 0 if the audits ran; 2 for a wrong call.",
    )
    compare.add_argument("targets", metavar="TARGET", nargs="+", help=TARGET_HELP)
    for command in (audit, compare):
        command.add_argument(
            "--contract",
            choices=list(CONTRACTS),
            metavar="NAME",
            help=f"{', '.join(CONTRACTS)} (default: what a built-in target promises, else fisher)",
        )
        command.add_argument("--json", type=Path, metavar="FILE", help="write every finding here")
    return parser


def _require_writable(path: Path) -> None:
    """Fail before the audit, and not after it."""
    if path.is_dir():
        raise IsADirectoryError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {path}: there is no folder {path.parent}.")


def _audit(chosen: Sequence[Target], contract: Contract) -> list[Report]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        return [
            run(target, contract, progress.track(cases.built_in(), description=_label(target)))
            for target in chosen
        ]


def _label(target: Target) -> str:
    return tables.plain(target.name).markup
