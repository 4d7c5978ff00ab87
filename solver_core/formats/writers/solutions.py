"""Write X, y and S, with the variables of the file that the problem came from."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from solver_core.expressions import escaped, printable
from solver_core.formats.writers.atomic import atomic_write, checked_suffix
from solver_core.formats.writers.equivalent_matrices import as_matrices, primal_matrices
from solver_core.formats.writers.tables import in_blocks, write_rows
from solver_core.ipm.digits import PreciseSolution, precise_variables
from solver_core.linalg import with_digits
from solver_core.problem import Entries, Point


def _arrays(solution: Point) -> dict[str, Any]:
    arrays: dict[str, Any] = {"y": solution.y}
    for name, matrix in (("X", solution.X), ("S", solution.S)):
        for number, block in enumerate(solution.problem.layout.blocks(matrix), start=1):
            arrays[f"{name}_{number}"] = block
    for name, value in solution.file_variables().items():
        arrays[_unused(_key_of(name), arrays)] = value
    return arrays


def _key_of(variable: str) -> str:
    return "file_" + printable(variable, keeps="\n")


def _unused(stem: str, taken: dict[str, Any]) -> str:
    name, count = stem, 1
    while name in taken:
        name = f"{stem}_{(count := count + 1)}"
    return name


def _npz(stream: BinaryIO, solution: Point) -> None:
    np.savez(stream, **_arrays(solution))


def _mat(stream: BinaryIO, solution: Point) -> None:
    from scipy.io import savemat  # slow to import

    arrays: dict[str, Any] = {}
    for name, value in _arrays(solution).items():
        spelled = "".join(each if each.isascii() else escaped(each) for each in name)
        allowed = re.sub(r"\W", "_", spelled)[:55]  # by MATLAB
        arrays[_unused(allowed, arrays)] = value
    savemat(stream, arrays, oned_as="column")


def _csdp(stream: BinaryIO, solution: Point) -> None:
    layout = solution.problem.layout
    stream.write((" ".join(map(str, (-solution.y).tolist())) + "\n").encode())
    rows, columns = layout.upper_entries()
    S = Entries.of(0, rows, columns, layout.gather(solution.S, rows, columns))
    for number, entries in ((1, as_matrices(layout, S)), (2, primal_matrices(layout, solution.X))):
        _, rows, columns, values = entries.select(entries.values != 0)
        write_rows(stream, [number, *in_blocks(layout, rows, columns), values], " ")


def _csv(stream: BinaryIO, solution: Point, precise: PreciseSolution | None = None) -> None:
    """Write a line for each entry of both triangles, and a real and an imaginary one if complex."""
    layout = solution.problem.layout
    stream.write(b"variable,block,row,column,value\n")
    source, variables = precise or solution, precise_variables(precise) if precise else {}
    vectors = {"y": source.y}
    for name, value in solution.file_variables().items():
        real, imaginary = variables.get(name, (value.real, value.imag))
        parts = {"_real": real, "_imag": imaginary} if np.iscomplexobj(value) else {"": real}
        for suffix, part in parts.items():
            vectors[_unused(_key_of(name) + suffix, vectors)] = part
    i, j = layout.shown_entries()
    rows, columns = np.append(i, j[i != j]), np.append(j, i[i != j])
    order = np.lexsort((columns, rows))
    rows, columns = rows[order], columns[order]
    for name, matrix in (("X", source.X), ("S", source.S)):
        with with_digits(precise.digits if precise else 1):
            values = layout.shown(matrix, rows, columns)
        write_rows(stream, [name, *in_blocks(layout, rows, columns), values], ",")
    for name, value in vectors.items():
        i, j = np.divmod(np.arange(value.size), value.shape[-1] if value.ndim > 1 else 1)
        if re.search(r'[",\r\n]', name):
            name = '"' + name.replace('"', '""') + '"'
        write_rows(stream, [name, 1, i + 1, j + 1, value.ravel()], ",")


SOLUTION_WRITERS: dict[str, Callable[[BinaryIO, Point], None]] = {
    ".npz": _npz,
    ".mat": _mat,
    ".sol": _csdp,
    ".csv": _csv,
}


def write_solution(
    path: Path, solution: Point, all_digits: Callable[[], PreciseSolution] | None = None
) -> None:
    """Only CSV can hold `all_digits`, which may take as long to get as the run did."""
    suffix = checked_suffix(path, SOLUTION_WRITERS, "a solution")
    with atomic_write(path) as stream:
        if all_digits and suffix == ".csv":
            _csv(stream, solution, all_digits().shortened())
        else:
            SOLUTION_WRITERS[suffix](stream, solution)
