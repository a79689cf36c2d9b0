"""Reports on disk."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from reference.auditing.report import Report, from_json, to_json
from reference.files.writing import write_whole


def save_reports(reports: Iterable[Report], path: str | PathLike[str]) -> None:
    """Write reports to a JSON file, whole or not at all."""
    write_whole(Path(path), to_json(reports))


def load_reports(path: str | PathLike[str]) -> list[Report]:
    """Read a file that ``save_reports`` or ``--json`` wrote, in this release or an earlier one."""
    # From bytes, json detects UTF-16 and byte-order marks, which shells and editors leave.
    return from_json(Path(path).read_bytes())
