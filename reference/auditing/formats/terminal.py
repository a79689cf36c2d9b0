"""Reports for a terminal. Names and messages from outside are printed as text, never as markup."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from reference.auditing.formats import wording
from reference.auditing.report import Report
from reference.checks.judging.verdicts import Verdict
from spec import CLAIMS

STYLES = {
    Verdict.FAIL: "bold red",
    Verdict.PASS: "green",
    Verdict.UNDECIDED: "yellow",
    Verdict.REFUSED: "yellow",
    Verdict.NOT_APPLICABLE: "dim",
}


def plain(words: str, style: str = "") -> Text:
    """Return words that cannot steer the terminal."""
    return Text(wording.printable(words), style)


def render(reports: Sequence[Report]) -> RenderableType:
    """Return one table with a group of columns for each report, and a summary of each.

    A single report also gets each of its failures in full.
    """
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column("claim", overflow="fold", min_width=max(map(len, reports[0].claims)))
    for report in reports:
        table.add_column(plain(report.target if len(reports) > 1 else "verdict"), overflow="fold")
        table.add_column("ratio", justify="right", no_wrap=True)
        table.add_column("worst case", overflow="fold")
    for claim in reports[0].claims:
        table.add_row(claim, *(cell for report in reports for cell in _cells(report, claim)))
    heading = plain(f"Contract {reports[0].contract}", "bold")
    heading.append(f"  ({wording.LEGEND})", "not bold")
    summaries = (line for report in reports for line in _summary(report, len(reports) == 1))
    return Group(heading, table, *summaries)


def _cells(report: Report, claim: str) -> tuple[Text, Text, Text]:
    worst, counts = report.worst(claim), report.counts(claim)
    verdict = Text(worst.verdict, STYLES[worst.verdict])
    if worst.verdict in (Verdict.PASS, Verdict.FAIL):
        verdict.append(f" {counts[worst.verdict]}/{sum(counts.values())}", "not bold dim")
    if worst.ratio is None or worst.error == 0:
        return verdict, Text(""), Text("")
    return verdict, Text(f"{worst.ratio:.2g}"), plain(worst.case)


def _summary(report: Report, in_full: bool) -> Iterator[RenderableType]:
    yield Text("")
    style = "green" if report.passed else "bold red"
    yield plain(f"{report.target}: {wording.outcome(report)}", style)
    yield _labelled(wording.details(report))
    for claim, explanations in groupby(report.explanations if in_full else (), lambda e: e.claim):
        yield Text("")
        yield plain(claim, "bold").append(f": {CLAIMS[claim].statement}", "not bold")
        yield _labelled(line for each in explanations for line in wording.failure(report, each))


def _labelled(lines: Iterable[tuple[str, str]]) -> Table:
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="dim", no_wrap=True, min_width=len("design choice"))
    grid.add_column(overflow="fold")
    for label, words in lines:
        grid.add_row(label, plain(words))
    return grid
