"""SeDuMi's MATLAB files: min cᵀx with Ax = b and x in the cone K."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, lies_in, total_length
from solver_core.errors import InputError
from solver_core.formats.mat_variables import (
    MatVariables,
    entry_count,
    is_empty,
    matrix,
    vector,
    whole_numbers,
)
from solver_core.formats.source import SourceFile
from solver_core.linalg import Indices, Sparse
from solver_core.problem import Origin, Problem, limits
from solver_core.problem.conic import equality_program

_WITHOUT = {"b": "b = 0", "c": "there is no cost", "K": "x ≥ 0"}


def read(source: SourceFile, variables: MatVariables) -> Problem:
    A_name = "At" if "At" in variables and variables.spelling("A") != "A" else "A"
    A = matrix(variables.get(A_name), A_name)
    b_value, c_value, K_value = map(variables.get, ("b", "c", "K"))
    source.warnings += variables.absence(_WITHOUT)
    K = MatVariables({}) if is_empty(K_value) else MatVariables.of_struct(K_value)
    if K is None:
        raise InputError("K must be a struct, with fields such as f, l, q, r and s")
    if is_empty(K_value):
        cones = [Cone(ConeKind.NONNEGATIVE, _length_without_K(A, A_name, b_value, c_value))]
    else:
        cones = _cones(K)
    limits.check_cones(0, cones)
    length = total_length(cones)
    described = f"{A_name + ' has' if is_empty(K_value) else 'K describes'} {length} variables"

    A = _oriented(A, A_name, length, described, source.warnings)
    m = A.shape[0]
    limits.check_size(m, [])
    b = vector(b_value, "b", m, f"{A_name} has {m} constraints")
    c = vector(c_value, "c", length, described)
    if A_name == "A" and "At" in variables:
        source.warnings.append("The file holds both A and At. At is not used.")

    # A row's imaginary part binds only where K.ycomplex says so: Im(ax) = Re(−i·ax).
    binding = np.array(list(dict.fromkeys(_sizes(K, "ycomplex", most=m))), dtype=np.intp) - 1
    identity = sp.eye_array(m, format="csr")
    split = sp.vstack([identity, -1j * identity[binding]]).tocsr() if len(binding) else identity
    if np.delete(b, binding).imag.any():
        source.warnings.append("The imaginary part of b is ignored outside the rows in K.ycomplex.")
    source.warnings += _dropped_imaginary_parts(A, A_name, c, cones, binding)
    v_and_z = sp.eye_array(length + split.shape[0], format="csr")
    x = v_and_z[:length]
    is_complex = any(cone.kind is ConeKind.HERMITIAN for cone in cones)
    program = equality_program(
        split @ A.tocsr(),
        (split @ b).real,
        c.conj(),
        cones,
        {
            "x": ((length,), x.astype(complex) if is_complex else x),
            "y": ((m,), split.T.conj() @ v_and_z[length:]),
        },
        row_owners=np.append(np.arange(m), binding),
    )
    origin = Origin("SeDuMi: min cᵀx with Ax = b, x ∈ K")
    return Problem.converted(program, origin, source.name, source.warnings, source.progress)


def _length_without_K(A: Sparse, name: str, b: Any, c: Any) -> int:
    """Return the number of variables as c or b shows it, or else as the matrix's name says."""
    m, length = A.shape if name == "A" else A.shape[::-1]
    if (count := entry_count(c, "c")) is not None and (count in A.shape or 0 in A.shape):
        return count
    return int(m if entry_count(b, "b") == length else length)


def _oriented(A: Sparse, name: str, length: int, described: str, warnings: list[str]) -> Sparse:
    """Return A or its adjoint, whichever has a row for each constraint."""
    rows, columns = A.shape
    if 0 in A.shape:
        return sp.coo_array((0, length))
    if length not in A.shape:
        raise InputError(f"{name} is {rows} × {columns}, but {described}")
    if rows != columns:
        return A if columns == length else A.T.conj()
    if rows > 1:
        lines, other = ("rows", "At") if name == "A" else ("columns", "A")
        warnings.append(
            f"{name} is square, so by its name its {lines} are the constraints. "
            f"If they are not, name it {other}."
        )
    return A if name == "A" else A.T.conj()


def _dropped_imaginary_parts(
    A: Sparse, name: str, c: Any, cones: list[Cone], binding: Indices
) -> list[str]:
    is_real = ~lies_in(cones, ConeKind.HERMITIAN)
    in_A = A.data.imag[is_real[A.col] & ~np.isin(A.row, binding)]
    return [
        f"The imaginary part of {what} is ignored where K makes x real. "
        "List Hermitian blocks in K.scomplex."
        for what, dropped in ((name, in_A), ("c", c.imag[is_real]))
        if dropped.any()
    ]


def _sizes(K: MatVariables, field: str, most: float = 1e12) -> list[int]:
    """Return a field's positive entries. A missing field, [] and 0 all mean none."""
    return list(filter(None, whole_numbers(K.get(field), f"K.{field}", most)))


def _cones(K: MatVariables) -> list[Cone]:
    if _sizes(K, "xcomplex"):
        raise InputError("K.xcomplex is not supported: split those variables into two real ones")
    if 1 in _sizes(K, "r"):
        raise InputError("K.r holds a 1, but a rotated cone has at least two entries")
    blocks = whole_numbers(K.get("s"), "K.s")
    hermitian = set(_sizes(K, "scomplex", most=len(blocks)))
    return [
        Cone(ConeKind.FREE, sum(_sizes(K, "f"))),
        Cone(ConeKind.NONNEGATIVE, sum(_sizes(K, "l"))),
        *(Cone(ConeKind.SECOND_ORDER, size) for size in _sizes(K, "q")),
        *(Cone(ConeKind.ROTATED, size) for size in _sizes(K, "r")),
        *(
            Cone(ConeKind.HERMITIAN if number in hermitian else ConeKind.PSD, size)
            for number, size in enumerate(blocks, start=1)
            if size
        ),
        *(Cone(ConeKind.HERMITIAN, size) for size in _sizes(K, "z")),
    ]
