"""Workbooks in xlsx, xlsb, xls and ods. ``sheets`` unpacks them, in a process of its own."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from reference.files import limits
from reference.files.cells import UNCOMPUTED, DataError, folded, listed, quoted
from reference.files.formats import extra, packed
from reference.files.grid import Form, Grid, Rows
from reference.files.reading import Account, Layout

XLS = b"\xd0\xcf\x11\xe0"


def is_one(path: Path, start: bytes) -> bool:
    names = packed.members(path) if start.startswith(packed.ZIP) else []
    return start.startswith(XLS) or any(x.startswith(("xl/", "content.xml")) for x in names)


def read(path: Path, layout: Layout, folder: Path, account: Account) -> Grid:
    """Return the named sheet, the only one with content, or the only one that has the label."""
    extra.require("python_calamine", "a workbook")
    sheets = _unpack(path, folder)
    wanted = [name for name in sheets if folded(name) == folded(layout.sheet or name)]
    if not wanted:
        raise DataError(f"it has no sheet {layout.sheet!r}, only {listed(list(sheets))}")
    filled = [name for name, file in sheets.items() if file.stat().st_size]
    candidates = [name for name in wanted if name in filled] or wanted[:1]
    if len(candidates) > 1 and not layout.labels_file:
        labelled = [name for name in candidates if _mentions(sheets[name], layout.label_name)]
        candidates = labelled or candidates
    if len(candidates) > 1:
        raise DataError(f"the table could be on {listed(candidates)}. Name its --sheet")
    account.read_as.append(f"the sheet {quoted(candidates[0])}")
    account.leave_out("other sheets", [quoted(name) for name in filled if name != candidates[0]])
    return Grid.of(partial(_rows, sheets[candidates[0]]), Form())


def _unpack(path: Path, folder: Path) -> dict[str, Path]:
    """Calamine ends its process when memory runs out, as a far cell or damage can make it."""
    program = Path(__file__).with_name("sheets.py")
    arguments = [str(path), str(folder), str(_size(path)), UNCOMPUTED]
    done = subprocess.run([sys.executable, "-P", program, *arguments], capture_output=True)
    complaint = done.stderr.decode(errors="replace").strip()
    if "memory allocation" in complaint or "MemoryError" in complaint:
        raise DataError(
            "the memory ran out. Look for a cell far from the table, or save the sheet as CSV"
        )
    if "PasswordError" in complaint:
        raise DataError("it has a password. Save it without one")
    if done.returncode:
        cause = complaint.rpartition("\n")[2].removeprefix("python_calamine.")[:200]
        raise DataError(f"it is damaged, or no workbook ({cause or 'the reader crashed'})")
    return {name: folder / str(i) for i, name in enumerate(json.loads(done.stdout))}


def _size(path: Path) -> int:
    with path.open("rb") as file:
        if file.read(len(XLS)) == XLS:
            return path.stat().st_size
    with ZipFile(path) as archive:
        size = sum(each.file_size for each in archive.infolist())
        limits.require_bytes(size, "unpacks to")
        # Calamine stops before the end of a part, where its checksum is tested.
        if damaged := archive.testzip():
            raise DataError(f"it is damaged, in its part {quoted(damaged)}")
    return size


def _rows(path: Path) -> Rows:
    with path.open(encoding="ascii") as file:
        yield from map(json.loads, file)


def _mentions(path: Path, label: str) -> bool:
    names = {cell for _, row in _rows(path) for cell in row if isinstance(cell, str)}
    return folded(label) in map(folded, names)
