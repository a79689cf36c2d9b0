"""Files on disk: each is written whole or not at all."""

import os
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from reference.auditing.report import Report, from_json, to_json


def save_reports(reports: Iterable[Report], path: str | PathLike[str]) -> None:
    """Write reports to a JSON file, whole or not at all."""
    write_whole(Path(path), to_json(reports))


def load_reports(path: str | PathLike[str]) -> list[Report]:
    """Read a file that ``save_reports`` or ``--json`` wrote, in this release or an earlier one."""
    # From bytes, json detects UTF-16 and byte-order marks, which shells and editors leave.
    return from_json(Path(path).read_bytes())


def require_writable(path: Path) -> None:
    """Fail before the audit, and not after it."""
    if path.is_dir():
        raise IsADirectoryError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {path}: there is no folder {path.parent}.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise PermissionError(f"Cannot write {path}: permission denied.")


def write_whole(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
        path.write_text(text, encoding="utf-8")
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
