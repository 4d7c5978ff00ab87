"""The problem in standard form."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import (
    Array,
    Indices,
    Layout,
    dense_cost,
    frozen,
    largest_entry,
    least_sparse_cost,
)
from solver_core.conic import Program, convert, program_without_rounding, rounding_warning
from solver_core.errors import InputError
from solver_core.problem import limits
from solver_core.problem.cone_limits import check_cones
from solver_core.problem.entries import Entries, entries_of_arrays
from solver_core.problem.negligible import without_rounding
from solver_core.problem.origin import Conic, Origin
from solver_core.problem.units import Units, find_units
from solver_core.progress import Progress, unobserved


class Problem:
    """(P) min C•X with A_i•X = b_i, X ⪰ 0, and its dual (D) max bᵀy with Σ y_i A_i + S = C, S ⪰ 0.

    Make one with `solver_core.load`, `from_arrays` or `from_cvxpy`. Its public attributes are
    `name`, `n`, `m`, `block_sizes` (negative for a diagonal block), `b` and `warnings`.
    """

    def __init__(
        self,
        block_sizes: Sequence[int],
        entries: Entries,
        b: Array,
        *,
        name: str = "problem",
        origin: Origin | None = None,
        warnings: Sequence[str] = (),
        drops_rounding: bool = False,
    ) -> None:
        if len(block_sizes) == 0:
            raise InputError("the problem has no block")
        limits.check_size(len(b), block_sizes)
        magnitude = max(largest_entry(entries.values), largest_entry(b))
        if not (np.isfinite(b).all() and magnitude <= limits.MAX_MAGNITUDE):
            raise InputError(
                f"the data must be finite and at most {limits.MAX_MAGNITUDE:g} in size; rescale it"
            )
        origin, entries = origin or Origin(), entries.select(entries.values != 0)
        if drops_rounding:
            entries, dropped = without_rounding(list(block_sizes), entries, b, origin.side)
            origin, warnings = _noting(dropped, origin, warnings)
        matrices, rows, columns, values = entries
        self.layout = layout = Layout(block_sizes, rows, columns)
        limits.check_memory(limits.solving_bytes(0, layout.length), "solving the problem")

        # A file's name may hold bytes that are no text, and that no font or encoding takes.
        self.name = re.sub(r"[\ud800-\udfff]", "\ufffd", str(name))
        self.origin, self.warnings = origin, tuple(warnings)
        self.n, self.m, self.block_sizes = layout.n, len(b), layout.block_sizes
        self.b = frozen(np.array(b, dtype=float))

        off = rows != columns
        positions = np.concatenate(
            [layout.positions(rows, columns), layout.positions(columns[off], rows[off])]
        )
        index_type = np.int32 if layout.length < 2**31 else np.int64
        matrices = np.concatenate([matrices, matrices[off]]).astype(index_type)
        data = sp.csr_array(
            (np.concatenate([values, values[off]]), (matrices, positions.astype(index_type))),
            shape=(self.m + 1, layout.length),
        )
        data.eliminate_zeros()
        self.flat_C: Array = frozen(data[:1].toarray().ravel())
        self.flat_A = data[1:]  # row i − 1 is A_i, flat
        if (entries_of_M := self.sparse_schur_entries) is None:
            needed = limits.solving_bytes(self.m, layout.length)
        else:
            needed = limits.sparse_solving_bytes(entries_of_M / 2, layout.length)
        limits.check_memory(needed, "solving the problem")

    @classmethod
    def from_arrays(cls, C: Any, A: Any, b: Any, *, name: str = "problem") -> "Problem":
        """The problem with the cost C, the constraint matrices A[0], A[1], … and the right side b.

        C and each A[i] is a symmetric matrix, dense or sparse, or a list of such blocks. A vector
        stands for a diagonal block, and None for a block of zeros.
        """
        return cls(*entries_of_arrays(C, A, b), name=name, drops_rounding=True)

    @classmethod
    def from_cvxpy(cls, problem: Any) -> "Problem":
        """A CVXPY problem, with its labels and the names of its variables.

        A `Result` then has the model's own `objective` and `variables`.
        """
        try:
            from solver_core.conic.from_cvxpy import program_of
        except ImportError as error:
            raise InputError("this needs CVXPY 1.9 or later: install fullnt[cvxpy]") from error
        return cls.of_cvxpy_program(program_of(problem))

    @classmethod
    def of_cvxpy_program(cls, program: Program) -> "Problem":
        origin = Origin(f"CVXPY, {'minimised' if program.sense > 0 else 'maximised'}")
        return cls.converted(program, origin, "CVXPY model")

    @classmethod
    def converted(
        cls,
        program: Program,
        origin: Origin,
        name: str,
        warnings: Sequence[str] = (),
        progress: Progress = unobserved,
        drops_rounding: bool = True,
    ) -> "Problem":
        """The standard form of a conic program. Of the origin, it keeps the words."""
        check_cones(0, program.cones)
        if drops_rounding:
            program, dropped = program_without_rounding(program)
            origin, warnings = _noting(dropped, origin, warnings)
        sizes, entries, b, side, sign, constant, link = convert(program, progress)
        origin = replace(
            origin, side=side, sign=sign, constant=constant, conic=Conic(program, link)
        )
        return cls(sizes, Entries(*entries), b, name=name, origin=origin, warnings=warnings)

    @cached_property
    def units(self) -> Units:
        return find_units(self.flat_A, self.layout)

    @cached_property
    def sparse_schur_entries(self) -> float | None:
        """A bound on the entries of M, or None where they are too many for a sparse M to pay."""
        if least_sparse_cost(self.m, self.m) > dense_cost(self.m) or self.layout.piece_count == 1:
            return None
        meeting = np.bincount(self.layout.incidence(self.flat_A).indices).astype(float)
        entries = float(meeting @ meeting)
        return entries if least_sparse_cost(self.m, entries) < dense_cost(self.m) else None

    def flat_matrix(self, number: int) -> Array:
        """C for 0, otherwise A_number."""
        return self.flat_C if number == 0 else self.flat_A[[number - 1]].toarray().ravel()

    def entries(self) -> Entries:
        """The upper triangles of C and the A_i, in order."""
        data = sp.vstack([sp.csr_array(self.flat_C[None, :]), self.flat_A]).tocoo()
        rows, columns = self.layout.indices(data.col)
        matrices: Indices = data.row.astype(np.intp)
        upper = Entries(matrices, rows, columns, data.data).select(rows <= columns)
        return upper.select(np.lexsort((upper.columns, upper.rows, upper.matrices)))

    def has_data_of(self, other: "Problem") -> bool:
        return (
            self.block_sizes == other.block_sizes
            and self.flat_A.shape == other.flat_A.shape
            and np.array_equal(self.b, other.b)
            and np.array_equal(self.flat_C, other.flat_C)
            and (self.flat_A != other.flat_A).nnz == 0
        )

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: n = {self.n}, m = {self.m}>"


def _noting(
    dropped: list[str], origin: Origin, warnings: Sequence[str]
) -> tuple[Origin, Sequence[str]]:
    if not dropped:
        return origin, warnings
    return replace(origin, negligible=tuple(dropped)), [*warnings, rounding_warning(dropped)]
