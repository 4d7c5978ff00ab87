"""The limits of size and memory, which are checked before the memory is taken."""

from collections.abc import Sequence

from solver_core.cones import Cone, ConeKind, total_length
from solver_core.errors import InputError
from solver_core.linalg import MOST_SPARSE_ENTRIES, Sparsity
from solver_core.linalg.memory import (
    BYTES_PER_SPARSE_ENTRY,
    COPIES_OF_M,
    check_memory,
    format_bytes,
    most_factor_entries,
)

MAX_ORDER = 5_000_000  # n, in which a diagonal block counts by its length
MAX_BLOCK = 20_000
MAX_CONSTRAINTS = 5_000_000  # m; also the free variables, and the equations, of a conic program
MAX_FILE_BYTES = 512 * 2**20  # after unpacking
MAX_MAGNITUDE = 1e75  # Tr(XS)² must not overflow

COPIES_OF_X = 25
_BYTES_PER_FILLED_ENTRY, _SURELY_FEW_ENTRIES = 100, 1e5  # with its doubt, and the temporary copies
_BYTES_PER_COORDINATE = 150  # of a conic program, while it is converted


def solving_bytes(m: int, stored_entries: int) -> float:
    return 8 * (COPIES_OF_M * m * m + COPIES_OF_X * stored_entries)


def sparse_solving_bytes(factor_entries: float, stored_entries: int) -> float:
    return BYTES_PER_SPARSE_ENTRY * factor_entries + solving_bytes(0, stored_entries)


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
    check_blocks(m, cones)
    check_memory(_BYTES_PER_COORDINATE * total_length(cones), "converting the problem")


def check_blocks(m: int, cones: Sequence[Cone]) -> None:
    """A second-order cone takes about the room of a diagonal block."""
    check_size(m, [-cone.size if cone.is_quadratic else cone.block_size for cone in cones])


def check_fill(entries: float) -> None:
    """Refuse a matrix of so many entries, into which an elimination is about to fill the data."""
    if entries > _SURELY_FEW_ENTRIES:
        check_memory(_BYTES_PER_FILLED_ENTRY * entries, "eliminating the free variables")
