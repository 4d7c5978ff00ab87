"""The variables of a problem in a MATLAB file: found by name, and cast to doubles."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.algebra import Sparse
from solver_core.errors import InputError
from solver_core.formats.mat_file import MatFile
from solver_core.formats.source import SourceFile
from solver_core.problem import limits

_WANTED = ("a", "at", "b", "c", "k", "blk", "options")
_MOST_LISTED = 12


class MatVariables:
    """A file's variables or a struct's fields. A name may be in either case."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values, self._used = values, set[str]()

    @classmethod
    def of_struct(cls, value: Any) -> "MatVariables | None":
        names = getattr(getattr(value, "dtype", None), "names", None)
        if names is None or value.size != 1:
            return None
        return cls({name: value[name].item() for name in names})

    def spelling(self, name: str) -> str | None:
        alike = (key for key in self._values if key.lower() == name.lower())
        return name if name in self._values else next(alike, None)

    def __contains__(self, name: str) -> bool:
        return self.spelling(name) is not None

    def get(self, name: str) -> Any:
        if (key := self.spelling(name)) is None:
            return None
        self._used.add(key)
        return self._values[key]

    def unused(self) -> list[str]:
        return [name for name in self._values if name not in self._used]

    def absence(self, consequences: dict[str, str]) -> list[str]:
        """Warn of each name that is absent, and list the variables that may be meant for it."""
        unused = self.unused()
        listed = ", ".join(unused[:_MOST_LISTED]) + (", …" if unused[_MOST_LISTED:] else "")
        hint = f" Not used: {listed}." if unused else ""
        return [
            f"There is no variable {name}, so {consequence}.{hint}"
            for name, consequence in consequences.items()
            if name not in self
        ]


def read_variables(source: SourceFile) -> MatVariables:
    """Read the variables at the top of the file, or the fields of the one struct with a problem."""
    file = MatFile(source)
    unread = dict.fromkeys(file.is_struct)
    wanted = [name for name in unread if name.lower() in _WANTED]
    top = MatVariables(unread | file.load(wanted))
    if any(name in top and not file.is_struct[top.spelling(name) or ""] for name in ("A", "At")):
        return top
    holders = {
        name: fields
        for name, value in file.load([name for name in unread if file.is_struct[name]]).items()
        if (fields := MatVariables.of_struct(value)) and ("A" in fields or "At" in fields)
    }
    if len(holders) > 1:
        raise InputError(f"the structs {' and '.join(holders)} each hold a problem; save only one")
    for name, fields in holders.items():
        if outside := [key for key in wanted if key != name and key.lower() in ("b", "c", "k")]:
            source.warnings.append(
                f"The problem is the struct {name}. Not used: {', '.join(outside)} outside it."
            )
        return fields
    raise InputError(
        f"there is no variable A or At{', only ' if unread else ''}"
        f"{', '.join(list(unread)[:_MOST_LISTED])}. "
        "A SeDuMi file holds A, b, c and K, and an SDPT3 file blk, At, C and b"
    )


def is_empty(value: Any) -> bool:
    return value is None or 0 in getattr(value, "shape", ())


def is_cell(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "O"


def matrix(value: Any, name: str) -> Sparse:
    """Return a matrix of native doubles. `loadmat` keeps small integers and the byte order."""
    if getattr(value, "dtype", np.dtype(object)).kind not in "biufc" or value.ndim != 2:
        raise InputError(f"{name} must be a numeric matrix")
    number_type = complex if value.dtype.kind == "c" else float
    if not sp.issparse(value):
        result = sp.coo_array(value.astype(number_type))
    else:
        if value.format == "csc":  # SciPy has not checked it. Version 4 comes as COO
            starts, rows = value.indptr, value.indices
            if (np.diff(starts) < 0).any() or ((rows < 0) | (rows >= value.shape[0])).any():
                raise InputError(f"the sparse matrix {name} is damaged")
            coordinates = (rows, np.repeat(np.arange(value.shape[1]), np.diff(starts)))
        else:
            coordinates = value.coords
        result = sp.coo_array((value.data.astype(number_type), coordinates), shape=value.shape)
    if not (np.abs(result.data) <= limits.MAX_MAGNITUDE).all():
        raise InputError(f"{name} holds NaN, infinity or a value above {limits.MAX_MAGNITUDE:g}")
    return result


def entry_count(value: Any, name: str) -> int | None:
    """Count the entries, or return None for a missing variable, [] or 0."""
    if is_empty(value):
        return None
    given = matrix(value, name)
    count = int(given.shape[0]) * int(given.shape[1])
    return None if count == 1 and not given.data.any() else count


def vector(value: Any, name: str, length: int, reason: str) -> NDArray[Any]:
    """Return the entries by column, or zeros for a missing variable, [] or 0."""
    if (count := entry_count(value, name)) is None:
        return np.zeros(length)
    if count != length:
        raise InputError(f"{name} has {count} entries, but {reason}")
    return matrix(value, name).toarray().ravel(order="F")


def whole_numbers(value: Any, name: str, most: float = 1e12) -> list[int]:
    """Return the entries by column, zeros included."""
    count = entry_count(value, name) or 0
    if count > limits.MAX_ORDER:
        raise InputError(f"{name} has {count:,} entries, above the limit of {limits.MAX_ORDER:,}")
    values = vector(value, name, count, "")
    if values.imag.any() or (values.real % 1).any() or (values.real < 0).any():
        raise InputError(f"{name} must hold whole numbers that are not negative")
    if (values.real > most).any():
        raise InputError(f"{name} holds {values.real.max():.0f}, but may go up to {most:.0f}")
    return [int(value) for value in values.real]
