"""MATLAB files, checked before SciPy reads them: its reader trusts sizes and type codes."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from typing import Any

from solver_core.errors import InputError
from solver_core.formats.source import SourceFile, check_unpacked_size

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMERIC_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CONTAINER_CLASSES, _SPARSE_CLASS, _NUMERIC_CLASSES = (1, 2, 3), 5, range(6, 16)
_COMPLEX_FLAG = 0x800
_MOST_NESTING = 30
_STRUCT_CLASS, _OPAQUE_CLASS = 2, 17
_OTHER_KINDS = (b"MATLAB 7.3", b"\x89HDF", b"# Created by Octave", b"Octave-1-")
_VERSION_4_ITEM_BYTES = (8, 4, 4, 2, 2, 1)
_VERSION_4_NAME = re.compile(rb"[A-Za-z_][\w.]*\0+")


def recognises(source: SourceFile) -> bool:
    data = source.data
    has_header = data.startswith(b"MATLAB ") or data[124:_HEADER] in (b"\0\1IM", b"\1\0MI")
    return has_header or data.startswith(_OTHER_KINDS) or bool(_version_4_variable(data, 0))


class MatFile:
    def __init__(self, source: SourceFile) -> None:
        self._data = data = source.data
        if data.startswith(_OTHER_KINDS):
            raise InputError(
                "this is a v7.3 (HDF5) file, or in Octave's own format. Save it as v7: "
                "save('problem.mat', 'A', 'b', 'c', 'K', '-v7')"
            )
        with _as_damage():
            listed = _version_4_names if _version_4_variable(data, 0) else _checked_names
            self.is_struct = dict(listed(data))  # for each variable, by name

    def load(self, names: list[str]) -> dict[str, Any]:
        from scipy.io import loadmat  # slow to import

        if not names:
            return {}
        with _as_damage(), warnings.catch_warnings(action="ignore"):
            # Making a sparse "matrix" of big-endian data fails in SciPy 1.15.
            found = loadmat(io.BytesIO(self._data), variable_names=names, spmatrix=False)
        if lost := [name for name in names if name not in found]:
            raise InputError(f"the variable {lost[0]} is not a matrix, a cell array or a struct")
        return {name: found[name] for name in names}


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # SciPy's reader has no error type of its own
        raise InputError(f"the MAT file is damaged or cut short ({error})") from error


def _version_4_variable(data: bytes, position: int) -> tuple[str, int] | None:
    """The name and the end of the variable that starts here. Version 4 has no other signature."""
    for machine, order in enumerate("<>" if len(data) > position + 20 else ""):
        code, rows, columns, parts, length = struct.unpack_from(order + "5I", data, position)
        precision, kind = divmod(code - 1000 * machine, 10)
        name = data[position + 20 : position + 20 + min(length, 256)]
        if 0 <= precision < 6 and kind < 3 and parts < 2 and _VERSION_4_NAME.fullmatch(name):
            size = rows * columns * (parts + 1) * _VERSION_4_ITEM_BYTES[precision]
            return name.rstrip(b"\0").decode(), position + 20 + length + size
    return None


def _version_4_names(data: bytes) -> Iterator[tuple[str, bool]]:
    position = 0
    while position < len(data):
        variable = _version_4_variable(data, position)
        if variable is None or variable[1] > len(data):
            raise ValueError("a variable runs past the end")
        name, position = variable
        yield name, False


def _checked_names(data: bytes) -> Iterator[tuple[str, bool]]:
    order = "<" if data[126:_HEADER] == b"IM" else ">"
    elements = list(_elements(memoryview(data)[_HEADER:], order))
    total = 0
    for kind, content in elements:
        if kind == _COMPRESSED:
            inflater, rest = zlib.decompressobj(), bytes(content)
            while piece := inflater.decompress(rest, 2**22):
                total, rest = total + len(piece), inflater.unconsumed_tail
                check_unpacked_size(total)
    for kind, content in elements:
        if kind == _COMPRESSED:
            kind, content = next(_elements(memoryview(zlib.decompress(content)), order))
        if kind == _MATRIX and (parts := list(_elements(content, order))):
            _check_matrix(content, order, depth=0)
            array_class = struct.unpack_from(order + "I", parts[0][1])[0] & 0xFF
            if name := bytes(parts[1 if array_class == _OPAQUE_CLASS else 2][1]).decode("latin-1"):
                yield name, array_class == _STRUCT_CLASS


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        if kind >> 16:  # up to four bytes, packed beside their tag
            yield kind & 0xFFFF, data[position + 4 : position + 4 + min(4, kind >> 16)]
            size = 0
        elif position + 8 + size > len(data):
            raise ValueError("a variable runs past the end")
        else:
            yield kind, data[position + 8 : position + 8 + size]
        position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(content: memoryview, order: str, depth: int) -> None:
    parts = list(_elements(content, order))
    if not parts:
        return
    if depth > _MOST_NESTING:
        raise ValueError("its structures are nested too deeply")
    flags = struct.unpack_from(order + "II", parts[0][1])[0]
    array_class, is_complex = flags & 0xFF, bool(flags & _COMPLEX_FLAG)
    kinds = [kind for kind, _ in parts]
    if len(parts[0][1]) != 8 or not set(kinds) <= _NUMERIC_TYPES | {_MATRIX}:
        raise ValueError("a variable has an unknown type")
    if array_class in (4, _SPARSE_CLASS, *_NUMERIC_CLASSES):
        needed = (6 if array_class == _SPARSE_CLASS else 4) + is_complex
        if _MATRIX in kinds or len(parts) < needed or len(parts[1][1]) < 8:
            raise ValueError("a numeric variable is incomplete")
    elif array_class in _CONTAINER_CLASSES:
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}i", parts[1][1])
        if abs(prod(shape)) > len(content):
            raise ValueError("a structure declares more elements than it holds")
    for kind, part in parts:
        if kind == _MATRIX:
            _check_matrix(part, order, depth + 1)
