"""How much memory this process may take. Work is checked against that before it begins."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

from solver_core.errors import InputError

COPIES_OF_M = 2.5  # of a dense matrix, while it is factored
BYTES_PER_SPARSE_ENTRY = 100  # of a triangle of M's factor, with M, its pattern and its formulas
_TRIFLING_BYTES = 2**20


def format_bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.0f} TB" if count >= 999.5 else f"{count:.3g} TB"


def most_factor_entries() -> float:
    """Return the entries of the largest sparse factor that fits in memory."""
    return usable_memory()[0] / BYTES_PER_SPARSE_ENTRY


def check_memory(needed: float, what: str) -> None:
    if needed <= _TRIFLING_BYTES:  # asking the system takes as long as a tiny problem's step
        return
    usable, owner = usable_memory()
    if needed > usable:
        raise InputError(
            f"{what} would need about {format_bytes(needed)} of memory, "
            f"and {owner} has {format_bytes(usable)}"
        )


def usable_memory() -> tuple[float, str]:
    """Return the bytes that this process may take, and the words for whose limit that is."""
    return min(
        (psutil.virtual_memory().total, "this computer"),
        (container_limit(), "this container"),
        (_left_by_ulimit(), "this process, under its ulimit,"),
    )


def _left_by_ulimit() -> float:
    """Return what the limits on the address space and on the data leave, beside what is in use."""
    if sys.platform != "linux":  # the other systems do not enforce them
        return math.inf
    import resource

    left = math.inf
    for kind, field in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            left = min(left, max(0, limit - getattr(psutil.Process().memory_info(), field)))
    return left


@cache
def container_limit(root: Path = Path("/")) -> float:
    """Return the least limit of Linux's control groups, above which the process would be killed."""
    least = math.inf
    for file in _limit_files(root):
        with suppress(OSError, ValueError):  # no such group here, or "max"
            least = min(least, int(file.read_bytes()))
    return least


def _limit_files(root: Path) -> Iterator[Path]:
    """Yield the limit files of the process's control group and of those above it.

    A container may see its own group as the top one.
    """
    try:
        lines = (root / "proc/self/cgroup").read_text("utf-8", "surrogateescape").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers == "":  # version 2
            folder, name = "", "memory.max"
        elif "memory" in controllers.split(","):
            folder, name = "memory", "memory.limit_in_bytes"
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        for level in (own, *own.parents):
            yield root / "sys/fs/cgroup" / folder / level / name
