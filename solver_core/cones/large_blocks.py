"""The dense algebra of a stack of large blocks."""

from itertools import repeat

import numpy as np

from solver_core.cones.algebra import positive_roots
from solver_core.cones.semidefinite import SmallBlocks
from solver_core.errors import LeftCone
from solver_core.linalg import lapack
from solver_core.linalg.arrays import Array, Indices, Sparse, chunks
from solver_core.linalg.lanczos import spectrum_ends

# From this size on, saving half of a product's work outweighs a Python call per block.
LARGE = 96
_PANEL = 64
_ABOVE_DIAGONAL = ~np.tri(_PANEL, dtype=bool)
_MOST_SINGLE_CONDITION = 1e3  # beyond it, single precision would show in δ's fifth digit


def _mirror_lower(B: Array) -> None:
    for panel in chunks(len(B), _PANEL):
        B[: panel.start, panel] = B[panel, : panel.start].T
        tile = B[panel, panel]
        np.copyto(tile, tile.T.copy(), where=_ABOVE_DIAGONAL[: len(tile), : len(tile)])


def _symmetric_product(A: Array, B: Array, out: Array) -> None:
    """out ← A @ B, known to be symmetric: compute the lower panels and mirror them."""
    count = min(2 + len(A) // 200, 8)  # thinner panels would save flops, but run slower
    for panel in chunks(len(A), 8 * (len(A) // (8 * count) + 1)):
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
    if np.array_equal(i, np.arange(len(A))) and np.array_equal(i, j):  # the diagonal, as in max-cut
        return np.einsum("ik,ik->i", A, B)
    parts = [np.vecdot(A[i[part]], B[j[part]]) for part in chunks(len(i), _PANEL)]
    return np.concatenate([[], *parts])


def _is_diagonal(B: Array) -> bool:
    return not B[0, 1:].any() and np.count_nonzero(B) == np.count_nonzero(B.diagonal())


def _single_precision_eigh(B: Array) -> tuple[Array, Array] | None:
    """Return the eigenvalues and eigenvectors (rows) of B's lower triangle, or None if inexact.

    Near the path B is nearly a multiple of I, and only the rest is rounded. The linear equations of
    a step hold for any G, so the error in Q moves no residual.
    """
    mean = B.trace() / len(B)
    if not mean > 0:
        return None
    vectors = np.divide(B, mean, out=np.empty(B.shape, np.float32), casting="same_kind")
    np.fill_diagonal(vectors, B.diagonal() / mean - 1)
    eigenvalues = mean * (1 + lapack.eigh(vectors).astype(np.float64))
    if not eigenvalues[-1] < _MOST_SINGLE_CONDITION * eigenvalues[0]:
        return None
    for end in (0, -1):  # these two are shown, to six digits
        eigenvalues[end] = lapack.rayleigh_quotient(B, vectors[end])
    return eigenvalues, vectors


class LargeBlocks(SmallBlocks):
    """The algebra of large blocks, one at a time, with triangular, symmetric and sparse products.

    `data_patterns` has for each block the CSR pattern of C, I and the A_i together, and
    `constraint_entries` the upper entries of the A_i. Either is None where it is too full to pay.
    """

    def __init__(
        self,
        data_patterns: list[Sparse | None],
        constraint_entries: list[tuple[Indices, Indices] | None],
        single_precision: bool = False,
    ) -> None:
        self._single_precision = single_precision
        self._data_patterns = data_patterns
        self._constraint_entries = constraint_entries

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        G, sigma = S.copy(), np.empty(X.shape[:2])
        for block, work in enumerate(G):
            if _is_diagonal(X[block]) and _is_diagonal(work):  # as at a start
                x, s = X[block].diagonal(), S[block].diagonal()
                order = np.argsort(x * s, kind="stable")
                sigma[block] = positive_roots(x)[order] * positive_roots(s)[order]
                work[:] = 0
                work[order, np.arange(len(x))] = (x / s)[order] ** 0.25
                continue
            L = X[block].copy()
            if not lapack.cholesky(L):
                raise LeftCone
            lapack.congruence_by_lower(work, L)
            rough = _single_precision_eigh(work) if self._single_precision else None
            eigenvalues, vectors = rough or (lapack.eigh(work), work)
            sigma[block] = positive_roots(eigenvalues)
            np.divide(vectors.T, np.sqrt(sigma[block]), out=work)
            lapack.lower_times(L, work)
        return G, sigma

    def gram(self, F: Array) -> Array:
        out = np.empty(F.shape, F.dtype)
        for block, factor in enumerate(F):
            lapack.lower_gram(factor, out[block])
            _mirror_lower(out[block])
        return out

    def product(self, A: Array, B: Array) -> Array:
        out = np.empty(A.shape, A.dtype)
        for block in range(len(A)):
            lapack.product(A[block], B[block], out[block])
        return out

    def _product_sum(self, lefts: Array, rights: Array) -> Array:
        total = self.product(lefts[0], rights[0])
        for A, B in zip(lefts[1:], rights[1:], strict=True):
            for block, out in enumerate(total):
                lapack.product(A[block], B[block], out, adds=True)
        return total

    def _data_times(self, block: int, Z: Array, F: Array) -> Array:
        pattern = self._data_patterns[block]
        if pattern is None:
            return lapack.product(Z.astype(F.dtype, copy=False), F)
        # The pattern holds the flat positions of its entries.
        values, diagonal = Z.take(pattern.data).astype(F.dtype), Z.diagonal().astype(F.dtype)
        if np.count_nonzero(values) == np.count_nonzero(diagonal):
            return diagonal[:, None] * F
        sparse_Z = type(pattern)((values, pattern.indices, pattern.indptr), Z.shape, copy=True)
        sparse_Z.eliminate_zeros()  # mostly Z has only the constraints' entries, and not C's
        return np.asarray(sparse_Z @ F)

    def scale(self, G: Array, Z: Array) -> Array:
        out = np.empty(G.shape, G.dtype)
        for block, factor in enumerate(G):
            _symmetric_product(factor.T, self._data_times(block, Z[block], factor), out[block])
        return out

    def unscale(self, G: Array, W: Array) -> Array:
        out = np.empty(G.shape)
        for block, factor in enumerate(G):
            _symmetric_product(lapack.product(factor, W[block]), factor.T, out[block])
        return out

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        out = np.zeros(G.shape, G.dtype)
        for block, (factor, entries) in enumerate(zip(G, self._constraint_entries, strict=True)):
            if entries is not None:
                i, j = entries
                out[block, i, j] = out[block, j, i] = _sampled_image(factor, R[block], i, j)
            else:
                left = factor * R[block] if R.ndim == 2 else lapack.product(factor, R[block])
                _symmetric_product(left, factor.T, out[block])
        if Z is not None:
            self._subtract_congruence(out, self.gram(G) if P is None else P, Z)
        return out

    def _subtract_congruence(self, out: Array, P: Array, Z: Array) -> None:
        """out ← out − PZP, at least where a constraint has an entry."""
        for block, entries in enumerate(self._constraint_entries):
            ZP = self._data_times(block, Z[block], P[block])
            if entries is not None:
                i, j = entries
                out[block, i, j] -= _row_products(P[block], ZP.T, i, j)
                out[block, j, i] = out[block, i, j]
            else:
                _symmetric_product(P[block], ZP, PZP := np.empty(ZP.shape))
                out[block] -= PZP

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        if self._single_precision:
            B = B.astype(np.float32, copy=False)
        lowest, highest = zip(*map(spectrum_ends, B, w, repeat(needs_top)), strict=True)
        return min(lowest), max(highest)
