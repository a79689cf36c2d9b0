"""Refusing a matrix that cannot fit, before it is allocated."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

CGROUPS, OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
ALWAYS_FITS = 2**26


def require_room_for_gram(shape: tuple[int, int]) -> None:
    advice = "Use fewer samples or fewer features; one of the two is enough."
    require_room(shape, "its Gram matrix", (min(shape), min(shape)), advice)


def require_room(shape: tuple[int, int], what: str, sides: tuple[int, int], advice: str) -> None:
    needed = 8 * sides[0] * sides[1]
    if needed > ALWAYS_FITS and needed > (memory := _memory()):
        raise MemoryError(
            f"X is {shape[0]:,} x {shape[1]:,}, so {what} is {sides[0]:,} x {sides[1]:,} and takes "
            f"{needed / 2**30:,.1f} GiB. This process may use {memory / 2**30:,.1f} GiB. {advice}"
        )


def _memory() -> float:
    """Return the bytes of the machine, the container or the job; infinity where none is known."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _limit_files():
        with suppress(ValueError, OSError):
            limits.append(int(path.read_text()))
    return min(limits)


def _limit_files() -> Iterator[Path]:
    """Slurm and systemd set their limit on the process's own cgroup, or on one above it."""
    own = [Path()]
    with suppress(OSError):
        own += [Path(line.partition(":/")[2]) for line in OWN_CGROUPS.read_text().splitlines()]
    for group in {above for path in own for above in (path, *path.parents)}:
        yield CGROUPS / group / "memory.max"
        yield CGROUPS / "memory" / group / "memory.limit_in_bytes"
