"""Nonnegative numbers. They are the matrices of order one, where everything commutes."""

import numpy as np

from solver_core.cones.algebra import positive_roots
from solver_core.cones.semidefinite import SmallBlocks
from solver_core.errors import LeftCone
from solver_core.linalg import Array


class Scalars(SmallBlocks):
    """The algebra of a stack of the shape (count, 1, 1)."""

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        if not X.min() > 0:
            raise LeftCone
        sigma = positive_roots(X * S)
        return np.sqrt(X / sigma), sigma[:, 0]

    def gram(self, F: Array) -> Array:
        return F * F

    def product(self, A: Array, B: Array) -> Array:
        return A * B

    def convolution(self, T: Array) -> Array:
        return np.einsum("t...,t...->...", T, T[::-1])

    def square_distances(self, X: Array, S: Array, target: Array | float) -> Array:
        return np.square((X * S)[:, 0] - target, dtype=float)[:, 0]

    def eigenvalues(self, B: Array) -> Array:
        return B[..., 0].copy()

    def scale(self, G: Array, Z: Array) -> Array:
        return G * G * Z

    unscale = scale  # type: ignore[assignment]

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        P, R = G * G, R.reshape(G.shape)
        return P * (R if Z is None else R - P * Z)

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        values = B[:, 0] * w * w
        return float(values.min()), float(values.max())
