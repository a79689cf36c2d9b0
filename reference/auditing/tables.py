"""Reports for a terminal. Names and messages from outside are printed as text, never as markup."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from reference.auditing.report import FORMALITIES, Finding, Report
from reference.verdicts import Verdict
from spec.tolerances import THRESHOLD

STYLES = {
    Verdict.FAIL: "bold red",
    Verdict.PASS: "green",
    Verdict.UNDECIDED: "yellow",
    Verdict.REFUSED: "yellow",
    Verdict.NOT_APPLICABLE: "dim",
}
EXAMPLES = 3
"""How many cases a line names before it counts the rest."""
LEGEND = f"ratio = error / (size x eps x condition); a claim fails above {THRESHOLD:g}"


def plain(words: str, style: str = "") -> Text:
    """Return words that cannot steer the terminal."""
    return Text("".join(c if c.isprintable() else ascii(c)[1:-1] for c in words), style)


def render(reports: Sequence[Report]) -> RenderableType:
    """Return one table with a group of columns for each report, and a summary of each."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column("claim", overflow="fold", min_width=max(map(len, reports[0].claims)))
    for report in reports:
        table.add_column(plain(report.target if len(reports) > 1 else "verdict"), overflow="fold")
        table.add_column("ratio", justify="right", no_wrap=True)
        table.add_column("worst case", overflow="fold")
    for claim in reports[0].claims:
        table.add_row(claim, *(cell for report in reports for cell in _cells(report, claim)))
    heading = plain(f"Contract {reports[0].contract}", "bold").append(f"  ({LEGEND})", "not bold")
    return Group(heading, table, *(line for report in reports for line in _summary(report)))


def _cells(report: Report, claim: str) -> tuple[Text, Text, Text]:
    worst, counts = report.worst(claim), report.counts(claim)
    verdict = Text(worst.verdict, STYLES[worst.verdict])
    if worst.verdict in (Verdict.PASS, Verdict.FAIL):
        verdict.append(f" {counts[worst.verdict]}/{sum(counts.values())}", "not bold dim")
    if worst.ratio is None or worst.error == 0:
        return verdict, Text(""), Text("")
    return verdict, Text(f"{worst.ratio:.2g}"), plain(worst.case)


def _summary(report: Report) -> Iterator[RenderableType]:
    outcome = "no claim fails" if report.passed else "nothing was decided"
    if report.failures:
        failed = {finding.claim for finding in report.failures}
        outcome = f"{len(failed)} of {len(report.claims)} claims fail"
    yield Text("")
    yield plain(f"{report.target}: {outcome}", "green" if report.passed else "bold red")
    details = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    details.add_column(style="dim", no_wrap=True)
    details.add_column(overflow="fold")
    for label, words in _details(report):
        details.add_row(label, plain(words))
    yield details


def _details(report: Report) -> Iterator[tuple[str, str]]:
    yield "audited", f"{report.implementation} {report.version}".rstrip()
    yield "verdicts", ", ".join(f"{count} {name}" for name, count in report.counts().items())
    if report.failures:
        yield "fails on", ", ".join(dict.fromkeys(each.case for each in report.failures))
    yield from _by_note("error", (f for f in report.failures if f.claim.startswith(FORMALITIES)))
    for verdict in (Verdict.REFUSED, Verdict.UNDECIDED):
        yield from _by_note(verdict, (f for f in report.findings if f.verdict is verdict))
    costs = {f"{each.cost} on {each.case}": each.note for each in report.findings if each.cost}
    for design in dict.fromkeys(costs.values()):
        yield "by design", f"{design}: {_some(cost for cost in costs if costs[cost] == design)}"
    if conventions := _conventions(report.findings):
        yield "conventions", conventions


def _by_note(label: str, findings: Iterable[Finding]) -> Iterator[tuple[str, str]]:
    cases = defaultdict(list)
    for finding in findings:
        if finding.note:
            cases[finding.note].append(finding.case)
    for note in list(cases)[:EXAMPLES]:
        yield label, f"{_some(cases[note])}: {note}"
    if len(cases) > EXAMPLES:
        yield label, f"for {len(cases) - EXAMPLES} more reasons, which --json lists"


def _some(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - EXAMPLES} more" if len(distinct) > EXAMPLES else ""
    return ", ".join(distinct[:EXAMPLES]) + more


def _conventions(findings: Iterable[Finding]) -> str:
    choices: dict[str, dict[str, None]] = defaultdict(dict)
    for finding in findings:
        if finding.convention:
            topic, _, choice = finding.convention.partition(": ")
            choices[topic][choice] = None
    return "; ".join(f"{topic}: {' or '.join(found)}" for topic, found in choices.items())
