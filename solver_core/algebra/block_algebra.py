"""The dense algebra of one stack, in three kinds: scalars, small matrices and large ones.

Arguments and results are (count, size, size) arrays; a spectrum is (count, size).
"""

from itertools import repeat

import numpy as np

from solver_core.algebra import lapack
from solver_core.algebra.arrays import Array, Indices, Sparse, chunks
from solver_core.algebra.lanczos import spectrum_ends
from solver_core.errors import LeftCone

# From this size on, saving half of a product's work outweighs a Python call per block.
LARGE = 96
_PANEL = 128
_ABOVE_DIAGONAL = ~np.tri(_PANEL, dtype=bool)


def _roots(eigenvalues: Array) -> Array:
    if not eigenvalues.min() > 0:
        raise LeftCone
    return np.sqrt(eigenvalues)


class SmallBlocks:
    """The plain formulas, batched by NumPy. The other kinds compute the same things faster."""

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        """G and σ with G⁻¹XG⁻ᵀ = GᵀSG = diag(σ): X = LLᵀ, LᵀSL = QΣ²Qᵀ, G = LQΣ^(−1/2)."""
        L = np.linalg.cholesky(X)
        eigenvalues, Q = np.linalg.eigh(L.mT @ S @ L)
        sigma = _roots(eigenvalues)
        return L @ Q / np.sqrt(sigma)[:, None, :], sigma

    def gram(self, F: Array) -> Array:
        """FFᵀ."""
        return F @ F.mT

    def product(self, A: Array, B: Array) -> Array:
        return A @ B

    def product_sum(self, lefts: Array, rights: Array) -> Array:
        """Σᵢ lefts[i] @ rights[i]."""
        total = self.product(lefts[0], rights[0])
        for A, B in zip(lefts[1:], rights[1:], strict=True):
            total += self.product(A, B)
        return total

    def scale(self, G: Array, Z: Array) -> Array:
        """GᵀZG, for a Z with the sparsity of the data."""
        return G.mT @ Z @ G

    def unscale(self, G: Array, W: Array) -> Array:
        """GWGᵀ, exactly symmetric."""
        half = G @ W @ G.mT
        half *= 0.5
        return half + half.mT

    def newton_image(self, G: Array, R: Array, Z: Array | None) -> Array:
        """G(R − GᵀZG)Gᵀ, at least where a constraint has an entry. A 2-D R is a diagonal."""
        image = G * R[:, None, :] if R.ndim == 2 else G @ R
        if Z is not None:
            image -= G @ (G.mT @ Z @ G)
        return image @ G.mT

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        """λmin and, if it is needed, λmax of diag(w) B diag(w)."""
        eigenvalues = np.linalg.eigvalsh(B * w[:, :, None] * w[:, None, :])
        return float(eigenvalues[:, 0].min()), float(eigenvalues[:, -1].max())


class Scalars(SmallBlocks):
    """Blocks of size one, where everything commutes."""

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        if not X.min() > 0:
            raise LeftCone
        sigma = _roots(X * S)
        return np.sqrt(X / sigma), sigma[:, 0]

    def gram(self, F: Array) -> Array:
        return F * F

    def product(self, A: Array, B: Array) -> Array:
        return A * B

    def scale(self, G: Array, Z: Array) -> Array:
        return G * G * Z

    unscale = scale  # type: ignore[assignment]

    def newton_image(self, G: Array, R: Array, Z: Array | None) -> Array:
        P, R = G * G, R.reshape(G.shape)
        return P * (R if Z is None else R - P * Z)

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        values = B[:, 0] * w * w
        return float(values.min()), float(values.max())


def _mirror_lower(B: Array) -> None:
    for panel in chunks(len(B), _PANEL):
        B[: panel.start, panel] = B[panel, : panel.start].T
        tile = B[panel, panel]
        np.copyto(tile, tile.T.copy(), where=_ABOVE_DIAGONAL[: len(tile), : len(tile)])


