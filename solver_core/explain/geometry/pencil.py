"""A matrix that depends on a point: F(u) = F₀ − Σ uᵢAᵢ. Its set is {u : F(u) ⪰ 0}."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from solver_core.cones import Layout, LogTerms
from solver_core.explain.geometry.box import Box
from solver_core.linalg import Array, Mask, chunks, largest_entry, norm
from solver_core.progress import Check, never_cancelled

_REDUCE_FROM = 16  # the size of a piece
_MOST_ENTRIES_AT_ONCE = 2**21
_MOST_CUTS = 300
_WELL_CONDITIONED = 1e3  # squared, it still leaves ten digits
_DEPENDENT = 1e-13  # the sine of an angle between directions, in the barrier's metric


class Pencil(NamedTuple):
    """Each stack is (1 + dimensions, count, size, size): F₀ and the Aᵢ of some diagonal pieces."""

    stacks: list[Array]
    weights: Sequence[Array] = ()  # of each piece's log det in the objective, if any has one
    # For each stack: so many leading rows only repeat a second-order cone's b.
    repeats: Sequence[int] = ()

    @classmethod
    def of(
        cls, layout: Layout, F0: Array, A: Sequence[Array] | Array, terms: LogTerms | None = None
    ) -> "Pencil | None":
        """The smallest pencil with the same set {F(u) ≻ 0}, or None if plainly there is no point.

        Rows in which all Aᵢ are zero go into a Schur complement, which does not depend on u.
        """
        stacks: list[Array] = []
        weights: list[Array] = []
        repeats: list[int] = []
        of_rows = layout.split_values(terms.weights if terms else np.zeros(layout.n))
        for (algebra, *blocks), w in zip(layout.parts(F0, *A), of_rows, strict=True):
            whole = algebra.pencil(np.stack(blocks))
            rows_used = np.asarray(whole[1:].any(axis=(0, 3)))
            is_used = rows_used.any(axis=1)
            used = whole[:, is_used]
            repeated = whole.shape[2] - w.shape[1]
            try:
                np.linalg.cholesky(whole[0, ~is_used])
                if used.shape[2] >= _REDUCE_FROM and not rows_used.all() and not repeated:
                    stacks += map(_reduced, used.swapaxes(0, 1), rows_used[is_used])
                    weights += list(w[is_used, :1])
                elif is_used.any():
                    stacks.append(used)
                    weights.append(w[is_used, 0])
            except np.linalg.LinAlgError:
                return None
            repeats += [repeated] * (len(stacks) - len(repeats))
        return cls(stacks, weights if terms else (), repeats)

    @property
    def ray_seconds(self) -> float:
        """A rough cost of finding where one ray leaves the set."""
        shapes = (stack.shape[1:3] for stack in self.stacks)
        return sum(count * size**2 * (4e-8 + 1e-10 * size) for count, size in shapes)

    def within(self, box: Box) -> "Pencil":
        """Return the pencil with the box's walls as its last stack."""
        unit = np.eye(len(box.low))
        walls = np.vstack([np.append(box.high, -box.low), np.hstack([unit, -unit])])
        return Pencil([*self.stacks, walls[:, :, None, None]])

    def holds(self, u: Array) -> bool:
        try:
            for stack in self.stacks:
                _factors(_at(stack, u))
        except np.linalg.LinAlgError:
            return False
        return True

    def distance_to(self, other: "Pencil", u: Array) -> float:
        """Find the least ε with −εF(u) ⪯ F₀′ − F₀ ⪯ εF(u), for another pencil with the same Aᵢ.

        Its set then lies between this one shrunk and grown by the share ε, about the inner point u.
        """
        pairs = zip(self.stacks, other.stacks, strict=True)
        line = Pencil([np.stack([_at(own, u), theirs[0] - own[0]]) for own, theirs in pairs])
        return largest_entry(line.seen_from(np.zeros(1)).eigenvalues(np.ones(1)))

    def inner_point(
        self, box: Box, guesses: Sequence[Array] = (), check: Check = never_cancelled
    ) -> Array | None:
        """Find a u in the box with F(u) ≻ 0, among the guesses or by the ellipsoid method."""
        boxed, d = self.within(box), len(box.low)
        if inner := [guess for guess in guesses if box.holds(guess) and self.holds(guess)]:
            return np.mean(inner, axis=0)
        u, axes = box.centre, np.diag(math.sqrt(d) * box.half)
        for _ in range(_MOST_CUTS):
            check()
            if (cut := boxed._violated_cut(u)) is None:
                return u
            normal, excess = axes.T @ cut[1:], float(cut[1:] @ u - cut[0])
            if not excess < (length := norm(normal)) or length == 0:
                break
            normal, depth = normal / length, max(0.0, excess / length)
            u = u - (1 + d * depth) / (d + 1) * axes @ normal
            along = d * (1 - depth) / (d + 1)
            across = d * math.sqrt((1 - depth**2) / max(1, d * d - 1))
            axes = across * axes + (along - across) * np.outer(axes @ normal, normal)
        return None

    def _violated_cut(self, u: Array) -> Array | None:
        """Return c with c₀ − Σ cᵢuᵢ > 0 on the set but not at u, or None if F(u) ≻ 0."""
        for stack in reversed(self.stacks):  # the cheapest first
            values, vectors = np.linalg.eigh(_at(stack, u))
            piece = int(values[:, 0].argmin())
            if not values[piece, 0] > 0:
                vector = vectors[piece, :, 0]
                return stack[:, piece] @ vector @ vector
        return None

    def seen_from(self, u: Array) -> "Rays":
        """Return the rays from u. Raise `LinAlgError` unless F(u) ≻ 0."""
        inverses = [_inverse_factors(_at(stack, u)) for stack in self.stacks]
        stacks = [K @ stack[1:] @ K.mT for K, stack in zip(inverses, self.stacks, strict=True)]
        return Rays(stacks, len(u))

    def barrier_at(self, u: Array) -> "Rays":
        """Return rays whose gradient and metric are those of the cones' own barrier."""
        rays = self.seen_from(u)
        for stack, count in zip(rays.stacks, self.repeats, strict=False):
            stack[:, :, :count, :count] = 0
        return rays


