"""The Taylor series in few calls, for a problem so small that the calls are a step's main cost.

After the first term, D_Sʲ is the projection of Rʲ on the span of the GᵀA_iG. With an orthonormal
basis of that span, it takes two products with a vector. The step that is taken is solved for anew.
"""

import numpy as np
from scipy.linalg.lapack import dgeqrf, dorgqr

from solver_core.ipm.methods.taylor_series import TaylorSeries
from solver_core.ipm.newton import Direction
from solver_core.linalg import Array


class TinySeries(TaylorSeries):
    def _compute_terms(self, R_1: Array, length: int) -> None:
        layout, v, factors = self._layout, self.iterate.v, self.iterate.scaling.G
        A = self._workspace.problem.quick_A[self._workspace.dependence.kept]
        scaled = np.hstack(
            [
                stack.algebra.scale(G, stack.of(A)).reshape(len(A), -1)
                for stack, G in zip(layout.stacks, factors, strict=True)
            ]
        )
        basis = dorgqr(*dgeqrf(scaled.T)[:2])[0]

        self._R = R = np.zeros((length + 1, layout.length))
        self._D = np.empty((2, length, layout.length))
        D_X, D_S = self._D
        stacks = list(layout.parts(D_X, D_S))
        D_X[0], D_S[0], *_ = self._system.solve(R_1, self._r, self._Z)
        R[0, layout.diagonal] = R_1
        shares = -1 / self._pair_sums(v)
        for j in range(1, length + 1):
            cross = layout.join(
                [np.add.reduce(algebra.product(X[:j], S[j - 1 :: -1])) for algebra, X, S in stacks]
            )
            np.multiply(cross + cross[layout.mirror], shares, out=R[j])
            if j == 1:
                R[j, layout.diagonal] -= self._g / v
            if j < length:
                D_S[j] = basis.dot(R[j].dot(basis))
                D_X[j] = R[j] - D_S[j]

    def matrices(self, weights: Array) -> Array:
        return weights @ self._D[:, : len(weights)]

    def direction(self, weights: Array) -> Direction:
        R = weights.dot(self._R[: len(weights)])
        return self._system.solve(R, weights[0] * self._r, weights[0] * self._Z)

    def gram(self, order: int) -> Array:
        return self._R[1:order].dot(self._R[1:order].T)  # type: ignore[no-any-return]
