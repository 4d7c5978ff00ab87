"""A matrix that depends on a point of the plane: F(u) = F₀ − u₁A₁ − u₂A₂."""

from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, Layout, Mask, chunks

_REDUCE_FROM = 16  # the size of a piece
_MOST_ENTRIES_AT_ONCE = 2**21


class Pencil(NamedTuple):
    """Each part is (3, count, size, size), and holds F₀, A₁ and A₂ of some diagonal pieces."""

    parts: list[Array]

    @classmethod
    def of(cls, layout: Layout, F0: Array, A1: Array, A2: Array) -> "Pencil | None":
        """The smallest pencil with the same set {F(u) ≻ 0}, or None if plainly there is no point.

        Rows in which A₁ and A₂ are zero go into a Schur complement, which does not depend on u.
        """
        parts: list[Array] = []
        for stacks in zip(*map(layout.split, (F0, A1, A2)), strict=True):
            rows_used = (stacks[1] != 0).any(axis=2) | (stacks[2] != 0).any(axis=2)
            is_used = rows_used.any(axis=1)
            used = np.stack([stack[is_used] for stack in stacks])
            try:
                np.linalg.cholesky(stacks[0][~is_used])
                if used.shape[2] >= _REDUCE_FROM:
                    parts += map(_reduced, used.swapaxes(0, 1), rows_used[is_used])
                elif is_used.any():
                    parts.append(used)
            except np.linalg.LinAlgError:
                return None
        return cls(parts)

    @property
    def eigenvalue_flops(self) -> int:
        return sum(part.shape[1] * part.shape[2] ** 3 for part in self.parts)

    def violated_cut(self, u: Array) -> Array | None:
        """None if F(u) ≻ 0. Else c, with c₀ − c₁u₁ − c₂u₂ > 0 on the set but not at u."""
        for part in self.parts:
            values, vectors = np.linalg.eigh(_at(part, u))
            piece = int(values[:, 0].argmin())
            if not values[piece, 0] > 0:
                vector = vectors[piece, :, 0]
                return part[:, piece] @ vector @ vector
        return None

    def seen_from(self, u: Array) -> "Rays":
        """Raises `LinAlgError` unless F(u) ≻ 0."""
        inverses = [np.linalg.inv(np.linalg.cholesky(_at(part, u))) for part in self.parts]
        return Rays([K @ part[1:] @ K.mT for K, part in zip(inverses, self.parts, strict=True)])


class Rays(NamedTuple):
    """The pencil from an inner point: each part holds L⁻¹A₁L⁻ᵀ and L⁻¹A₂L⁻ᵀ, for F(u) = LLᵀ."""

    parts: list[Array]

    def gauge(self, directions: Array) -> Array:
        """1/t for the largest t with F(u + t·d) ⪰ 0; 0 where the ray never leaves the set.

        It is the largest generalised eigenvalue of (d₁A₁ + d₂A₂, F(u)).
        """
        gauge = np.zeros(len(directions))
        for part in self.parts:
            for some in chunks(len(directions), _MOST_ENTRIES_AT_ONCE // part.size):
                values = np.linalg.eigvalsh(np.tensordot(directions[some], part, 1))
                gauge[some] = np.maximum(gauge[some], values[:, :, -1].max(axis=1))
        return gauge

    def barrier_derivatives(self) -> tuple[Array, Array]:
        """The gradient and the Hessian of −log det F at u."""
        gradient, hessian = np.zeros(2), np.zeros((2, 2))
        for part in self.parts:
            gradient += np.einsum("akii->a", part)
            hessian += np.einsum("akij,bkij->ab", part, part)
        return gradient, hessian


def _at(part: Array, u: Array) -> Array:
    return part[0] - u[0] * part[1] - u[1] * part[2]


def _reduced(piece: Array, is_used: Mask) -> Array:
    F0, kept = piece[0], piece[:, is_used][:, :, is_used]
    L = np.linalg.cholesky(F0[np.ix_(~is_used, ~is_used)])
    coupling = np.linalg.solve(L, F0[np.ix_(~is_used, is_used)])
    kept[0] -= coupling.T @ coupling
    return kept[:, None]