def _symmetric_product(A: Array, B: Array, out: Array) -> None:
    """out ← A @ B, known to be symmetric: compute the lower panels and mirror them."""
    for panel in chunks(len(A), _PANEL):
        lapack.product(A[panel], B[:, : panel.stop], out[panel, : panel.stop])
    _mirror_lower(out)


def _sampled_image(G: Array, R: Array, i: Indices, j: Indices) -> Array:
    """The entries (i, j) of GRGᵀ = GTGᵀ + (GTGᵀ)ᵀ, where the lower triangular T has T + Tᵀ = R."""
    if R.ndim == 1:
        return _row_products(G * R, G, i, j)
    left, T = G.copy(), R.copy()
    T.flat[:: len(T) + 1] /= 2
    lapack.times_lower(left, T)
    values, off = _row_products(left, G, i, j), i != j
    mirrored = values.copy()
    mirrored[off] = _row_products(left, G, j[off], i[off])
    return values + mirrored


def _row_products(A: Array, B: Array, i: Indices, j: Indices) -> Array:
    parts = [np.vecdot(A[i[part]], B[j[part]]) for part in chunks(len(i), _PANEL // 2)]
    return np.concatenate([[], *parts])


class LargeBlocks(SmallBlocks):
    """One block at a time, with triangular, symmetric and sparse products.

    `data_patterns` has for each block the CSR pattern of C, I and the A_i together, and
    `constraint_entries` the upper entries of the A_i; either is None where it is too full to pay.
    """

    def __init__(
        self,
        data_patterns: list[Sparse | None],
        constraint_entries: list[tuple[Indices, Indices] | None],
    ) -> None:
        self._data_patterns = data_patterns
        self._constraint_entries = constraint_entries

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        G, sigma = S.copy(), np.empty(X.shape[:2])
        for block, work in enumerate(G):
            L = X[block].copy()
            if not lapack.cholesky(L):
                raise LeftCone
            lapack.congruence_by_lower(work, L)
            sigma[block] = _roots(lapack.eigh(work))
            work[:] = work.T / np.sqrt(sigma[block])
            lapack.lower_times(L, work)
        return G, sigma

    def gram(self, F: Array) -> Array:
        out = np.empty(F.shape)
        for block, factor in enumerate(F):
            lapack.lower_gram(factor, out[block])
            _mirror_lower(out[block])
        return out

    def product(self, A: Array, B: Array) -> Array:
        out = np.empty(A.shape)
        for block in range(len(A)):
            lapack.product(A[block], B[block], out[block])
        return out

    def _data_times(self, block: int, Z: Array, F: Array) -> Array:
        pattern = self._data_patterns[block]
        if pattern is None:
            return lapack.product(Z, F)
        # The pattern's values are the flat positions of its entries.
        parts = (Z.take(pattern.data), pattern.indices, pattern.indptr)
        return np.asarray(type(pattern)(parts, shape=Z.shape) @ F)

    def scale(self, G: Array, Z: Array) -> Array:
        out = np.empty(G.shape)
        for block, factor in enumerate(G):
            _symmetric_product(factor.T, self._data_times(block, Z[block], factor), out[block])
        return out

    def unscale(self, G: Array, W: Array) -> Array:
        out = np.empty(G.shape)
        for block, factor in enumerate(G):
            _symmetric_product(lapack.product(factor, W[block]), factor.T, out[block])
        return out

    def newton_image(self, G: Array, R: Array, Z: Array | None) -> Array:
        if Z is not None:
            scaled = self.scale(G, Z)
            R = (R[:, None, :] * np.eye(G.shape[1]) if R.ndim == 2 else R) - scaled
        out = np.zeros(G.shape)
        for block, (factor, entries) in enumerate(zip(G, self._constraint_entries, strict=True)):
            if entries is not None:
                i, j = entries
                out[block, i, j] = out[block, j, i] = _sampled_image(factor, R[block], i, j)
            else:
                left = factor * R[block] if R.ndim == 2 else lapack.product(factor, R[block])
                _symmetric_product(left, factor.T, out[block])
        return out

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        lowest, highest = zip(*map(spectrum_ends, B, w, repeat(needs_top)), strict=True)
        return min(lowest), max(highest)
