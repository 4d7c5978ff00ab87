"""How the time to read an SDPA file grows with its size."""

import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np

from solver_core import Problem, load
from solver_core.formats.writers.problems import write_problem
from tests.benchmarks.table import print_header, print_row


def main():
    print_header("file, MB", "seconds", "seconds per MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "dense.dat-s"
        for m in (25, 76, 250, 760):
            halves = np.random.default_rng(0).standard_normal((m + 1, 50, 50))
            C, *A = halves + halves.mT
            write_problem(path, Problem.from_arrays(C, A, np.ones(m)))
            seconds, size = (
                min(timeit.repeat(partial(load, path), number=1, repeat=3)),
                path.stat().st_size / 1e6,
            )
            print_row(f"{size:.1f}", f"{seconds:.3f}", f"{seconds / size:.3f}")
