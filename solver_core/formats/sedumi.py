"""SeDuMi's MATLAB files: min cᵀx with Ax = b and x in the cone K."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Sparse
from solver_core.conic import Cone, ConeKind, ConicModel, VariableMap, check_cones, to_problem
from solver_core.errors import InputError
from solver_core.formats.mat_file import read_variables
from solver_core.formats.source import Source
from solver_core.problem import Origin, Problem, limits


def recognises(source: Source) -> bool:
    data = source.data
    has_header = data.startswith(b"MATLAB ") or data[124:128] in (b"\0\1IM", b"\1\0MI")
    return has_header or data.startswith((b"\x89HDF", b"# Created by Octave"))


def read(source: Source) -> Problem:
    variables = read_variables(source, ["A", "At", "b", "c", "C", "K"])
    A_name = next((name for name in ("A", "At") if name in variables), None)
    if A_name is None:
        raise InputError("there is no variable A or At; a SeDuMi file holds A, b, c and K")
    A = _matrix(variables[A_name], A_name)
    if "K" not in variables:
        raise InputError("there is no variable K, which says what cone x lies in (K.s, K.l, …)")
    K = variables["K"]
    if getattr(getattr(K, "dtype", None), "names", None) is None or K.size != 1:
        raise InputError("K must be a struct, with fields such as f, l, q, r and s")
    cones = _cones(K)
    check_cones(0, cones)
    length = sum(cone.length for cone in cones)

    if 0 in A.shape:
        A = sp.coo_array((0, length))
    elif A.shape[0] == length:
        A = A.T.conj()
    elif A.shape[1] != length:
        rows, columns = A.shape
        raise InputError(f"{A_name} is {rows} × {columns}, but K describes {length} variables")
    m = A.shape[0]
    limits.check_size(m, [])
    b = _vector(variables.get("b"), "b", m, f"{A_name} has {m} constraints")
    c_value = variables.get("c", variables.get("C"))
    c = _vector(c_value, "c", length, f"K describes {length} variables")

    # A row's imaginary part binds only where K.ycomplex says so: Im(ax) = Re(−i·ax).
    binding = np.array(_numbers(K, "ycomplex", most=m), dtype=np.intp) - 1
    identity = sp.eye_array(m, format="csr")
    split = sp.vstack([identity, -1j * identity[binding]]).tocsr() if len(binding) else identity
    if np.delete(b, binding).imag.any():
        source.warnings.append("The imaginary part of b is ignored outside the rows in K.ycomplex.")
    model = ConicModel(split @ A.tocsr(), (split @ b).real, c.conj(), cones)
    variable_maps = [
        VariableMap("x", (length,), "primal", sp.eye_array(length, format="csr")),
        VariableMap("y", (m,), "dual", split.T.conj()),
    ]
    origin = Origin("SeDuMi: min cᵀx with Ax = b, x ∈ K")
    return to_problem(model, origin, variable_maps, source.name, source.warnings, source.progress)


def _matrix(value: Any, name: str) -> Sparse:
    """As native doubles: `loadmat` keeps small integer types and the file's byte order."""
    if getattr(value, "dtype", np.dtype(object)).kind not in "biufc" or value.ndim != 2:
        raise InputError(f"{name} must be a numeric matrix")
    number_type = complex if value.dtype.kind == "c" else float
    if sp.issparse(value):
        starts, rows = value.indptr, value.indices
        if (np.diff(starts) < 0).any() or ((rows < 0) | (rows >= value.shape[0])).any():
            raise InputError(f"the sparse matrix {name} is damaged")
        value = sp.csc_array((value.data.astype(number_type), rows, starts), shape=value.shape)
    else:
        value = value.astype(number_type)
    matrix = sp.coo_array(value)
    if not (np.abs(matrix.data) <= limits.MAX_MAGNITUDE).all():
        raise InputError(f"{name} holds NaN, infinity or a value above {limits.MAX_MAGNITUDE:g}")
    return matrix


def _vector(value: Any, name: str, length: int, reason: str) -> Any:
    matrix = sp.coo_array((0, 0)) if value is None else _matrix(value, name)
    count = matrix.shape[0] * matrix.shape[1]
    if count <= 1 and matrix.nnz == 0:
        return np.zeros(length)
    if count != length:
        raise InputError(f"{name} has {count} entries, but {reason}")
    return matrix.toarray().ravel(order="F")


def _numbers(K: Any, field: str, most: float = 1e12) -> list[int]:
    """A field's positive entries. A missing field, [] and 0 all mean none."""
    if field not in K.dtype.names or 0 in K[field].item().shape:
        return []
    values = _matrix(K[field].item(), f"K.{field}").data
    if values.imag.any() or (values.real % 1).any() or (values.real < 0).any():
        raise InputError(f"K.{field} must hold whole numbers that are not negative")
    if (values.real > most).any():
        raise InputError(f"K.{field} holds {values.real.max():.0f}, but may go up to {most:.0f}")
    return [int(value) for value in values.real if value]


def _cones(K: Any) -> list[Cone]:
    if _numbers(K, "xcomplex"):
        raise InputError("K.xcomplex is not supported: split those variables into two real ones")
    if 1 in _numbers(K, "r"):
        raise InputError("K.r holds a 1, but a rotated cone has at least two entries")
    blocks = _numbers(K, "s")
    hermitian = set(_numbers(K, "scomplex", most=len(blocks)))
    return [
        Cone(ConeKind.FREE, sum(_numbers(K, "f"))),
        Cone(ConeKind.NONNEGATIVE, sum(_numbers(K, "l"))),
        *(Cone(ConeKind.SECOND_ORDER, size) for size in _numbers(K, "q")),
        *(Cone(ConeKind.ROTATED, size) for size in _numbers(K, "r")),
        *(
            Cone(ConeKind.HERMITIAN if number in hermitian else ConeKind.PSD, size)
            for number, size in enumerate(blocks, start=1)
        ),
    ]
