"""A step against the cone. In G's basis X⁺ is V + D_X and S⁺ is V + D_S, by (3.14)."""

import math
from typing import Literal, NamedTuple

import numpy as np

from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import Array


class ConeExit(NamedTuple):
    """How X or S leaves the cone, in the block where it does so first."""

    matrix: Literal["X", "S"]
    block: int  # from 0
    row: int | None  # from 0, in a diagonal block
    owner: str  # the user's constraint, where the blocks are not the user's own
    eigenvalue: float  # the least of that block, or the row's entry, after the whole step
    reach: float  # the share of the step at which the boundary comes
    scaled_spectrum: Array  # of V + D, ascending


def stepped(iterate: ScaledIterate, D: Array, length: float = 1.0) -> Array:
    """Return V + length·D."""
    matrix = length * D
    matrix[iterate.homotopy.workspace.layout.diagonal] += iterate.v
    return matrix


def factors_in_plane(iterate: ScaledIterate) -> list[Array]:
    """Return G for each stack as square matrices, with a row and a column for each eigenvalue."""
    stacks = zip(iterate.homotopy.workspace.layout.stacks, iterate.scaling.G, strict=True)
    return [stack.algebra.in_plane(stack.algebra.factor_as_blocks(G)) for stack, G in stacks]


def reach(iterate: ScaledIterate, D: Array) -> float:
    """Return the α at which V + αD meets the boundary, estimated from below for a large block."""
    lowest = iterate.relative_spectrum(D).lowest
    return -1 / lowest if lowest < 0 else math.inf


def cone_exit(
    iterate: ScaledIterate, matrix: Literal["X", "S"], D: Array, after: Array
) -> ConeExit | None:
    """Return None if V + D is inside the cone. `after` is the new X or S in its own basis."""
    layout = iterate.homotopy.workspace.layout
    if layout.cholesky(scaled := stepped(iterate, D)) is not None:
        return None
    lowest, index = math.inf, 0
    weights = layout.split_values(iterate.v**-0.5)
    for stack, G, part, w in zip(
        layout.stacks, factors_in_plane(iterate), layout.split(D), weights, strict=True
    ):
        values, vectors = np.linalg.eigh(
            stack.algebra.in_plane(part) * w[:, :, None] * w[:, None, :]
        )
        if values[piece := values[:, 0].argmin(), 0] < lowest:
            # A piece may hold several blocks. Back in their basis, the eigenvector lies in one.
            u = vectors[piece, :, 0] * w[piece] ** (1 if matrix == "S" else -1)
            lowest, index = values[piece, 0], stack.indices[piece, np.abs(G[piece] @ u).argmax()]
    block = int(np.searchsorted(layout.starts, index, side="right")) - 1
    row, is_diagonal = int(index - layout.starts[block]), layout.block_sizes[block] < 0
    eigenvalues = layout.block_eigenvalues(after, block)
    return ConeExit(
        matrix,
        block,
        row if is_diagonal else None,
        iterate.homotopy.workspace.problem.origin.map.owner_name(index),
        float(eigenvalues[row if is_diagonal else 0]),
        -1 / float(lowest),
        np.sort(layout.eigenvalues(scaled)),
    )
