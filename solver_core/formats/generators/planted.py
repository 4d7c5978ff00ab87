"""A random problem built around a solution, so that its optimum is known."""

import numpy as np
import scipy.sparse as sp

from solver_core.errors import InputError
from solver_core.linalg import memory
from solver_core.problem import Entries, Problem, limits

_ENTRIES_PER_CONSTRAINT = 30


def check_planted(n: int, m: int, rank: int) -> None:
    if rank >= n:
        raise InputError(f"the rank must be below the size, {n}")
    if m >= n * (n + 1) // 2:
        raise InputError(f"size {n} has room for at most {n * (n + 1) // 2 - 1} constraints")
    memory.check_memory(limits.solving_bytes(m, n * n), "the problem")


def planted(
    rng: np.random.Generator, n: int, m: int, rank: int, name: str
) -> tuple[Problem, float]:
    """Choose X* ⪰ 0 of this rank, y* and S* ⪰ 0 with X*S* = 0, then the data to fit them.

    Both problems have an interior: A₁ = I, and a multiple of I satisfies every constraint.
    """
    Q = np.linalg.qr(rng.standard_normal((n, n)))[0]
    U, W = np.hsplit(Q * np.sqrt(rng.uniform(1, 2, n)), [rank])
    X, S, y = U @ U.T, W @ W.T, rng.standard_normal(m)

    # Row k holds A_k's upper triangle, so A_k•Z = (triangles @ (twice * Z[i, j]))[k].
    i, j = np.triu_indices(n)
    twice, diagonal = np.where(i == j, 1.0, 2.0), np.flatnonzero(i == j)
    count = min(len(i), _ENTRIES_PER_CONSTRAINT)
    places = [rng.choice(len(i), count, replace=False) for _ in range(m - 1)]
    rows = np.append(np.zeros(n, np.intp), np.repeat(np.arange(1, m), count))
    columns = np.concatenate([diagonal, *places])
    values = np.append(np.ones(n), rng.standard_normal(len(rows) - n))
    triangles = sp.csr_array((values, (rows, columns)), shape=(m, len(i)))
    # Mend a few entries of each A_k, so that it cannot tell X* from the multiple of I.
    difference = twice * (X - np.trace(X) / n * np.eye(n))[i, j]
    mend = np.where(
        np.abs(difference) >= np.sort(np.abs(difference))[-min(3, len(i))], difference, 0
    )
    misfit = np.append(0, (triangles @ difference)[1:]) / (mend @ difference)
    triangles = triangles - sp.csr_array(misfit[:, None]) @ sp.csr_array(mend[None, :])

    b, data = triangles @ (twice * X[i, j]), triangles.tocoo()
    entries = [
        Entries.of(0, i, j, S[i, j] + y @ triangles),
        Entries.of(data.row + 1, i[data.col], j[data.col], data.data),
    ]
    return Problem([n], Entries.join(entries), b, name=name), float(b @ y)
