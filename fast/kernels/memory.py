"""Refusing a matrix that cannot fit, before it is allocated."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
ALWAYS_FITS = 2**26


def require_room_for_gram(shape: tuple[int, int]) -> None:
    size = min(shape)
    needed = 8 * size * size
    if needed > ALWAYS_FITS and needed > _memory():
        raise MemoryError(
            f"X is {shape[0]:,} x {shape[1]:,}, so its Gram matrix is {size:,} x {size:,} and "
            f"takes {needed / 2**30:,.1f} GiB. This machine has {_memory() / 2**30:,.1f} GiB. Use "
            "fewer samples or fewer features; one of the two is enough."
        )


@cache
def _memory() -> float:
    """Return the bytes of the machine or of its container; infinity where neither is known."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    return min(limits)
