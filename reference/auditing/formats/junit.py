"""JUnit XML for CI servers: a suite for each target, and a test for each claim on each case."""

from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from reference.auditing.expected import Expectations
from reference.auditing.formats import wording
from reference.auditing.formats.wording import printable
from reference.auditing.report import Finding, Report
from reference.checks.judging.verdicts import Verdict


def render(reports: Iterable[Report], expected: Expectations) -> str:
    root = Element("testsuites", name="lda-oracle")
    root.extend(_suite(report, expected) for report in reports)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _suite(report: Report, expected: Expectations) -> Element:
    name = printable(report.target)
    suite = Element("testsuite", name=f"{name} ({report.contract})")
    properties = SubElement(suite, "properties")
    for key in ("implementation", "version", "contract"):
        SubElement(properties, "property", name=key, value=printable(getattr(report, key)))
    for finding in report.findings:
        test = SubElement(
            suite, "testcase", classname=f"{name}.{finding.claim}", name=printable(finding.case)
        )
        test.extend(_outcome(report, finding, expected))
    # What fails the command without failing a claim must fail here too.
    for objection in expected.objections(report):
        test = SubElement(suite, "testcase", classname=f"{name}.audit", name=printable(objection))
        SubElement(test, "failure", message=printable(objection))
    counted = {"tests": "testcase", "failures": "*/failure", "skipped": "*/skipped"}
    suite.attrib.update({key: str(len(suite.findall(path))) for key, path in counted.items()})
    suite.set("errors", "0")
    return suite


def _outcome(report: Report, finding: Finding, expected: Expectations) -> list[Element]:
    if finding.verdict is Verdict.PASS:
        return []
    if finding.verdict is not Verdict.FAIL:
        note = "; ".join(filter(None, (finding.note, finding.cost)))
        return [Element("skipped", message=printable(f"{finding.verdict}: {note}"))]
    if entry := expected.entry_for(finding):
        return [Element("skipped", message=printable(f"expected failure: {entry.reason}"))]
    failure = Element("failure", message=printable(wording.measured(finding)))
    for explanation in report.explanations:
        if explanation.claim == finding.claim and finding.case in explanation.cases:
            failure.set("type", explanation.kind)
            failure.text = wording.in_full(report, explanation)
    return [failure]
