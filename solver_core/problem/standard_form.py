"""The problem in standard form."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, Layout, LogTerms, schur_sparsity
from solver_core.errors import InputError
from solver_core.linalg import Array, Indices, Matrix, Sparsity, frozen, largest_entry, memory
from solver_core.linalg.matrices import quick
from solver_core.problem import limits
from solver_core.problem.conic import Equilibration, Literals, Program, convert, equilibrate
from solver_core.problem.entries import Entries, entries_of_arrays
from solver_core.problem.negligible import drop_from_entries, drop_from_program, dropping_warning
from solver_core.problem.origin import Origin
from solver_core.problem.units import Units, find_units
from solver_core.progress import Progress, unobserved


class Problem:
    """A semidefinite program in standard form, with its dual.

    (P) is min C•X with A_i•X = b_i and X ⪰ 0. (D) is max bᵀy with Σ y_i A_i + S = C and S ⪰ 0.
    Make one with `solver_core.load`, `Problem.from_arrays` or `Problem.from_cvxpy`, each of which
    raises `InputError` for bad data. The constructor and all other members are internal.

    Attributes
    ----------
    name : str
        The name that reports and the window show.
    n, m : int
        The order of X, in which a second-order cone counts 2, and the number of equations in (P).
    block_sizes : tuple of int
        The order of each block of X, which is negative for a diagonal block. A second-order cone
        has the order of its arrow matrix.
    b : numpy.ndarray
        The right-hand sides, read-only.
    warnings : tuple of str
        What was ignored, assumed or dropped when the problem was read.
    """

    log_terms: LogTerms | None = None  # of the objective

    def __init__(
        self,
        blocks: Sequence[Cone | int],
        entries: Entries,
        b: Array,
        *,
        name: str = "problem",
        origin: Origin | None = None,
        warnings: Sequence[str] = (),
        drops_negligible: bool = False,
    ) -> None:
        if len(blocks) == 0:
            raise InputError("the problem has no block")
        cones = list(map(Cone.of_block, blocks))
        limits.check_blocks(len(b), cones)
        magnitude = max(largest_entry(entries.values), largest_entry(b))
        if not (np.isfinite(b).all() and magnitude <= limits.MAX_MAGNITUDE):
            raise InputError(
                f"the data must be finite and at most {limits.MAX_MAGNITUDE:g} in size; rescale it"
            )
        origin, entries = origin or Origin(), entries.select(entries.values != 0)
        if drops_negligible:
            sizes = [cone.block_size for cone in cones]
            entries, terms, dropped = drop_from_entries(sizes, entries, b, origin.side)
            if dropped:
                origin = replace(origin, literals=origin.literals.completed_by(terms))
            origin, warnings = _record_dropped(dropped, origin, warnings)
        cells = _cells(entries, origin.literals)
        self.layout = layout = Layout(cones, *cells, may_merge=not origin.has_logarithms)
        self.log_terms = _log_terms(origin, layout)
        if not layout.is_semidefinite:  # the diagonal of a cone's tail would only repeat its b
            entries = entries.select(layout.is_stored(entries.rows, entries.columns))
        matrices, rows, columns, values = entries
        memory.check_memory(limits.solving_bytes(0, layout.length), "solving the problem")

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
        first, C = data.indptr[1], np.zeros(layout.length)
        C[data.indices[:first]] = data.data[:first]
        self.flat_C: Array = frozen(C)
        rest = data.data[first:], data.indices[first:], data.indptr[1:] - first
        self.flat_A = sp.csr_array(rest, shape=(self.m, layout.length))  # row i − 1 is A_i, flat
        limits.check_schur_matrix(self.m, self.sparsity, layout.length)

    @classmethod
    def from_arrays(cls, C: Any, A: Any, b: Any, *, name: str = "problem") -> "Problem":
        """Make the problem min C•X with A[i]•X = b[i] and X ⪰ 0.

        Parameters
        ----------
        C : array or list of arrays
            The cost: a symmetric matrix, dense or sparse, or a list of such blocks. A vector stands
            for a diagonal block, and None for a block of zeros.
        A : sequence
            A matrix for each constraint, in the same form as C.
        b : array
            The right-hand side of each constraint.
        name : str, default "problem"
            The name that reports and the window show.

        Returns
        -------
        Problem
            Its `warnings` name any equation that was only rounding, and was dropped.

        Raises
        ------
        InputError
            If the data is not real, finite and symmetric, its sizes disagree, or it is too large.
        """
        return cls(*entries_of_arrays(C, A, b), name=name, drops_negligible=True)

    @classmethod
    def from_cvxpy(cls, problem: Any) -> "Problem":
        """Convert a CVXPY problem, keeping its labels and the names of its variables.

        Parameters
        ----------
        problem : cvxpy.Problem
            It is read with the values that its parameters have now, and is not changed.

        Returns
        -------
        Problem
            A `Result` of it has the model's own `objective` and `variables`.

        Raises
        ------
        InputError
            If CVXPY is not installed, or the problem is not DCP, is too large, or has no variable,
            an unset parameter or a value that is not finite, integer variables, power cones, or
            exponential cones other than for terms w·log_det(M) and w·log(x) of the objective. With
            CVXPY installed, the error is also a `cvxpy.SolverError`.
        """
        try:
            from solver_core.problem.conic.from_cvxpy import program_of, refusing_as_a_solver
        except ImportError as error:
            raise InputError('this needs CVXPY: pip install "cvxpy>=1.9"') from error
        with refusing_as_a_solver():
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
        drops_negligible: bool = True,
    ) -> "Problem":
        """Convert a conic program. The side, sign and constant of `origin` are replaced."""
        limits.check_cones(0, program.cones)
        if drops_negligible:
            program, dropped = drop_from_program(program)
            origin, warnings = _record_dropped(dropped, origin, warnings)
        units = equilibrate(program)
        data = convert(program, units, limits.check_fill, progress)
        blocks, entries, b, side, sign, constant, conversion = data
        origin = replace(origin, side=side, sign=sign, constant=constant, conversion=conversion)
        problem = cls(blocks, Entries(*entries), b, name=name, origin=origin, warnings=warnings)
        problem.equilibration = units
        return problem

    @property
    def is_covered_by_paper(self) -> bool:
        """Whether it is a plain semidefinite program, with no second-order cone or logarithm."""
        return self.layout.is_semidefinite and self.log_terms is None

    @cached_property
    def equilibration(self) -> Equilibration | None:
        """The user's conic program in better units, if it needs any. No file stores them."""
        return self.origin.map.equilibration()

    @cached_property
    def quick_A(self) -> Matrix:
        """`flat_A` for products with a vector, as a dense array where that is quicker."""
        return quick(self.flat_A)

    @cached_property
    def units(self) -> Units:
        return find_units(self.flat_A, self.layout)

    @cached_property
    def sparsity(self) -> Sparsity | None:
        """What is known of a sparse factor of M, or None where that cannot pay."""
        return schur_sparsity(self.flat_A, self.layout)

    def flat_matrix(self, number: int) -> Array:
        """Return C for the number 0, and otherwise A_number."""
        return self.flat_C if number == 0 else self.flat_A[[number - 1]].toarray().ravel()

    def entries(self) -> Entries:
        """Return the upper triangles of C and the A_i, sorted by matrix, row and column."""
        data = sp.vstack([sp.csr_array(self.flat_C[None, :]), self.flat_A]).tocoo()
        rows, columns = self.layout.indices(data.col)
        matrices: Indices = data.row.astype(np.intp)
        upper = Entries(matrices, rows, columns, data.data).select(rows <= columns)
        return upper.select(np.lexsort((upper.columns, upper.rows, upper.matrices)))

    def has_data_of(self, other: "Problem") -> bool:
        own_weights, other_weights = (
            each.log_terms.weights if each.log_terms else 0.0 for each in (self, other)
        )
        return (
            np.array_equal(self.b, other.b)
            and self.has_dual_set_of(other)
            and np.array_equal(own_weights, other_weights)
            and self.origin.map.literals.agrees_with(other.origin.map.literals)
        )

    def has_dual_set_of(self, other: "Problem") -> bool:
        """Whether C and the A_i are the same, whatever b is."""
        return (
            self.layout.cones == other.layout.cones
            and self.flat_A.shape == other.flat_A.shape
            and np.array_equal(self.layout.diagonal, other.layout.diagonal)
            and np.array_equal(self.flat_C, other.flat_C)
            and (self.flat_A != other.flat_A).nnz == 0
        )

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: n = {self.n}, m = {self.m}>"


def _log_terms(origin: Origin, layout: Layout) -> LogTerms | None:
    if origin.conversion is None or not origin.has_logarithms:
        return None
    return LogTerms(layout, origin.conversion.weights() / abs(origin.sign))


def _cells(entries: Entries, literals: Literals) -> tuple[Indices, Indices]:
    """Return the rows and columns to store. A literal needs its cell even where the double is 0."""
    if not literals.size:
        return entries.rows, entries.columns
    rows, columns = literals.along(1), literals.along(2)
    is_off = rows != columns
    return np.append(entries.rows, rows[is_off]), np.append(entries.columns, columns[is_off])


def _record_dropped(
    dropped: list[str], origin: Origin, warnings: Sequence[str]
) -> tuple[Origin, Sequence[str]]:
    if not dropped:
        return origin, warnings
    return replace(origin, negligible=tuple(dropped)), [*warnings, dropping_warning(dropped)]
