"""The dense algebra of one stack, of small matrices or of scalars.

Arguments and results are (count, size, size) arrays; a spectrum is (count, size).
"""

import numpy as np

from solver_core.errors import LeftCone
from solver_core.linalg.arrays import Array


def positive_roots(eigenvalues: Array) -> Array:
    if not eigenvalues.min() > 0:
        raise LeftCone
    return np.sqrt(eigenvalues)


class SmallBlocks:
    """The algebra of small blocks, batched by NumPy. Subclasses compute the same things faster."""

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        """Find G and σ with G⁻¹XG⁻ᵀ = GᵀSG = diag(σ), as X = LLᵀ, LᵀSL = QΣ²Qᵀ, G = LQΣ^(−1/2)."""
        L = np.linalg.cholesky(X)
        eigenvalues, Q = np.linalg.eigh(L.mT @ S @ L)
        sigma = positive_roots(eigenvalues)
        return L @ Q / np.sqrt(sigma)[:, None, :], sigma

    def gram(self, F: Array) -> Array:
        """Return FFᵀ."""
        return F @ F.mT

    def product(self, A: Array, B: Array) -> Array:
        return A @ B

    def convolution(self, T: Array) -> Array:
        """Return Σᵢ T[i] @ T[−1 − i] for symmetric T[i]. Half of the products mirror the rest."""
        pairs, has_middle = divmod(len(T), 2)
        total = self.gram(T[pairs]) if has_middle else np.zeros(T.shape[1:], T.dtype)
        if pairs:
            half = self._product_sum(T[:pairs], T[::-1][:pairs])
            total += half + half.mT  # as one, so that the sum is exactly symmetric
        return total

    def _product_sum(self, lefts: Array, rights: Array) -> Array:
        return self.product(lefts, rights).sum(axis=0)

    def scale(self, G: Array, Z: Array) -> Array:
        """Return GᵀZG, for a Z with the sparsity of the data."""
        return G.mT @ Z @ G

    def unscale(self, G: Array, W: Array) -> Array:
        """Return GWGᵀ, which is exactly symmetric."""
        half = G @ W @ G.mT
        half *= 0.5
        return half + half.mT

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        """GRGᵀ − PZP, at least where a constraint has an entry. A 2-D R is a diagonal.

        P = GGᵀ may be given, where it is at hand.
        """
        image = G * R[:, None, :] if R.ndim == 2 else G @ R
        if Z is not None:
            image -= G @ (G.mT @ Z @ G)
        return image @ G.mT

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        """Return λmin and, if it is needed, λmax of diag(w) B diag(w)."""
        eigenvalues = np.linalg.eigvalsh(B * w[:, :, None] * w[:, None, :])
        return float(eigenvalues[:, 0].min()), float(eigenvalues[:, -1].max())


class Scalars(SmallBlocks):
    """Blocks of size one, where everything commutes."""

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        if not X.min() > 0:
            raise LeftCone
        sigma = positive_roots(X * S)
        return np.sqrt(X / sigma), sigma[:, 0]

    def gram(self, F: Array) -> Array:
        return F * F

    def product(self, A: Array, B: Array) -> Array:
        return A * B

    def scale(self, G: Array, Z: Array) -> Array:
        return G * G * Z

    unscale = scale  # type: ignore[assignment]

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        P, R = G * G, R.reshape(G.shape)
        return P * (R if Z is None else R - P * Z)

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        values = B[:, 0] * w * w
        return float(values.min()), float(values.max())
