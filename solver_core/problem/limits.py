"""What is too large, decided before the memory is taken."""

from collections.abc import Sequence

from solver_core.errors import InputError
from solver_core.problem.memory import usable_memory

MAX_ORDER = 5_000_000  # n, in which a diagonal block counts by its length
MAX_BLOCK = 20_000
MAX_CONSTRAINTS = 5_000_000
MAX_FILE_BYTES = 512 * 2**20  # after unpacking
MAX_MAGNITUDE = 1e75  # Tr(XS)² must not overflow

COPIES_OF_M = 2.5
COPIES_OF_X = 25
_BYTES_PER_SPARSE_ENTRY = 100  # of a triangle of M's factor, with M, its pattern and its formulas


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


def check_memory(needed: float, what: str) -> None:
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