class Rays(NamedTuple):
    """The pencil from an inner point: each stack holds the L⁻¹AᵢL⁻ᵀ, for F(u) = LLᵀ."""

    stacks: list[Array]
    dimensions: int

    def along(self, axes: Array) -> "Rays":
        """Return the rays in the coordinates whose unit vectors are these columns."""
        return Rays([_combined(axes.T, stack) for stack in self.stacks], axes.shape[1])

    def times(self, factors: Sequence[Array]) -> "Rays":
        """Multiply each piece by a factor, of which the barrier's Hessian gets the square."""
        pairs = zip(self.stacks, factors, strict=True)
        return Rays([stack * factor[:, None, None] for stack, factor in pairs], self.dimensions)

    def gauge(self, directions: Array, check: Check = never_cancelled) -> Array:
        """1/t for the largest t with F(u + t·d) ⪰ 0; 0 where the ray never leaves the set.

        It is the largest generalised eigenvalue of (Σ dᵢAᵢ, F(u)).
        """
        gauge = np.zeros(len(directions))
        for _, some, matrices in self._matrices(directions, check):
            values = matrices[..., 0] if matrices.shape[-1] == 1 else np.linalg.eigvalsh(matrices)
            gauge[some] = np.maximum(gauge[some], values[:, :, -1].max(axis=1))
        return gauge

    def eigenvalues(self, direction: Array) -> Array:
        """Return all the generalised eigenvalues of one ray."""
        values = [np.linalg.eigvalsh(_combined(direction, stack)) for stack in self.stacks]
        return np.concatenate(values, axis=None)

    def tangents(self, directions: Array, check: Check = never_cancelled) -> Array:
        """Return for each ray the a whose plane aᵀd = 1 touches the set where the ray leaves it."""
        gauge, normals = np.zeros(len(directions)), np.zeros(directions.shape)
        for stack, some, matrices in self._matrices(directions, check):
            values, vectors = np.linalg.eigh(matrices)
            pieces = values[:, :, -1].argmax(axis=1)
            rays = np.flatnonzero(values[:, :, -1].max(axis=1) > gauge[some])
            top = vectors[rays, pieces[rays], :, -1]
            gauge[some][rays] = values[rays, pieces[rays], -1]
            normals[some][rays] = np.einsum("ri,arij,rj->ra", top, stack[:, pieces[rays]], top)
        return normals

    def _matrices(self, directions: Array, check: Check) -> Iterator[tuple[Array, slice, Array]]:
        for stack in self.stacks:
            for some in chunks(len(directions), max(1, _MOST_ENTRIES_AT_ONCE // stack.size)):
                check()
                yield stack, some, _combined(directions[some], stack)

    def gradient(self) -> Array:
        """Return the gradient of the barrier −log det F."""
        return sum(
            (np.einsum("akii->a", stack) for stack in self.stacks), np.zeros(self.dimensions)
        )

    def lengths(self) -> Array:
        """Return the lengths of the unit vectors in the barrier's metric."""
        squares = (np.einsum("akij,akij->a", stack, stack) for stack in self.stacks)
        return np.sqrt(sum(squares, np.zeros(self.dimensions)))

    def dikin_axes(self) -> Array:
        """An E with EEᵀ = H⁻¹, for the barrier's Hessian H. The set holds u + Ew for ‖w‖ ≤ 1.

        Near an optimum H is singular to rounding, and E comes from the QR factors of its root.
        Along a line that lies in the set, where H has no inverse, E has no length.
        """
        d = self.dimensions
        J = np.concatenate([np.zeros((d, d)), *(s.reshape(d, -1) for s in self.stacks)], axis=1)
        H = J @ J.T
        lengths = np.sqrt(H.diagonal())[:, None]
        with suppress(np.linalg.LinAlgError):
            axes = _inverse_factors(H[None])[0].T
            if np.abs(axes * lengths).max() < _WELL_CONDITIONED:
                return axes
        lengths[lengths == 0] = 1.0
        R = np.asarray(np.linalg.qr((J / lengths).T, mode="r"))
        is_regular = np.abs(R.diagonal()).min() > _DEPENDENT
        return (np.linalg.inv(R) if is_regular else np.linalg.pinv(R, _DEPENDENT)) / lengths


def _factors(matrices: Array) -> Array:
    """Return the Cholesky factors. For scalars and one small matrix, NumPy's call is the cost."""
    count, size, _ = matrices.shape
    if size == 1:
        has_failed, L = not matrices.min() > 0, np.sqrt(np.abs(matrices))
    elif count == 1 and size < _REDUCE_FROM:
        factor, has_failed = dpotrf(matrices[0], lower=True)
        L = factor[None]
    else:
        has_failed, L = False, np.linalg.cholesky(matrices)
    if has_failed or not math.isfinite(L[0, -1, -1]):
        raise np.linalg.LinAlgError
    return L


def _inverse_factors(matrices: Array) -> Array:
    count, size, _ = (L := _factors(matrices)).shape
    if size == 1:
        return 1 / L
    is_brief = count == 1 and size < _REDUCE_FROM
    return np.asarray(dtrtri(L[0], lower=True)[0][None] if is_brief else np.linalg.inv(L))


def _at(stack: Array, u: Array) -> Array:
    return stack[0] - _combined(u, stack[1:])


def _combined(weights: Array, stack: Array) -> Array:
    """Return Σ wᵢAᵢ for each row of weights. On small matrices this is quicker than `tensordot`."""
    return (weights @ stack.reshape(len(stack), -1)).reshape(weights.shape[:-1] + stack.shape[1:])


def _reduced(piece: Array, is_used: Mask) -> Array:
    F0, kept = piece[0], piece[:, is_used][:, :, is_used]
    L = np.linalg.cholesky(F0[np.ix_(~is_used, ~is_used)])
    coupling = np.linalg.solve(L, F0[np.ix_(~is_used, is_used)])
    kept[0] -= coupling.T @ coupling
    return kept[:, None]
