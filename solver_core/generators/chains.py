"""Many small blocks, each tied only to its neighbours, so that the Schur matrix is sparse."""

import numpy as np

from solver_core.problem import Entries, Origin, Problem

BLOCK = 5


def chain(rng: np.random.Generator, count: int, name: str) -> Problem:
    """The max-cut relaxation of a random band, cut into its cliques, which overlap in two vertices.

    Each block has a unit diagonal, and its last off-diagonal entry is the next block's first.
    """
    starts, (i, j) = BLOCK * np.arange(count), np.triu_indices(BLOCK, 1)
    diagonal, links = np.arange(BLOCK * count), BLOCK * count + np.arange(1, count)
    entries = [
        Entries.of(
            0, starts[:, None] + i, starts[:, None] + j, rng.uniform(-1, 1, (count, len(i)))
        ),
        Entries.of(diagonal + 1, diagonal, diagonal, 1.0),
        Entries.of(links, starts[1:] - 2, starts[1:] - 1, 0.5),
        Entries.of(links, starts[1:], starts[1:] + 1, -0.5),
    ]
    b = np.append(np.ones(len(diagonal)), np.zeros(len(links)))
    origin = Origin("chain: min Σ Cₖ•Xₖ with diag Xₖ = 1, and neighbours that agree")
    return Problem([BLOCK] * count, Entries.join(entries), b, name=name, origin=origin)
