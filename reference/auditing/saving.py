"""Reports on disk."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from reference.auditing.report import Report, from_json, to_json
from reference.files.writing import write_whole


def save_reports(reports: Iterable[Report], path: str | PathLike[str]) -> None:
    """Write reports to a JSON file, whole or not at all.

    Notes
    -----
    The file holds ``format``, ``format_version`` and a list ``reports``. Each has the fields of a
    :class:`Report`, with ``passed``, ``counts`` and ``checked``. That counts the ``cases`` and
    those ``decided`` for every central claim, and the same for the cases that must be answered:
    ``required`` and ``required_decided``.

    In a finding, ``ratio``, ``error``, ``condition`` and ``allowed`` are a number, ``"inf"``,
    ``"nan"``, or null if nothing was measured. A file of format 1 opens as a report of edition 1,
    whose cases are not marked as everyday or extreme.
    """
    write_whole(Path(path), to_json(reports))


def load_reports(path: str | PathLike[str]) -> list[Report]:
    """Read a file that ``save_reports`` or ``--json`` wrote, in this release or an earlier one."""
    # From bytes, json detects UTF-16 and byte-order marks, which shells and editors leave.
    return from_json(Path(path).read_bytes())
