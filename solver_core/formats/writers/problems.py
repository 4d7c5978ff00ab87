"""Write a problem as SDPA sparse, SeDuMi or NumPy."""

from pathlib import Path
from typing import BinaryIO

import numpy as np
import scipy.sparse as sp

from solver_core.errors import InputError
from solver_core.formats import problem_to_arrays
from solver_core.formats.writers.atomic import atomic_write, checked_suffix
from solver_core.formats.writers.numbers import written_numbers
from solver_core.formats.writers.tables import in_blocks, write_rows
from solver_core.problem import Problem


def _sdpa(stream: BinaryIO, problem: Problem) -> None:
    origin = problem.origin
    entries, b = written_numbers(problem, allows_fractions=False)
    factor = {-1.0: "", 1.0: "-"}.get(origin.sign, f"{-origin.sign!r} * ")
    lines = [
        f"* The original objective is {factor}(this file's objective) + {origin.constant!r}",
        str(problem.m),
        str(len(problem.block_sizes)),
        " ".join(map(str, problem.block_sizes)),
        " ".join(b.exact_texts()),
    ]
    stream.write("".join(line + "\n" for line in lines).encode())
    matrices, rows, columns = (entries.along(axis) for axis in range(3))
    signed = np.array(entries.negated(matrices == 0).exact_texts(), object)
    write_rows(stream, [matrices, *in_blocks(problem.layout, rows, columns), signed], " ")


def _sedumi(stream: BinaryIO, problem: Problem) -> None:
    """SeDuMi wants the diagonal blocks first, as one, and then the rotated cones.

    Such a cone holds (a, 2b, 2x), which rounds nothing.
    """
    from scipy.io import savemat  # slow to import

    sizes = np.array(problem.block_sizes)
    is_rotated = np.array([cone.is_quadratic for cone in problem.layout.cones])
    is_matrix = (sizes > 0) & ~is_rotated
    lengths = np.where(is_matrix, sizes**2, np.abs(sizes))
    order = np.argsort(is_rotated + 2 * is_matrix, kind="stable")
    first = np.empty(len(sizes), np.intp)
    first[order] = np.cumsum(lengths[order]) - lengths[order]
    matrices, rows, columns, values = problem.entries()
    block, i, j = (part - 1 for part in in_blocks(problem.layout, rows, columns))
    values = np.where(is_rotated[block] & (i == 1), values / 2, values)
    stride, off = (sizes * is_matrix)[block], (i != j) & is_matrix[block]
    places = np.append(first[block] + j + i * stride, (first[block] + i + j * stride)[off])
    data = sp.csc_array(
        (np.append(values, values[off]), (places, np.append(matrices, matrices[off]))),
        shape=(lengths.sum(), problem.m + 1),
    )
    K = {"l": float(lengths[sizes < 0].sum()), "s": sizes[is_matrix].astype(float)}
    if is_rotated.any():
        K["r"] = sizes[is_rotated].astype(float)
    variables = {"At": data[:, 1:], "b": problem.b[:, None], "c": data[:, :1], "K": K}
    savemat(stream, variables, do_compression=True)


def _npz(stream: BinaryIO, problem: Problem) -> None:
    np.savez_compressed(stream, **problem_to_arrays(problem))


PROBLEM_WRITERS = {".dat-s": _sdpa, ".mat": _sedumi, ".npz": _npz}


def write_problem(path: Path, problem: Problem) -> None:
    writer = PROBLEM_WRITERS[checked_suffix(path, PROBLEM_WRITERS, "a problem file")]
    if problem.log_terms is not None and writer is not _npz:
        raise InputError(
            f"{path.name}: this format cannot hold the logarithms in the objective; write .npz"
        )
    with atomic_write(path) as stream:
        writer(stream, problem)
