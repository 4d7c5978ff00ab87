"""SDPT3's MATLAB files: min C•X with Aᵢ•X = bᵢ, in cells with one row for each row of `blk`."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of, total_length, triangle_slot, unpacking
from solver_core.errors import InputError
from solver_core.formats.mat_variables import (
    MatVariables,
    entry_count,
    is_cell,
    is_empty,
    matrix,
    vector,
    whole_numbers,
)
from solver_core.formats.source import SourceFile
from solver_core.linalg import Sparse
from solver_core.problem import Origin, Problem, limits
from solver_core.problem.conic import equality_program

_KINDS = {
    "s": ConeKind.PSD_TRIANGLE,
    "q": ConeKind.SECOND_ORDER,
    "l": ConeKind.NONNEGATIVE,
    "u": ConeKind.FREE,
}
_BOUNDS = ("L", "U", "Bt", "l", "u")  # SDPNAL+ adds these to the same form


def recognises(variables: MatVariables) -> bool:
    """A saved workspace may hold both forms, and is then read as SeDuMi's."""
    name = "A" if "A" in variables else "At"
    return "blk" in variables and ("K" not in variables or is_cell(variables.get(name)))


def read(source: SourceFile, variables: MatVariables) -> Problem:
    parts = _parts(variables.get("blk"))
    cones = [cone for part in parts for cone in part]
    limits.check_cones(0, cones)
    A_name = "At" if "At" in variables else "A"
    At = _cells(variables.get(A_name), A_name, len(parts))
    C = _cells(variables.get("C"), "C", len(parts))
    if C.shape[1] != 1:
        raise InputError(f"C must have one cell for each of the {len(parts)} rows of blk")
    pieces = [
        _constraints(row, f"{A_name}{{{p}}}", part)
        for p, (row, part) in enumerate(zip(At, parts, strict=True), start=1)
    ]
    counts = {piece.shape[0] for piece in pieces} - {0}
    if len(counts) > 1:
        raise InputError(f"the cells of {A_name} differ in their constraints: {sorted(counts)}")
    m = max(counts, default=0)
    limits.check_size(m, [])
    A = sp.hstack([a if a.shape[0] else sp.coo_array((m, a.shape[1])) for a in pieces]).tocsr()
    c = sp.hstack([_coordinates(C[p, 0], f"C{{{p + 1}}}", part) for p, part in enumerate(parts)])
    b = vector(variables.get("b"), "b", m, f"{A_name} has {m} constraints")
    if any(values.imag.any() for values in (A.data, c.data, b)):
        raise InputError("complex data is not read in SDPT3's form; use SeDuMi's, with K.scomplex")

    source.warnings += variables.absence({"b": "b = 0", "C": "there is no cost"})
    if bounds := [name for name in variables.unused() if name in _BOUNDS]:
        source.warnings.append(f"Any bounds in {', '.join(bounds)} are ignored.")
    if "parbarrier" in (MatVariables.of_struct(variables.get("OPTIONS")) or ()):
        source.warnings.append("Any logarithmic terms in OPTIONS.parbarrier are ignored.")
    width = total_length(cones)
    arrays = _blocks_of_X(parts, width + m) | {"y": ((m,), sp.eye_array(m, width + m, k=width))}
    program = equality_program(A.real, b.real, c.toarray().ravel().real, cones, arrays)
    origin = Origin("SDPT3: min C•X with Aᵢ•X = bᵢ")
    return Problem.converted(program, origin, source.name, source.warnings, source.progress)


def _parts(blk: Any) -> list[list[Cone]]:
    """Return the cones of each row of `blk`."""
    if not is_cell(blk) or blk.ndim != 2 or blk.shape[0] < 1 or blk.shape[1] < 2:
        raise InputError("blk must be a cell array whose rows are a letter and sizes: {'s', 3}")
    parts = []
    for p, (letter, sizes, *low_rank) in enumerate(blk, start=1):
        if (kind := _KINDS.get("".join(map(str, np.ravel(letter))))) is None:
            raise InputError(f"blk{{{p},1}} must be one of {', '.join(_KINDS)}")
        if not all(map(is_empty, low_rank)):
            raise InputError(f"blk{{{p},3}} lists low-rank constraints; write them out in At")
        parts.append([Cone(kind, size) for size in whole_numbers(sizes, f"blk{{{p},2}}") if size])
    return parts


def _cells(value: Any, name: str, rows: int) -> Any:
    if is_empty(value):
        return np.full((rows, 1), None)
    if not is_cell(value):  # a lone block needs no cell
        value, content = np.full((1, 1), None), value
        value[0, 0] = content
    if value.shape == (1, rows):
        value = value.T
    if value.ndim != 2 or len(value) != rows:
        raise InputError(f"{name} must be a cell array with {rows} rows, as blk is")
    return value


def _constraints(cells: Any, name: str, cones: list[Cone]) -> Sparse:
    """Return a row for each constraint, from one matrix or from a cell for each constraint."""
    length, order = total_length(cones), sum(cone.size for cone in cones)
    if len(cells) == 1:
        if is_empty(cells[0]):
            return sp.coo_array((0, length))
        rows, columns = (given := matrix(cells[0], name)).shape
        if length in (rows, columns):
            return given.T if rows == length else given
        if (rows, columns) != (order, order):
            raise InputError(f"{name} is {rows} × {columns}, but blk asks for {length} rows")
    return sp.vstack([_coordinates(cell, name, cones) for cell in cells])


def _coordinates(value: Any, name: str, cones: list[Cone]) -> Sparse:
    """Return one row: a vector as it is, or the triangles of a matrix's blocks, symmetrised."""
    length = total_length(cones)
    if entry_count(value, name) is None:
        return sp.coo_array((1, length))
    if not cones or cones[0].kind is not ConeKind.PSD_TRIANGLE:
        return sp.coo_array(vector(value, name, length, f"blk asks for {length}")[None, :])
    given, starts = matrix(value, name), np.cumsum([0, *(cone.size for cone in cones)])
    if given.shape != (starts[-1], starts[-1]):
        raise InputError(f"{name} must be {starts[-1]} × {starts[-1]}, as blk says")
    given.eliminate_zeros()
    block, column_block = np.searchsorted(starts, given.coords, side="right") - 1
    if (block != column_block).any():
        raise InputError(f"{name} has an entry outside the blocks that blk lists")
    i, j = given.coords - starts[block]
    slots = starts_of(cones)[block] + triangle_slot(i, j)
    values = given.data * np.where(i == j, 1, math.sqrt(0.5))
    return sp.coo_array((values, (np.zeros_like(slots), slots)), shape=(1, length))


def _blocks_of_X(parts: list[list[Cone]], total: int) -> dict[str, tuple[tuple[int, ...], Sparse]]:
    """Describe each X{p}: a matrix for one semidefinite block, or else its cones in turn."""
    first, arrays = 0, dict[str, tuple[tuple[int, ...], Sparse]]()
    for p, cones in enumerate(parts, start=1):
        slots, scales = [np.zeros(0, np.intp)], [np.zeros(0)]
        for cone in cones:
            own, factors = unpacking(cone)
            slots.append(first + own)
            scales.append(factors)
            first += cone.length
        count = sum(map(len, slots))
        weights = sp.csr_array(
            (np.concatenate(scales), (np.arange(count), np.concatenate(slots))), (count, total)
        )
        is_matrix = len(cones) == 1 and cones[0].kind is ConeKind.PSD_TRIANGLE
        shape = (cones[0].size, cones[0].size) if is_matrix else (count,)
        arrays[f"X_{p}"] = shape, weights
    return arrays
