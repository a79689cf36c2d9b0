"""The options that say what to audit, and on which data."""

import math
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import Progress
from threadpoolctl import threadpool_limits

from reference import files
from reference.arithmetic.float_types import DOUBLE, PRECISIONS, Floats
from reference.arithmetic.progress import heard_by
from reference.auditing import cases, isolation, run, targets
from reference.auditing.cases import Case
from reference.auditing.formats import terminal, wording
from reference.auditing.report import Report
from reference.command import streams, what_was_read
from spec import CONTRACTS
from spec.model import EDITION

TARGET_HELP = (
    f"{', '.join(targets.BUILT_IN)}; or module:Class or module:function, importable from the "
    "current folder; or command:PROGRAM, in any language. Arguments may follow: "
    "\"module:Class(solver='eigen')\""
)
DECIMAL_MARKS = {"point": ".", "comma": ","}
ABOUT_THE_DATA = (
    *("label", "labels", "samples_in_columns", "ignore", "drop_missing", "keep_label"),
    *("decimal", "encoding", "sheet"),
)


def add_contract(parser: ArgumentParser, default: str) -> None:
    listed = f"{', '.join(CONTRACTS)} (default: {default})"
    parser.add_argument("--contract", choices=list(CONTRACTS), metavar="NAME", help=listed)


def add_edition(parser: ArgumentParser) -> None:
    about = f"of the claims and cases (default: that of the expected failures, else {EDITION})"
    parser.add_argument(
        "--edition", type=int, choices=range(1, EDITION + 1), metavar="N", help=about
    )


def add_precision(parser: ArgumentParser) -> None:
    about = "the type that the implementation computes in (default: float64)"
    parser.add_argument("--precision", choices=list(PRECISIONS), default=DOUBLE.name, help=about)


def add_target_options(parser: ArgumentParser) -> None:
    add_contract(parser, "what a built-in target promises, else fisher")
    add_edition(parser)
    add_precision(parser)
    parser.add_argument(
        "--claim",
        action="append",
        metavar="PATTERN",
        help="check only these, such as 'optimality.*'; may be repeated",
    )
    about = "leave out the extreme cases, which are built to strain the arithmetic"
    parser.add_argument("--everyday", action="store_true", help=about)
    parser.add_argument(
        "--timeout",
        type=_seconds,
        metavar="SECONDS",
        help="for one call of the target (default: 30, and more on large data)",
    )


def add_data(parser: ArgumentParser, required: bool = False) -> None:
    add = parser.add_argument_group("your data").add_argument
    formats = "CSV, TSV, a workbook, Parquet, ARFF, libsvm, GCT, GEO, NumPy, MATLAB; or compressed"
    add("--data", type=Path, metavar="FILE", required=required, help=formats)
    about = "the column with the classes, by name or number from 1, or the array (default: y)"
    add("--label", metavar="COLUMN", help=about)
    add("--labels", type=Path, metavar="FILE", help="the classes, if they have a file of their own")
    add("--samples-in-columns", action="store_true", help="as in gene tables; --label names a row")
    add("--ignore", action="append", metavar="COLUMN", help="leave it out; may be repeated")
    add("--drop-missing", choices=["samples", "features"], help="leave out those with a gap")
    add("--keep-label", action="append", metavar="NAME", help="a class, though it is called NA")
    unclear = "where the file does not show it"
    add("--header", action=BooleanOptionalAction, help=f"whether there is one, {unclear}")
    add("--decimal", choices=list(DECIMAL_MARKS), help=unclear)
    add("--encoding", metavar="NAME", help=unclear)
    add("--sheet", metavar="NAME", help="of a workbook with several tables")


def data_set(options: Namespace) -> files.DataSet:
    layout = replace(
        _spelling(options),
        label=options.label,
        samples_in_columns=options.samples_in_columns,
        ignored=tuple(options.ignore or ()),
        has_header=options.header,
        labels_file=options.labels,
        kept_labels=tuple(options.keep_label or ()),
        drop_missing=options.drop_missing,
    )
    data = files.read_data(options.data, layout)
    for line in what_was_read.of_data(options.data.name, data):
        say(line)
    return data


def matrix(options: Namespace, data: files.DataSet) -> Floats:
    # Another program wrote the matrix, so the options that describe the data are a last resort.
    try:
        G = files.read_matrix(options.matrix, data, files.Layout(), account := files.Account())
    except files.DataError:
        G = files.read_matrix(options.matrix, data, _spelling(options), account := files.Account())
    for line in what_was_read.of_matrix(options.matrix.name, G, account):
        say(line)
    return G


def _spelling(options: Namespace) -> files.Layout:
    decimal = DECIMAL_MARKS.get(options.decimal)
    return files.Layout(decimal=decimal, encoding=options.encoding, sheet=options.sheet)


def chosen_cases(options: Namespace, contract: str) -> Sequence[Case]:
    if options.data:
        data = data_set(options)
        return own_case(data, options)
    if given := [name for name in ABOUT_THE_DATA if getattr(options, name)]:
        raise files.DataError(f"--{given[0].replace('_', '-')} needs --data FILE.")
    if options.header is not None:
        raise files.DataError("--header and --no-header need --data FILE.")
    return cases.chosen(None, contract, options.edition, DOUBLE)


def own_case(data: files.DataSet, options: Namespace) -> Sequence[Case]:
    X = data.X.astype(data.stored_as, copy=False)
    return cases.given({options.data.name: (X, data.y)}, PRECISIONS[options.precision])


def audited(target: str, contract: str, chosen: Sequence[Case], options: Namespace) -> Report:
    promised = targets.find_contract(contract, options.edition)
    claims = run.select(promised, options.claim)
    chosen = cases.of_everyday_data(chosen) if options.everyday else chosen
    with isolation.isolated(target, contract, options.timeout) as resolved, progress() as bar:
        tracked = bar.track(chosen, description=terminal.plain(resolved.name).markup)
        on_terms = replace(resolved, precision=PRECISIONS[options.precision])
        step = bar.add_task("", total=None)
        heard = heard_by(lambda words: bar.update(step, description=terminal.plain(words).markup))
        # The built-in cases are too small for threads, and idle ones slow the worker down.
        with heard, threadpool_limits(None if options.data else 1):
            return run.run(
                on_terms, promised, tracked, claims, explain=True, everyday=options.everyday
            )


@contextmanager
def progress() -> Iterator[Progress]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        yield bar


def say(words: str) -> None:
    streams.say(wording.printable(words))


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 10**6:
        raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0 and up to 1000000")
    return seconds
