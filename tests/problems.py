"""Problems and runs for the tests."""

import numpy as np
from hypothesis import strategies as st

from solver_core import Problem, load
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.data import CASES, EXAMPLES, sdplib_file

seeds = st.integers(0, 2**32 - 1)
block_lists = st.lists(st.sampled_from([1, 2, 3, 4, -1, -3]), min_size=1, max_size=3)


def sdplib(name):
    return load(sdplib_file(name))


def case(name):
    return load(CASES / f"{name}.dat-s")


def example(name="first"):
    return load(EXAMPLES / f"{name}.dat-s")


def symmetric(rng, size, density=1.0):
    """For a negative size, a vector."""
    if size < 0:
        return rng.standard_normal(-size)
    half = rng.standard_normal((size, size)) * (rng.random((size, size)) < density)
    return half + half.T


def definite(rng, size):
    if size < 0:
        return rng.uniform(0.5, 2, -size)
    root = rng.standard_normal((size, size)) / np.sqrt(size)
    return root @ root.T + 0.5 * np.eye(size)


def interior_arrays(seed, sizes, m=None, density=1.0):
    """C, A, b with which both sides have an interior."""
    rng = np.random.default_rng(seed)
    room = sum(size * (size + 1) // 2 if size > 0 else -size for size in sizes)
    m = max(1, min(room // 2, 8)) if m is None else m
    A = [[symmetric(rng, size, density) for size in sizes] for _ in range(m)]
    X, y = [definite(rng, size) for size in sizes], rng.standard_normal(m)
    C = [
        definite(rng, size) + sum(y[i] * A[i][j] for i in range(m)) for j, size in enumerate(sizes)
    ]
    return C, A, np.array([sum(map(np.vdot, blocks, X)) for blocks in A])


def interior_problem(seed, sizes, m=None, density=1.0):
    return Problem.from_arrays(*interior_arrays(seed, sizes, m, density))


def finished(problem, method="certified", budget=2**26, **settings):
    run = Run(problem, Settings(method, **settings), budget)
    run.finish()
    return run


def advanced(run, k):
    """The iterates that bring the run to iteration k."""
    iterates = []
    with numerics(run.problem):
        while run.last_k < k and run.verdict is None:
            run.advance()
            iterates.append(run.main.current)
    return [iterate for iterate in iterates if iterate is not None]
