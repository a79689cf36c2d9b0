"""Error against condition number, as inline SVG on logarithmic axes."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from reference.auditing.formats import wording
from reference.auditing.formats.markup import css_class, tag
from reference.auditing.report import Finding, Report
from reference.checks.judging.verdicts import Verdict, badness
from spec.tolerances import FLOAT64_EPS

LEFT, RIGHT, TOP, BOTTOM = 64, 700, 16, 330
CONDITIONS = (0, 18)
ERRORS = (-18, 1)
"""The axes' exponents. They are the same for every library, and points beyond sit on the edge."""
CAPTION = (
    "One point a data set, for its worst claim. The condition number says how far the data "
    "magnifies rounding errors, and eps is one such error, 2.2e-16. A stable method stays near the "
    "lower line, and one that squares the condition number follows the upper. Crosses fail, dots "
    "pass, and rings are undecided."
)
OF_USAGE = ("calls.", "input.", "options.")
"""These compare a model with itself, or repeat the errors of other claims."""


def figure(report: Report) -> Element:
    worst: dict[str, Finding] = {}
    for each in sorted(report.findings, key=lambda f: (f.verdict is Verdict.FAIL, badness(f))):
        if each.claim.startswith(OF_USAGE):
            continue
        if each.allowed is not None and each.error is not None and 0 < each.error < math.inf:
            worst[each.case] = each
    if not worst:
        return tag("p", "No error was measured.", class_="quiet")
    drawing = tag(
        "svg",
        *_axes(),
        *_guides(),
        *map(_point, worst.values()),
        viewBox=f"0 0 {RIGHT + 24} {BOTTOM + 48}",
        role="img",
        aria_label=f"Error against condition number for {report.target}",
    )
    return tag("figure", drawing, tag("figcaption", CAPTION, class_="quiet"))


def _x(exponent: float) -> float:
    return _placed(exponent, CONDITIONS, LEFT, RIGHT)


def _y(exponent: float) -> float:
    return _placed(exponent, ERRORS, BOTTOM, TOP)


def _placed(exponent: float, limits: tuple[int, int], start: int, end: int) -> float:
    share = (exponent - limits[0]) / (limits[1] - limits[0])
    return round(start + (end - start) * min(max(share, 0), 1), 1)


def _axes() -> Iterator[Element]:
    for exponent in range(CONDITIONS[0], CONDITIONS[1] + 1, 3):
        x = _x(exponent)
        yield tag("line", x1=x, x2=x, y1=TOP, y2=BOTTOM, class_="rule")
        yield tag("text", _power(exponent), x=x, y=BOTTOM + 18, text_anchor="middle")
    for exponent in range(ERRORS[0], ERRORS[1] + 1, 3):
        y = _y(exponent)
        yield tag("line", x1=LEFT, x2=RIGHT, y1=y, y2=y, class_="rule")
        yield tag("text", _power(exponent), x=LEFT - 8, y=y + 4, text_anchor="end")
    yield tag("text", "condition number", x=(LEFT + RIGHT) / 2, y=BOTTOM + 40, text_anchor="middle")
    yield tag("text", "error", transform=f"translate(12 {(TOP + BOTTOM) / 2}) rotate(-90)")


def _guides() -> Iterator[Element]:
    eps = math.log10(FLOAT64_EPS)
    for power, name in ((1, "eps x condition"), (2, "eps x condition\N{SUPERSCRIPT TWO}")):
        yield tag("line", x1=_x(0), y1=_y(eps), x2=_x(-eps / power), y2=_y(0), class_="guide")
        yield tag("text", name, x=_x((-3.4 - eps) / power) + 14, y=_y(-3.4) + 10)


def _point(finding: Finding) -> Element:
    x, y = _x(math.log10(finding.condition or 1)), _y(math.log10(finding.error or 1))
    tip = tag("title", f"{finding.case}, {finding.claim}: {wording.measured(finding)}")
    if finding.verdict is Verdict.FAIL:
        return tag("path", tip, d=f"M{x - 4:g} {y - 4:g}l8 8m0 -8l-8 8", class_="fail")
    return tag("circle", tip, cx=x, cy=y, r=3.5, class_=css_class(finding.verdict))


def _power(exponent: int) -> str:
    return f"1e{exponent}" if exponent else "1"
