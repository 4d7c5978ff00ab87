"""The variables of a problem in a MATLAB file: found by name, and cast to doubles."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.formats.mat_file import MatFile
from solver_core.formats.source import SourceFile
from solver_core.linalg import Sparse
from solver_core.problem import limits

_WANTED = ("a", "at", "b", "c", "k", "blk", "options")
_MOSEK = ("blc", "buc", "blx", "bux", "bara", "barc", "bardim")
_MOST_LISTED = 12


class MatVariables:
    """A file's variables or a struct's fields. A name may be in either case."""

    def __init__(self, values: dict[str, Any], file: MatFile | None = None) -> None:
        """A value of None has not been loaded from the `file`."""
        self._values, self._file, self._used = values, file, set[str]()

    def _load(self, key: str) -> Any:
        if self._values[key] is None and self._file is not None:
            with suppress(InputError):  # an object or a function, which is no data
                self._values |= self._file.load([key])
        return self._values[key]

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
        """Warn of each name that is absent, or refuse if another variable may be meant for it."""
        absent = {name: what for name, what in consequences.items() if name not in self}
        others = [name for name in self.unused() if absent and _holds_numbers(self._load(name))]
        if others:
            raise InputError(
                f"there is no variable {' or '.join(absent)}, but there is other data: "
                f"{_listed(others)}. Rename what is meant for it, or remove the other data if "
                f"{' and '.join(absent.values())}"
            )
        return [f"There is no variable {name}, so {what}." for name, what in absent.items()]


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + (", …" if names[_MOST_LISTED:] else "")


def _holds_numbers(value: Any) -> bool:
    """Whether the value is numeric, or a struct or cell array with something numeric in it."""
    if is_empty(value) or not hasattr(value, "dtype"):
        return False
    if value.dtype.names:
        return any(_holds_numbers(value[name]) for name in value.dtype.names)
    return any(map(_holds_numbers, value.flat)) if is_cell(value) else value.dtype.kind in "biufc"


def read_variables(source: SourceFile) -> MatVariables:
    """Read the variables at the top of the file, or the fields of the one struct with a problem."""
    file = MatFile(source)
    names = list(file.is_struct)
    wanted = [name for name in names if name.lower() in _WANTED]
    top = MatVariables(dict.fromkeys(names) | file.load(wanted), file)
    if any(name in top and not file.is_struct[top.spelling(name) or ""] for name in ("A", "At")):
        return _unless_mosek(top)
    holders = dict(_holders(file.load([name for name in names if file.is_struct[name]])))
    if len(holders) > 1:
        raise InputError(f"the structs {' and '.join(holders)} each hold a problem; save only one")
    for path, fields in holders.items():
        outermost = path.partition(".")[0]
        if outside := [
            key for key in wanted if key != outermost and key.lower() in ("b", "c", "k")
        ]:
            if lacking := [key for key in outside if key not in fields]:
                raise InputError(
                    f"the struct {path} holds the problem, but not {_listed(lacking)}, which the "
                    "file has outside it. Save all of the problem in one place"
                )
            source.warnings.append(
                f"The problem is the struct {path}. Not used: {', '.join(outside)} outside it."
            )
        return fields
    _unless_mosek(top)
    raise InputError(
        f"there is no variable A or At{', only ' if names else ''}{_listed(names)}. "
        "A SeDuMi file holds A, b, c and K, and an SDPT3 file blk, At, C and b"
    )


def _holders(values: dict[str, Any], path: str = "") -> Iterator[tuple[str, MatVariables]]:
    """Find the structs at any depth that hold a matrix A or At, each with its dotted name."""
    for name, value in values.items():
        if (fields := MatVariables.of_struct(value)) is None:
            continue
        _unless_mosek(fields)
        inner = {key: value[key].item() for key in value.dtype.names}
        if any(
            key.lower() in ("a", "at") and MatVariables.of_struct(each) is None
            for key, each in inner.items()
        ):
            yield path + name, fields
        else:
            yield from _holders(inner, f"{path}{name}.")


def _unless_mosek(variables: MatVariables) -> MatVariables:
    is_whole = "b" in variables and ("K" in variables or "blk" in variables)
    if not is_whole and (found := [name for name in _MOSEK if name in variables]):
        raise InputError(
            f"this is the layout of MOSEK's toolbox ({', '.join(found)}), which is not read. "
            "Write the problem as a .cbf file, or in SeDuMi's A, b, c and K"
        )
    return variables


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
