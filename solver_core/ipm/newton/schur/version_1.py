"""Large blocks and the Schur matrix, in the order of operations of format version 1.

An ill-posed problem magnifies any change of rounding. So a run that release 1.0.0 saved is replayed
with that release's arithmetic, which is slower than the present one.
"""

import numpy as np

from solver_core.cones import LargeBlocks
from solver_core.errors import LeftCone
from solver_core.ipm.newton.schur.block_terms import HeavyConstraints, RankOneConstraints
from solver_core.ipm.newton.schur.stack_terms import DenseStack
from solver_core.linalg import Array, Indices, chunks, lapack

_PANEL = 128


def _product(A: Array, B: Array, out: Array | None = None, adds: bool = False) -> Array:
    """Multiply in SciPy's BLAS at every size, since NumPy's rounds differently."""
    out = np.empty((len(A), B.shape[1])) if out is None else out
    out[:] = 0
    return lapack.product(A, B, out, adds=True)


class Version1HeavyConstraints(HeavyConstraints):
    _product, _brief_product = staticmethod(_product), 2_000_000


class Version1RankOneConstraints(RankOneConstraints):
    _product = staticmethod(_product)


class Version1DenseStack(DenseStack):
    def _add_gram(self, M: Array, scaled: Array) -> None:
        M += _product(scaled, scaled.T)


class Version1LargeBlocks(LargeBlocks):
    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        G, sigma = S.copy(), np.empty(X.shape[:2])
        for block, work in enumerate(G):
            if not lapack.cholesky(L := X[block].copy()):
                raise LeftCone
            lapack.congruence_by_lower(work, L)
            if not (eigenvalues := lapack.eigh(work)).min() > 0:
                raise LeftCone
            sigma[block] = np.sqrt(eigenvalues)
            work[:] = work.T / np.sqrt(sigma[block])
            lapack.lower_times(L, work)
        return G, sigma

    def _data_times(self, block: int, Z: Array, F: Array) -> Array:
        is_dense = self._data_patterns[block] is None
        return _product(Z, F) if is_dense else super()._data_times(block, Z, F)

    def scale(self, G: Array, Z: Array) -> Array:
        products = (self._data_times(block, Z[block], F) for block, F in enumerate(G))
        return np.array([_symmetric_product(F.T, ZF) for F, ZF in zip(G, products, strict=True)])

    def unscale(self, G: Array, W: Array) -> Array:
        pairs = zip(G, W, strict=True)
        return np.array([_symmetric_product(_product(F, part), F.T) for F, part in pairs])

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        if Z is not None:
            R = (R[:, None, :] * np.eye(G.shape[1]) if R.ndim == 2 else R) - self.scale(G, Z)
        out = np.zeros(G.shape)
        for block, (F, entries) in enumerate(zip(G, self._constraint_entries, strict=True)):
            if entries is not None:
                i, j = entries
                out[block, i, j] = out[block, j, i] = _entries_of_congruence(F, R[block], i, j)
            else:
                left = F * R[block] if R.ndim == 2 else _product(F, R[block])
                out[block] = _symmetric_product(left, F.T)
        return out


def _symmetric_product(A: Array, B: Array) -> Array:
    out = np.zeros((len(A), len(A)))
    for panel in chunks(len(A), _PANEL):
        _product(A[panel], B[:, : panel.stop], out[panel, : panel.stop])
    return np.where(np.tri(len(A), dtype=bool), out, out.T)


def _entries_of_congruence(G: Array, R: Array, i: Indices, j: Indices) -> Array:
    """Return the entries (i, j) of GRGᵀ. A vector R stands for a diagonal matrix."""
    if R.ndim == 1:
        return np.vecdot((G * R)[i], G[j])
    left, triangle = G.copy(), R.copy()
    triangle.flat[:: len(R) + 1] /= 2
    lapack.times_lower(left, triangle)
    return np.vecdot(left[i], G[j]) + np.vecdot(left[j], G[i])
