"""Nesterov–Todd scaling, without matrix square roots.

P = GGᵀ is the NT matrix (3.6), and G⁻¹XG⁻ᵀ = GᵀSG = Σ is diagonal. So in G's basis the paper's
V is Σ/√μ, and its spectrum comes free.
"""

from typing import Any

import numpy as np
from scipy.linalg.lapack import dpotrf, dsyevd

from solver_core.errors import LeftCone
from solver_core.ipm.newton.workspace import Workspace
from solver_core.linalg import Array


class Scaling:
    _P: list[Any] | None = None

    def __init__(self, workspace: Workspace, X: Array, S: Array) -> None:
        self._algebras, self._layout = workspace.algebras, workspace.layout
        try:
            factors = [
                algebra.nt_factor(X_part, S_part)
                for algebra, X_part, S_part in zip(
                    self._algebras, self._layout.split(X), self._layout.split(S), strict=True
                )
            ]
        except np.linalg.LinAlgError as error:
            raise LeftCone from error
        self.G = [G for G, _ in factors]
        self.sigma = self._layout.join([sigma for _, sigma in factors])

    def schur_operands(self) -> list[Any]:
        """Return P for each stack of matrices, and the sparse root for each other one."""
        if self._P is None:
            parts = zip(self._algebras, self.G, strict=True)
            self._P = [algebra.schur_operand(G) for algebra, G in parts]
        return self._P

    def scale(self, Z: Array) -> Array:
        """Return GᵀZG, which takes a matrix like S into G's basis."""
        parts = zip(self._algebras, self.G, self._layout.split(Z), strict=True)
        return self._layout.join([algebra.scale(G, part) for algebra, G, part in parts])

    def unscale(self, W: Array) -> Array:
        """Return GWGᵀ, which takes a matrix like X back from G's basis."""
        parts = zip(self._algebras, self.G, self._layout.split(W), strict=True)
        return self._layout.join([algebra.unscale(G, part) for algebra, G, part in parts])

    def newton_image(self, R: Array, Z: Array | None) -> Array:
        """Return GRGᵀ − PZP where the constraints have entries. An R of length n is a diagonal."""
        layout = self._layout
        R_parts = layout.split_values(R) if len(R) == layout.n else layout.split(R)
        nothing = [None] * len(R_parts)
        Z_parts = nothing if Z is None else layout.split(Z)
        parts = zip(self._algebras, self.G, R_parts, Z_parts, self._P or nothing, strict=True)
        return layout.join([algebra.newton_image(G, R, Z, P) for algebra, G, R, Z, P in parts])


class OnePieceScaling(Scaling):
    """The scaling of a single small piece. Calls dominate its cost, so it uses LAPACK directly."""

    def __init__(self, workspace: Workspace, X: Array, S: Array) -> None:
        self._algebras, self._shape = workspace.algebras, workspace.layout.stacks[0].shape[1:]
        L, is_indefinite = dpotrf(X.reshape(self._shape), lower=True)
        eigenvalues, Q, has_failed = dsyevd(L.T.dot(S.reshape(self._shape)).dot(L), lower=True)
        if is_indefinite or has_failed or not eigenvalues[0] > 0:
            raise LeftCone
        self.sigma = np.sqrt(eigenvalues)
        self._G: Array = L.dot(Q / np.sqrt(self.sigma))
        self.G = [self._G[None]]

    def scale(self, Z: Array) -> Array:
        return self._G.T.dot(Z.reshape(self._shape)).dot(self._G).ravel()

    def unscale(self, W: Array) -> Array:
        half = self._G.dot(W.reshape(self._shape)).dot(self._G.T)
        half *= 0.5
        return (half + half.T).ravel()

    def newton_image(self, R: Array, Z: Array | None) -> Array:
        G = self._G
        image = G * R if len(R) == len(G) else G.dot(R.reshape(self._shape))
        if Z is not None:
            image -= G.dot(G.T.dot(Z.reshape(self._shape)).dot(G))
        return image.dot(G.T).ravel()


def nt_scaling(workspace: Workspace, X: Array, S: Array) -> Scaling:
    return (OnePieceScaling if workspace.is_one_small_piece else Scaling)(workspace, X, S)
