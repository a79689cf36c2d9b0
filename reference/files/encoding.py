"""Which encoding a text file has."""

import codecs
from pathlib import Path

from reference.files.cells import folded

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac-roman", "cp932", "gb18030", "cp949")
BLOCK = 2**20


def decode(content: bytes) -> str:
    """Return the text of a small file."""
    try:
        return content.decode(_marked(content) or "utf-8")
    except UnicodeDecodeError:
        return content.decode(CODE_PAGES[0], errors="replace")


def _marked(start: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Digits and delimiters in UTF-16 have a zero in every other byte.
    even, odd = (start[offset:4096:2].count(0) for offset in (0, 1))
    if max(even, odd) > max(len(start[:4096]) / 4, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def of(path: Path, label: str) -> str:
    """A code page changes names alone, so any will do that spells the label's name."""
    with path.open("rb") as file:
        start = file.read(BLOCK)
    if marked := _marked(start):
        return marked
    if _decodes(path, "utf-8"):
        return "utf-8"
    for page in CODE_PAGES:
        if folded(label) in folded(start.decode(page, errors="replace")) and _decodes(path, page):
            return page
    return "latin-1"


def _decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding, newline="") as file:
            while file.read(BLOCK // 16):
                pass
    except UnicodeDecodeError:
        return False
    return True
