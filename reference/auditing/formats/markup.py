"""Elements of the page. Strings are always text, and the serialiser escapes them."""

from xml.etree.ElementTree import Element

from reference.auditing.formats.wording import printable
from reference.checks.judging.verdicts import Verdict


def tag(name: str, /, *children: Element | str, **attributes: object) -> Element:
    """Return an element. ``class_`` stands for class, and ``text_anchor`` for text-anchor."""
    element = Element(name)
    for key, value in attributes.items():
        element.set(key.rstrip("_").replace("_", "-"), printable(str(value)))
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + printable(child)
        else:
            element.text = (element.text or "") + printable(child)
    return element


def css_class(verdict: Verdict) -> str:
    return verdict.replace(" ", "-")
