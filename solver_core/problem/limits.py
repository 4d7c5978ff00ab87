"""The limits of size and memory, which are checked before the memory is taken."""

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

from solver_core.algebra import MOST_SPARSE_ENTRIES, Sparsity
from solver_core.conic import LONGEST_WHOLE, Cone, ConeKind, total_length
from solver_core.errors import InputError

MAX_ORDER = 5_000_000  # n, in which a diagonal block counts by its length
MAX_BLOCK = 20_000
MAX_CONSTRAINTS = 5_000_000  # m; also the free variables, and the equations, of a conic program
MAX_FILE_BYTES = 512 * 2**20  # after unpacking
MAX_MAGNITUDE = 1e75  # Tr(XS)² must not overflow
_TRIFLING_BYTES = 2**20

COPIES_OF_M = 2.5
COPIES_OF_X = 25
_BYTES_PER_SPARSE_ENTRY = 100  # of a triangle of M's factor, with M, its pattern and its formulas
_BYTES_PER_FILLED_ENTRY, _SURELY_FEW_ENTRIES = 100, 1e5  # with its doubt, and the temporary copies
_BYTES_PER_COORDINATE = 150  # of a conic program, while it is converted


def format_bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.0f} TB" if count >= 999.5 else f"{count:.3g} TB"


def solving_bytes(m: int, stored_entries: int) -> float:
    return 8 * (COPIES_OF_M * m * m + COPIES_OF_X * stored_entries)


def sparse_solving_bytes(factor_entries: float, stored_entries: int) -> float:
    return _BYTES_PER_SPARSE_ENTRY * factor_entries + solving_bytes(0, stored_entries)


def most_factor_entries() -> float:
    """Return the entries of the largest sparse factor that fits in memory."""
    return usable_memory()[0] / _BYTES_PER_SPARSE_ENTRY


def check_schur_matrix(m: int, sparsity: Sparsity | None, stored_entries: int) -> None:
    """Refuse a problem whose M is too large even if its factor has no fill."""
    if sparsity is None:
        return check_memory(solving_bytes(m, stored_entries), "solving the problem")
    entries = sparsity.entries
    if entries > min(MOST_SPARSE_ENTRIES, 2 * most_factor_entries()):
        entries = sparsity.count_entries(MOST_SPARSE_ENTRIES)
    if entries <= MOST_SPARSE_ENTRIES:
        needed = sparse_solving_bytes(entries / 2 + m * sparsity.rank / 2, stored_entries)
        return check_memory(needed, "solving the problem")
    what = f"the Schur matrix has over {MOST_SPARSE_ENTRIES:,} nonzeros, the limit of a sparse one."
    return check_memory(solving_bytes(m, stored_entries), f"{what} A dense one")


def check_memory(needed: float, what: str) -> None:
    if needed <= _TRIFLING_BYTES:  # asking the system takes as long as a tiny problem's step
        return
    usable, owner = usable_memory()
    if needed > usable:
        raise InputError(
            f"{what} would need about {format_bytes(needed)} of memory, "
            f"and {owner} has {format_bytes(usable)}"
        )


def check_size(m: int, block_sizes: Sequence[int]) -> None:
    """Refuse sizes that pass a limit, or with which not even one solution fits in memory."""
    entries = sum(int(size) ** 2 if size > 0 else -int(size) for size in block_sizes)
    for count, limit, what in (
        (max(block_sizes, default=0), MAX_BLOCK, "a block of size"),
        (sum(abs(int(size)) for size in block_sizes), MAX_ORDER, "the matrix order n ="),
        (m, MAX_CONSTRAINTS, "the length of y, m ="),
    ):
        if count > limit:
            raise InputError(
                f"{what} {count:,} is above the limit of {limit:,}: solving would need about "
                f"{format_bytes(solving_bytes(m, entries))} of memory"
            )
    check_memory(8 * 2 * entries, "the problem")


def check_cones(m: int, cones: list[Cone]) -> None:
    """Refuse a conic program that is too large, before it is converted."""
    for kind, what in ((ConeKind.FREE, "free variables"), (ConeKind.ZERO, "equations")):
        if (count := sum(cone.size for cone in cones if cone.kind is kind)) > MAX_CONSTRAINTS:
            raise InputError(f"{count:,} {what} are above the limit of {MAX_CONSTRAINTS:,}")
    check_size(m, [_size_in_X(cone) for cone in cones])
    check_memory(_BYTES_PER_COORDINATE * total_length(cones), "converting the problem")


def _size_in_X(cone: Cone) -> int:
    """A long quadratic cone is split into short blocks, and is counted like a diagonal one."""
    return -cone.size if cone.is_quadratic and cone.size > LONGEST_WHOLE else cone.block_size


def check_fill(entries: float) -> None:
    """Refuse a matrix of so many entries, into which an elimination is about to fill the data."""
    if entries > _SURELY_FEW_ENTRIES:
        check_memory(_BYTES_PER_FILLED_ENTRY * entries, "eliminating the free variables")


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
