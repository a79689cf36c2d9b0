"""Rerun the papers' experiments, and print our figures beside theirs."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from pathlib import Path

from reference.command import inputs, streams
from reference.command.reproduction import formats, sets, summary
from reference.command.reproduction.run import MANY_SPLITS, TABLES, plan, rerun
from reference.files import DataError
from reference.files.writing import require_writable, write_whole
from spec.published import SHAPES, Table

EXIT = "Exit code: 0 if it ran, whether or not all cells agree; 2 for a wrong call or input."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="with a NAME.npz a set (default: $LDA_DATA)")
    for flag, names in (
        ("--table", list(dict.fromkeys(t.name for t in TABLES))),
        ("--set", list(SHAPES)),
    ):
        about = f"only this one of {', '.join(names)}; may be repeated"
        add(flag, action="append", choices=names, metavar="NAME", help=about)
    add("--splits", type=_splits, default=MANY_SPLITS, metavar="N", help="at most so many a cell")
    add("--markdown", type=Path, metavar="FILE", help="write it all there too, as a page")


def run(options: Namespace) -> int:
    tables = [table for table in TABLES if not options.table or table.name in options.table]
    if options.markdown:
        require_writable(options.markdown)
    # Every file is read first, so that a damaged one costs no time.
    waiting, results = _chosen_sets(options, tables), {}
    with inputs.progress() as bar:
        for number, data in enumerate(waiting, start=1):
            counts = plan(data, tables, options.splits)
            description = f"{data.name} (set {number} of {len(waiting)})"
            task = bar.add_task(description, total=sum(counts.values()))
            if bar.disable:
                inputs.say(description)
            results[data.name] = rerun(data, counts, partial(bar.advance, task))
            bar.remove_task(task)
    sections = summary.sections(tables, results)
    try:
        if options.markdown:
            write_whole(options.markdown, formats.markdown(sections))
    finally:
        # A full disk must not cost the results, nor a closed pipe the file.
        streams.standard_output().print(formats.terminal(sections))
    return 0


def _chosen_sets(options: Namespace, tables: list[Table]) -> list[sets.RealSet]:
    given = options.data or os.environ.get("LDA_DATA")
    if not given:
        raise DataError(f"Give the folder of data sets as --data or in LDA_DATA. {sets.ADVICE}")
    folder = Path(given)
    tabled = [name for name in SHAPES if any(name in table.rows for table in tables)]
    if rowless := [name for name in options.set or () if name not in tabled]:
        raise DataError(
            f"The chosen tables have no row for {rowless[0]}, only {', '.join(tabled)}."
        )
    wanted = [name for name in tabled if not options.set or name in options.set]
    found = sets.present(folder, wanted)
    chosen = [sets.read(folder, name) for name in (wanted if options.set else found)]
    if missing := [name for name in wanted if name not in found]:
        inputs.say(f"Not in {folder}, and left out: {', '.join(missing)}.")
    return chosen


def _splits(text: str) -> int:
    if not text.isdecimal() or int(text) < 2:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 2, as a deviation needs")
    return int(text)
