"""A report's file: whole or not at all, and without harm to what was there."""

import os
import stat
from pathlib import Path

import pytest

from reference.files.writing import require_writable, write_whole


def test_a_file_that_cannot_be_finished_leaves_the_old_one(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    path = tmp_path / "report.html"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_whole(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_mode_and_a_link_its_place(mode, tmp_path):
    path, link = tmp_path / ("r" * 250), tmp_path / "link"
    path.touch()
    path.chmod(mode)
    link.symlink_to(path)
    require_writable(link)
    write_whole(link, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)
    assert sorted(tmp_path.iterdir()) == [link, path]


def test_a_new_file_has_the_usual_mode(tmp_path):
    write_whole(tmp_path / "new", "")
    (tmp_path / "usual").touch()
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/{}", "link"])
def test_a_log_that_the_shell_has_opened_is_added_to(name, tmp_path):
    path, before = tmp_path / "log", os.dup(1)
    path.write_text("earlier\n")
    with path.open("a") as log:
        (tmp_path / "link").symlink_to(f"/dev/fd/{log.fileno()}")
        os.dup2(log.fileno() if name == "/dev/stdout" else before, 1)
        try:
            require_writable(tmp_path / name.format(log.fileno()))
            write_whole(tmp_path / name.format(log.fileno()), "report\n")
        finally:
            os.dup2(before, 1)
            os.close(before)
    assert path.read_text() == "earlier\nreport\n"


def test_the_early_check_asks_the_folder_too(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "report").touch()
    monkeypatch.setattr(Path, "touch", refuse)  # No mode keeps root out of a folder.
    with pytest.raises(PermissionError, match="needs a new file in the folder"):
        require_writable(tmp_path / "report")
