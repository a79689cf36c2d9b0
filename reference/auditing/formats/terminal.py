"""Reports for a terminal. Names and messages from outside are printed as text, never as markup.

Every column folds, so that no width loses a word.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from reference.auditing import concerns
from reference.auditing.formats import summary, symbols, wording
from reference.auditing.report import Report
from reference.checks.judging.verdicts import Verdict

STYLES = {
    Verdict.FAIL: "bold red",
    Verdict.PASS: "green",
    Verdict.UNDECIDED: "yellow",
    Verdict.REFUSED: "yellow",
    Verdict.NOT_APPLICABLE: "dim",
}
GROUP_STYLES = {concerns.Group.EXTREME: "yellow", concerns.Group.DESIGN: "cyan"}
CELL_WIDTH = len(Verdict.UNDECIDED)
BLANK = Text("")


def plain(words: str, style: str = "") -> Text:
    """Return words that cannot steer the terminal."""
    return Text(wording.printable(words), style, overflow="fold")


def render(reports: Sequence[Report], brief: bool = False) -> RenderableType:
    """Return the summary in plain words and, unless ``brief``, the claims and the details.

    A single report also gets each of its failures in full.
    """
    parts = list(_in_plain_words(reports))
    if not brief:
        # A long report ends far from its first lines.
        parts += [BLANK, *_in_detail(reports), BLANK, *map(_answer, reports)]
    return Group(*parts)


def _answer(report: Report) -> Text:
    style = "bold green" if report.passed else "bold red"
    return plain(f"{report.target}: {summary.answer(report)}", style)


def _in_plain_words(reports: Sequence[Report]) -> Iterator[RenderableType]:
    yield from map(_answer, reports)
    yield plain(summary.introduction(reports), "dim")
    for report in reports:
        yield BLANK
        if len(reports) > 1:
            yield plain(report.target, "bold underline")
        for group, found in summary.sections(report):
            yield plain(group, f"bold {GROUP_STYLES.get(group, 'red')}")
            grid = Table.grid(padding=(0, 1))
            grid.add_column()
            grid.add_column(overflow="fold")
            for each in found:
                words = plain(f"{each.headline}. ", "bold")
                grid.add_row(
                    "-", words.append(plain(" ".join(summary.sentences(each)), "not bold"))
                )
            yield Padding(grid, (0, 0, 0, 2), expand=False)
        yield plain(summary.extent(report))


def _in_detail(reports: Sequence[Report]) -> Iterator[RenderableType]:
    yield plain(f"Contract {reports[0].contract}", "bold")
    yield _claims(reports[0]) if len(reports) == 1 else _SideBySide(reports)
    yield plain(wording.RATIO_MEANS if len(reports) == 1 else wording.CELLS_MEAN, "dim")
    known: set[str] = set()
    for report in reports:
        yield BLANK
        yield plain(f"{report.target}: {wording.outcome(report)}", "bold")
        yield _labelled(wording.details(report), known)
    for claim, group in groupby(reports[0].explanations * (len(reports) == 1), lambda e: e.claim):
        found = list(group)
        yield BLANK
        yield plain(claim, "bold")
        lines = (line for each in found for line in wording.failure(reports[0], each))
        yield _labelled([("claim", found[0].statement), *lines], known)


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=0)
    for heading in headings:
        table.add_column(plain(heading), overflow="fold")
    return table


def _claims(report: Report) -> Table:
    table = _table("claim", "verdict", "passes", "ratio", "worst case")
    table.expand, table.columns[-1].ratio = True, 1
    for claim in report.claims:
        worst, passes = report.worst(claim), report.counts(claim)[Verdict.PASS]
        is_measured = worst.ratio is not None and worst.error != 0
        measured = (f"{worst.ratio:.2g}", plain(worst.case)) if is_measured else ()
        table.add_row(plain(claim), _cell(report, claim), str(passes or ""), *measured)
    return table


@dataclass(frozen=True)
class _SideBySide:
    """A column for each target, in as many tables as the width asks for."""

    reports: Sequence[Report]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Table | Text]:
        claims = self.reports[0].claims
        room = options.max_width - max(map(len, claims))
        for number, band in enumerate(self._bands(room)):
            table = _table("claim", *(each.target for each in band))
            for column in table.columns[1:]:
                column.max_width = max(room - 1, CELL_WIDTH)
            for claim in claims:
                table.add_row(plain(claim), *(_cell(each, claim) for each in band))
            yield from (BLANK, table) if number else (table,)

    def _bands(self, room: int) -> list[list[Report]]:
        bands: list[list[Report]] = []
        left = 0
        for report in self.reports:
            width = max(plain(report.target).cell_len, CELL_WIDTH) + 1
            if width > left:
                bands.append([])
                left = room
            bands[-1].append(report)
            left -= width
        return bands


def _cell(report: Report, claim: str) -> Text:
    return Text(wording.cell(report, claim), STYLES[report.worst(claim).verdict])


def _labelled(lines: Iterable[tuple[str, str]], known: set[str]) -> Table:
    """Return labelled lines, and after them the symbols that appear there for the first time."""
    grid, listed = Table.grid(padding=(0, 0, 0, 2), pad_edge=True), list(lines)
    grid.add_column(style="dim", overflow="fold")
    grid.add_column(overflow="fold")
    if meanings := symbols.explained(" ".join(words for _, words in listed), known):
        listed.append(("where", meanings))
    for label, words in listed:
        grid.add_row(label.ljust(len("design choice")), plain(words))
    return grid
