"""NumPy archives: plain C, A and b, or the form that FullNT writes. Nothing is unpickled."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from solver_core.cones import Cone, ConeKind, Layout, block_starts
from solver_core.errors import Cancelled, InputError
from solver_core.expressions import quoted
from solver_core.formats import npz_origin
from solver_core.formats.source import SourceFile, check_unpacked_size
from solver_core.problem import Entries, Problem, entries_of_arrays, limits, real_array

VERSION = 4
_MOST_DENSE_ENTRIES = 2**20


def recognises(source: SourceFile) -> bool:
    return source.data.startswith(b"PK")


def read(source: SourceFile) -> Problem:
    with opened(io.BytesIO(source.data)) as arrays:
        check_unpacked_size(unpacked_size(arrays))
        return problem_from_arrays(arrays, source.name)


def unpacked_size(arrays: Any) -> int:
    return sum(member.file_size for member in arrays.zip.infolist())


@contextmanager
def opened(stream: io.BufferedIOBase) -> Iterator[Any]:
    """Open an archive, and turn any fault in it into an `InputError`."""
    try:
        if not zipfile.is_zipfile(stream):
            raise ValueError("its directory is missing")
        stream.seek(0)
        with np.load(stream, allow_pickle=False) as arrays:
            yield arrays
    except (InputError, Cancelled):
        raise
    except Exception as error:  # zipfile, zlib, json and NumPy share no error type
        if "allow_pickle" in str(error):
            raise InputError("it holds Python objects; save arrays of numbers instead") from error
        raise InputError(f"the archive is damaged or incomplete ({error})") from error


def encode_json(value: Any) -> Any:
    return np.array(json.dumps(value))


def decode_json(array: Any, newest_version: int) -> Any:
    value = json.loads(str(array))
    if value["version"] > newest_version:
        raise InputError(f"it has format version {value['version']}, which needs a newer FullNT")
    return value


def problem_to_arrays(problem: Problem) -> dict[str, Any]:
    """Store a small problem of one block as plain C, A and b, and any other by its entries."""
    size = problem.block_sizes[0]
    arrays: dict[str, Any] = {"b": problem.b}
    if (
        problem.layout.cones == (Cone.of_block(abs(size)),)
        and (problem.m + 1) * size**2 <= _MOST_DENSE_ENTRIES
    ):
        dense = [problem.layout.block(problem.flat_matrix(i), 0) for i in range(problem.m + 1)]
        arrays |= {"C": dense[0], "A": np.reshape(dense[1:], (-1, size, size))}
    else:
        *indices, values = problem.entries()
        arrays |= {"block_sizes": problem.block_sizes, "indices": indices, "values": values}
        arrays["second_order"] = np.flatnonzero(
            [cone.is_quadratic for cone in problem.layout.cones]
        )
    described, of_origin = npz_origin.origin_to_arrays(problem.origin)
    about = {"version": VERSION, "origin": described, "warnings": problem.warnings}
    return arrays | of_origin | {"about": encode_json(about)}


def problem_from_arrays(arrays: Mapping[str, Any], name: str) -> Problem:
    about = decode_json(arrays["about"], VERSION) if _is_described(arrays) else None
    is_listed = "indices" in arrays and not ("C" in arrays and "A" in arrays)
    if is_listed:
        sizes, entries, b = _listed_entries(arrays)
    elif missing := [key for key in ("C", "A", "b") if key not in arrays]:
        raise InputError(
            f"the archive needs the arrays C, A and b, but has no {', '.join(missing)}"
        )
    else:
        C, A = arrays["C"], arrays["A"]
        sizes, entries, b = entries_of_arrays(C, [A] if A.shape == C.shape else A, arrays["b"])
    if about is None:
        used = ("block_sizes", "indices", "values", "b") if is_listed else ("C", "A", "b")
        unused = ", ".join(quoted(key) for key in arrays if key not in used)
        notes = [f"The archive's other arrays are not used: {unused}."] if unused else []
        return Problem(sizes, entries, b, name=name, warnings=notes, drops_negligible=True)
    described = about["origin"]
    if about["version"] == 1:
        described, arrays = npz_origin.from_version_1(about, arrays)
    origin = npz_origin.origin_from_arrays(described, arrays, sizes, len(b))
    warnings = [str(warning) for warning in about["warnings"]]
    blocks = _blocks(sizes, arrays.get("second_order", np.zeros(0, int)), entries)
    return Problem(blocks, entries, b, name=name, origin=origin, warnings=warnings)


def _blocks(sizes: list[int], second_order: Any, entries: Entries) -> list[Cone]:
    """`second_order` has the numbers, from 0, of the blocks that are such cones."""
    blocks = list(map(Cone.of_block, sizes))
    for number in second_order.tolist():
        if not (0 <= number < len(sizes) and sizes[number] > 1):
            raise InputError("'second_order' names a block that cannot be such a cone")
        blocks[number] = Cone(ConeKind.ROTATED, sizes[number])
    cells = entries.rows, entries.columns
    if len(second_order) and not Layout(blocks, *cells).is_stored(*cells).all():
        raise InputError("'indices' holds an entry that a second-order cone does not have")
    return blocks


def _is_described(arrays: Mapping[str, Any]) -> bool:
    """Whether `about` is FullNT's own, and not an array that happens to have that name."""
    try:
        about = json.loads(str(arrays["about"]))
    except (KeyError, ValueError):
        return False
    return isinstance(about, dict) and {"version", "origin"} <= about.keys()


def _whole_numbers(arrays: Mapping[str, Any], key: str) -> Any:
    values = arrays[key]
    if values.dtype.kind not in "iu" and (real_array(values, key) % 1).any():
        raise InputError(f"'{key}' must hold whole numbers")
    return values


def _listed_entries(arrays: Mapping[str, Any]) -> tuple[list[int], Entries, Any]:
    sizes = [int(size) for size in _whole_numbers(arrays, "block_sizes")]
    b = real_array(arrays["b"], "b").ravel()
    limits.check_size(len(b), [-abs(size) for size in sizes])  # the problem checks each block
    matrices, rows, columns = _whole_numbers(arrays, "indices")
    entries = Entries.of(matrices, rows, columns, real_array(arrays["values"], "values"))
    starts = block_starts(sizes)
    block = np.searchsorted(starts, entries.rows, side="right") - 1
    is_inside = (rows >= 0) & (rows <= columns) & (columns < starts.take(block + 1, mode="clip"))
    is_inside &= (matrices >= 0) & (matrices <= len(b))
    is_inside &= (rows == columns) | (np.take(sizes, block, mode="clip") > 0)
    if 0 in sizes or not is_inside.all():
        raise InputError("'indices' holds an entry outside the upper triangles of the blocks")
    return sizes, entries, b
