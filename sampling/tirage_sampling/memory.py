"""Refuse a dense matrix that cannot fit, before the machine starts to swap."""

import os
from functools import cache
from pathlib import Path

_ASSUMED_BYTES = 8 * 2**30
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


@cache
def _usable_bytes() -> int:
    try:
        return min(int(_CONTAINER_LIMIT.read_text()), _machine_bytes())
    except (OSError, ValueError):  # No container, or one whose limit is "max".
        return _machine_bytes()


def _machine_bytes() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows has no sysconf.
        return _ASSUMED_BYTES


def require_matrix(size: int, alternative: str, copies: int = 1) -> None:
    """Raise a ValueError if `copies` square matrices would take over half of the memory."""
    needed = 8 * size * size * copies
    if needed > _usable_bytes() // 2:
        raise ValueError(
            f"A {size:,} × {size:,} matrix needs {needed / 2**30:,.1f} GiB, more than half of "
            f"this machine's memory. {alternative}"
        )
