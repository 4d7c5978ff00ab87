"""The memory that this process may take."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil


def usable_memory() -> tuple[float, str]:
    """In bytes, with what has them."""
    return min(
        (psutil.virtual_memory().total, "this computer"), (container_limit(), "this container")
    )


@cache
def container_limit(root: Path = Path("/")) -> float:
    """The least limit of Linux's control groups, above which the process would be killed."""
    least = math.inf
    for file in _limit_files(root):
        with suppress(OSError, ValueError):  # no such group here, or "max"
            least = min(least, int(file.read_bytes()))
    return least


def _limit_files(root: Path) -> Iterator[Path]:
    """Of the process's group and those above it. A container may see its own group as the top."""
    try:
        lines = (root / "proc/self/cgroup").read_text(errors="surrogateescape").splitlines()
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
