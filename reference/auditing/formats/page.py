"""One HTML page that needs no other file, no script and no network.

The page is built as a tree, so text from outside can only ever be text.
"""

from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from reference.auditing.concerns import Concern
from reference.auditing.formats import plot, summary, symbols, wording
from reference.auditing.formats.markup import css_class, tag
from reference.auditing.report import Explanation, Finding, Report
from reference.checks.judging.verdicts import Verdict
from spec import CLAIMS

SYMBOLS = {
    Verdict.FAIL: "\N{MULTIPLICATION X}",
    Verdict.PASS: "\N{CHECK MARK}",
    Verdict.UNDECIDED: "?",
    Verdict.REFUSED: "R",
    Verdict.NOT_APPLICABLE: "\N{MIDDLE DOT}",
}
POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def render(reports: Sequence[Report]) -> str:
    title = f"Audit of {', '.join(report.target for report in reports)}"
    style = Element("style")
    style.text = files(__package__).joinpath("page.css").read_text("utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        style,
    )
    contract = f"Contract {reports[0].contract}, by lda-oracle {version('lda-oracle')}."
    body = tag(
        "body",
        tag("h1", title),
        tag("ul", *(_answer(each, i) for i, each in enumerate(reports)), class_="answers"),
        tag("p", f"{summary.introduction(reports)} {contract}", class_="quiet"),
        *(tag("section", *_summary(each), id=f"target-{i}") for i, each in enumerate(reports)),
        tag("h2", "The claims"),
        _key(),
        tag("p", "A number counts the data sets on which a claim fails.", class_="quiet"),
        _scrolling(_overview(reports)),
        *(tag("section", *_section(each)) for each in reports),
    )
    return f"<!doctype html>\n{tostring(tag('html', head, body, lang='en'), 'unicode', 'html')}\n"


def _answer(report: Report, number: int) -> Element:
    name = tag("a", report.target, href=f"#target-{number}")
    return tag("li", name, f": {summary.answer(report)}", class_="good" if report.passed else "bad")


def _summary(report: Report) -> Iterator[Element]:
    yield tag("h2", report.target)
    for group, found in summary.sections(report):
        yield tag("h3", group)
        yield tag("ul", *map(_concern, found), class_="concerns")
    yield tag("p", summary.extent(report))


def _concern(concern: Concern) -> Element:
    script = [tag("details", tag("summary", "Script"), _script(concern.script))]
    words = tag("b", f"{concern.headline}. "), " ".join(summary.sentences(concern))
    return tag("li", *words, *(script if concern.script else []))


def _key() -> Element:
    key = (tag("span", tag("b", SYMBOLS[v], class_=css_class(v)), f" {v}") for v in Verdict)
    return tag("p", *key, class_="key")


def _overview(reports: Sequence[Report]) -> Element:
    names = (tag("th", tag("span", each.target), scope="col") for each in reports)
    rows = [tag("tr", tag("td"), *names)]
    for claim in reports[0].claims:
        cells = (_summed_up(report, claim) for report in reports)
        rows.append(tag("tr", _claim_heading(claim), *cells))
    return tag("table", *rows, class_="overview")


def _summed_up(report: Report, claim: str) -> Element:
    worst, failures = report.worst(claim), report.counts(claim)[Verdict.FAIL]
    words = str(failures or SYMBOLS[worst.verdict])
    return tag("td", words, class_=css_class(worst.verdict), title=_tip(worst))


def _section(report: Report) -> Iterator[Element]:
    yield tag("h2", f"{report.target}: {wording.outcome(report)}")
    lines = list(wording.details(report))
    yield tag("dl", *(each for k, words in lines for each in (tag("dt", k), tag("dd", words))))
    yield from _meanings(words for _, words in lines)
    if report.explanations:
        yield tag("h3", "Failures")
        yield from (_failure(report, each) for each in report.explanations)
    yield tag("h3", "Error against condition number")
    yield plot.figure(report)
    label = tag("summary", "Every claim on every data set (a wide table)")
    yield tag("details", label, _key(), _scrolling(_grid(report)))


def _meanings(texts: Iterable[str]) -> Iterator[Element]:
    if meanings := symbols.explained(" ".join(texts)):
        yield tag("p", f"Here {meanings}.", class_="quiet")


def _grid(report: Report) -> Element:
    cases = dict.fromkeys(finding.case for finding in report.findings)
    rows = [tag("tr", tag("td"), *(tag("th", tag("span", case), scope="col") for case in cases))]
    for claim in report.claims:
        cells = (
            tag("td", SYMBOLS[each.verdict], class_=css_class(each.verdict), title=_tip(each))
            for each in report.findings
            if each.claim == claim
        )
        rows.append(tag("tr", _claim_heading(claim), *cells))
    return tag("table", *rows, class_="grid")


def _failure(report: Report, explanation: Explanation) -> Element:
    (kind, cause), *lines = wording.failure(report, explanation)
    texts = [explanation.statement, cause, *(words for _, words in lines)]
    badge = tag("b", kind, class_="fail" if kind == "fault" else "undecided")
    return tag(
        "details",
        tag("summary", badge, " ", tag("code", explanation.claim), f" {explanation.headline}"),
        tag("p", explanation.statement),
        tag("ul", *(tag("li", words) for words in texts[1:])),
        *_meanings(texts),
        *([_script(explanation.script)] if explanation.script else []),
    )


def _script(text: str) -> Element:
    block = Element("pre")
    block.text = text
    return block


def _claim_heading(claim: str) -> Element:
    chapter, dot, name = claim.partition(".")
    statement = CLAIMS[claim].statement if claim in CLAIMS else ""
    return tag("th", chapter + dot, tag("wbr"), name, scope="row", title=statement)


def _tip(finding: Finding) -> str:
    is_measured = finding.allowed is not None or finding.verdict is Verdict.FAIL
    words = wording.measured(finding) if is_measured else finding.note
    return "; ".join(filter(None, (f"{finding.case}: {finding.verdict}", words, finding.cost)))


def _scrolling(table: Element) -> Element:
    return tag("div", table, class_="scrolling")
