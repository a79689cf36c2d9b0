"""Writing a file whole or not at all."""

import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path

MOST_LINKS = 40


def require_writable(path: Path) -> None:
    """Fail before the audit, and not after it."""
    if _descriptor(path) is not None:
        return
    if path.is_dir():
        raise IsADirectoryError(f"Cannot write {path}: it is a folder.")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(f"Cannot write {path}: permission denied.")
    if path.exists() and not path.is_file():
        return
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        named = folder if path.is_symlink() else path.parent
        raise FileNotFoundError(f"Cannot write {path}: there is no folder {named}.")
    draft = _draft_in(folder)
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        cause = f"it needs a new file in the folder {folder} ({error.strerror})"
        raise type(error)(f"Cannot write {path}: {cause}.") from error
    draft.unlink()


def write_whole(path: Path, text: str) -> None:
    content, descriptor = text.encode("utf-8", "backslashreplace"), _descriptor(path)
    if descriptor is None and (path.is_file() or not path.exists()):
        _replace(Path(os.path.realpath(path)), content)
        return
    # A pipe or a device cannot be replaced, and a log that the shell has opened must not be.
    with suppress(BrokenPipeError):
        sys.stdout.flush()
    opened = path if descriptor is None else os.dup(descriptor)
    with suppress(BrokenPipeError), open(opened, "wb") as stream:  # noqa: PTH123
        stream.write(content)


def _replace(path: Path, content: bytes) -> None:
    old, draft = path.stat() if path.exists() else None, _draft_in(path.parent)
    try:
        # Nobody may open the draft of a private file, not even for a moment.
        draft.touch(0o600 if old else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _take_over(draft, old)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _take_over(draft: Path, old: os.stat_result) -> None:
    """Keep the group, the owner and the mode, as far as this user and file system can."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _draft_in(folder: Path) -> Path:
    return folder / f".lda-oracle-{secrets.token_hex(8)}.tmp"


def _descriptor(path: Path) -> int | None:
    """Return the open descriptor that a path stands for, as /dev/stdout and /dev/fd/3 do."""
    for standard in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(standard)):
                return standard
    for _ in range(MOST_LINKS):
        if path.parent.resolve() == Path("/dev/fd").resolve() and path.exists():
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None
