"""The terminal's text, JUnit XML and the HTML page."""

import io
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from rich.console import Console

from reference import Verdict, audit
from reference.auditing.expected import Entry, Expectations
from reference.auditing.formats import junit, page, plot, symbols, terminal
from tests.datasets import arrays

AWKWARD = '"><script>alert(1)</script> [/bold] ]]> \x1b[2J \x00 \udcff & größe'
SHOWN = r'"><script>alert(1)</script> [/bold] ]]> \x1b[2J \x00 \udcff & größe'
LEADING = "diagonalization.leading-directions"


@pytest.fixture(scope="module")
def report():
    data = {name: arrays(name) for name in ("iris", "wide", "condition 1e3 (tall)")}
    return audit(
        "sklearn", data={**data, AWKWARD: arrays("constant columns")}, explain=True, edition=1
    )


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_the_terminal_gives_the_words_the_sizes_the_cause_and_the_smallest_case(report):
    console = Console(file=io.StringIO(), width=400)
    console.print(terminal.render([report]))
    printed = console.file.getvalue()
    assert "projects the samples as an eigenvector" in printed
    assert re.search(r"fault +likely cause: does not cope with a constant feature", printed)
    assert re.search(r"error 0\.\d+, where float64 allows \d\.?\d?e-13", printed)
    assert re.search(r"smallest case found: \d+ x \d in 3 classes", printed)
    assert SHOWN in printed


def test_junit_has_a_test_for_each_finding_and_the_script_in_its_failure(report):
    (suite,) = ElementTree.fromstring(junit.render([report], Expectations()).encode())
    counts = report.counts()
    assert int(suite.get("tests")) == len(report.findings)
    assert int(suite.get("failures")) == counts[Verdict.FAIL] == 1
    assert int(suite.get("skipped")) == len(report.findings) - counts[Verdict.PASS] - 1
    (failed,) = suite.findall("testcase[failure]")
    assert (failed.get("classname"), failed.get("name")) == (f"sklearn.{LEADING}", SHOWN)
    assert report.explanations[0].script.strip() in failed.find("failure").text


def test_junit_skips_an_expected_failure_and_fails_one_that_is_gone(report):
    entries = (Entry((LEADING,), ("*",), "known"), Entry((LEADING,), ("iris",), "gone"))
    (suite,) = ElementTree.fromstring(junit.render([report], Expectations(entries)).encode())
    assert suite.findall("*/skipped[@message='expected failure: known']")
    assert [each.get("message") for each in suite.findall("*/failure")] == [
        f"{LEADING} is expected to fail on iris, and does not"
    ]


def test_the_page_is_self_contained_and_labels_stay_text(report):
    parsed = Page(page.render([report, report]))
    assert not {"script", "link", "img", "iframe"} & {tag for tag, _ in parsed.elements}
    links = [v for _, each in parsed.elements for k, v in each.items() if k in ("href", "src")]
    assert links == ["#target-0", "#target-1"]
    assert SHOWN in parsed.text
    assert report.explanations[0].script in parsed.text
    assert [tag for tag, _ in parsed.elements].count("svg") == 2


def test_the_grid_has_a_cell_for_each_finding(report):
    cells = [each for tag, each in Page(page.render([report])).elements if tag == "td" and each]
    shown = [each["class"].replace("-", " ") for each in cells[len(report.claims) :]]
    by_claim = sorted(report.findings, key=lambda each: report.claims.index(each.claim))
    assert shown == [each.verdict for each in by_claim]


def test_the_plot_puts_a_larger_error_higher_and_a_worse_condition_further_right(report):
    figure = plot.figure(report)
    points = {each[0].text.partition(",")[0]: each for each in figure.iterfind(".//*[title]")}
    iris, graded = points["iris"], points["condition 1e3 (tall)"]
    assert float(graded.get("cx")) > float(iris.get("cx"))
    assert points[SHOWN].get("class") == "fail"
    assert float(re.match(r"M\S+ ([\d.]+)", points[SHOWN].get("d"))[1]) < float(iris.get("cy"))


def printed(reports, width, brief=False):
    console = Console(file=io.StringIO(), width=width)
    console.print(terminal.render(reports, brief))
    return console.file.getvalue()


@pytest.mark.parametrize("width", [60, 80, 140])
def test_seven_targets_lose_no_cell_and_no_name(report, width):
    names = ["a", "sklearn-shrinkage", "c", "d" * 20, "e", "f", "mylib:LDA(solver='eigen')"]
    text = printed([replace(report, target=name) for name in names], width)
    tables = text.partition("Contract fisher")[2].partition('"fail 3"')[0]
    assert max(map(len, text.splitlines())) <= width
    assert "\N{HORIZONTAL ELLIPSIS}" not in text
    assert [
        word for line in re.findall("^claim (.*)", tables, re.M) for word in line.split()
    ] == names
    assert tables.count("fail 1") == 7
    assert tables.count("pass") == 7 * (len(report.claims) - 1)


def test_the_first_lines_answer_and_the_brief_form_has_no_symbol(report):
    whole, brief = printed([report], 80), printed([report], 80, brief=True)
    assert brief.startswith("sklearn: 1 fault on everyday data, 1 design choice\n")
    assert whole.startswith(brief)
    assert symbols.explained(brief) == ""
    assert re.search(rf"^{LEADING} +fail 1 +3 ", whole, re.M)


def test_symbols_are_explained_where_they_appear(report):
    terminal_text = " ".join(printed([report], 80).split())
    in_junit = junit.render([report], Expectations())
    for text in (terminal_text, Page(page.render([report])).text, in_junit):
        assert "G is the projection matrix" in text
        assert "S_t is the total covariance" in text


def test_the_page_opens_with_the_answer(report):
    text = Page(page.render([report])).text
    parts = [
        "sklearn: 1 fault on everyday",
        "Faults on everyday",
        "Design choices",
        "Ran 11 checks",
    ]
    places = [text.index(each) for each in [*parts, "The claims"]]
    assert places == sorted(places)
