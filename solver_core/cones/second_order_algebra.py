"""The second-order cone as 2 × 2 matrices [a x; x b] ⪰ 0, whose entry x is a vector.

Then ab ≥ ‖x‖² is the cone t ≥ ‖(x₁, x)‖ with t = (a + b)/2 and x₁ = (a − b)/2. The trace is a + b,
the identity is I, and the eigenvalues are t ± ‖(x₁, x)‖. So the method's formulas for matrices hold
as they stand, and V is diagonal here too.

A block is stored as its two rows, (a, x) and (b, x). Like a matrix it holds x twice, which makes
the plain inner product that of the trace, and leaves room for triangular factors.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones.algebra import Algebra, Shape, positive_roots
from solver_core.cones.cone_stack import ConeStack
from solver_core.cones.second_order import TwoRowCones
from solver_core.linalg import Array, Indices, Sparse

_ROOT_2 = math.sqrt(2)
_MOST_FILL = 10**6  # entries of the pattern that one cone's b may cause


class SecondOrderFactor(NamedTuple):
    """G = LT, with L = [g 0; h k]. The 2 × 2 matrix T acts on a, b and x's part along `direction`.

    The rest of x is multiplied by det T.
    """

    g: Array
    h: Array
    k: Array
    direction: Array
    on_plane: Array  # (3, 3, count): from (a, x·direction, b) to the same entries of TᵀZT
    determinant: Array  # of T


def _parts(B: Array) -> tuple[Array, Array, Array]:
    """Return a, x and b of symmetric blocks, each with a last axis."""
    return B[..., 0, :1], B[..., 0, 1:], B[..., 1, :1]


def _blocks(a: Array, x: Array, b: Array) -> Array:
    B = np.empty((*x.shape[:-1], 2, 1 + x.shape[-1]), x.dtype)
    B[..., 0, :1], B[..., 1, :1] = a, b
    B[..., 0, 1:] = B[..., 1, 1:] = x
    return B


def _dot(x: Array, y: Array) -> Array:
    return x * y if x.shape[-1] == 1 else np.vecdot(x, y)[..., None]


def _ratio(above: Array, below: Array) -> Array:
    return above / np.where(below > 0, below, np.inf)


def _turned(
    G: SecondOrderFactor, on_plane: Array, a: Array, x: Array, b: Array
) -> tuple[Array, Array, Array]:
    along = _dot(G.direction, x)
    new = np.einsum("ijk,i...k->j...k", on_plane, np.array([a, along, b])[..., 0])[..., None]
    x = G.determinant * x + (new[1] - G.determinant * along) * G.direction
    return new[0], x, new[2]


def _by_triangle(
    g: Array, h: Array, k: Array, a: Array, x: Array, b: Array
) -> tuple[Array, Array, Array]:
    """Return the parts of LᵀZL for L = [g 0; h k]."""
    column = g * x + b * h
    return g * (g * a + _dot(h, x)) + _dot(h, column), k * column, k * k * b


class SecondOrder(Algebra):
    """The algebra of a stack of the shape (count, 2, 1 + the length of x)."""

    has_sparse_root = True

    def diagonal(self, B: Array) -> Array:
        return B[..., 0]

    def transposed(self, B: Array) -> Array:
        mirrored = B[..., ::-1, :].copy()
        mirrored[..., 0] = B[..., 0]
        return mirrored

    def pairs(self, d: Array, shape: Shape) -> tuple[Array, Array]:
        other = d[:, ::-1, None].repeat(shape[2], axis=2)
        other[..., 0] = d
        return d[:, :, None], other

    def in_plane(self, B: Array) -> Array:
        upper, lower = np.moveaxis(np.linalg.norm(B[..., 1:], axis=-1), -1, 0)
        entries = np.stack([B[..., 0, 0], upper, lower, B[..., 1, 0]], axis=-1)
        return entries.reshape(*upper.shape, 2, 2)

    def pencil(self, B: Array) -> Array:
        """Return [bI x; xᵀ a], with x in a basis of the span of the few vectors that are given."""
        a, x, b = _parts(B)
        # The first block comes last, so that the others' basis does not depend on it.
        in_basis = np.asarray(np.linalg.qr(np.moveaxis(x[::-1], 0, -1), mode="r"))
        x = np.moveaxis(in_basis, -1, 0)[::-1]
        matrices = b[..., None] * np.eye(1 + max(1, x.shape[-1]))
        beside = slice(x.shape[-1])
        matrices[..., -1, -1:], matrices[..., -1, beside], matrices[..., beside, -1] = a, x, x
        return matrices

    def membership(self, entries: slice, shape: Shape) -> ConeStack:
        return TwoRowCones(entries, shape)

    def product(self, A: Array, B: Array) -> Array:
        """The parts that are neither numbers nor vectors are left out, since they cancel."""
        own, other = A[..., :1], B[..., ::-1, :]
        result = own * B
        result[..., 1:] += A[..., 1:] * other[..., :1]
        result[..., :1] += _dot(A[..., 1:], other[..., 1:])
        return result

    def convolution(self, T: Array) -> Array:
        a, x, b = _parts(T)
        a, b = a[..., 0], b[..., 0]
        shared = np.einsum("tki,tki->k", x, x[::-1])
        a_sum, b_sum = (np.einsum("tk,tk->k", each, each[::-1]) + shared for each in (a, b))
        return _blocks(a_sum[:, None], np.einsum("tk,tki->ki", a + b, x[::-1]), b_sum[:, None])

    def quadratic(self, F: Array, Z: Array) -> Array:
        """FZF = Tr(FZ)·F − det F·adj Z."""
        (p, q, r), (a, x, b) = _parts(F), _parts(Z)
        trace, determinant = p * a + 2 * _dot(q, x) + r * b, p * r - _dot(q, q)
        return trace[..., None] * F - determinant[..., None] * _blocks(b, -x, a)

    def square_distances(self, X: Array, S: Array, target: Array | float) -> Array:
        """What `product` leaves out adds −2 times the squared area that the two vectors span."""
        K, x, s = self.product(X, S), X[:, 0, 1:], S[:, 0, 1:]
        K[..., 0] -= target
        across = s - _ratio(_dot(x, s), _dot(x, x)) * x
        beside = _dot(K[:, 0, 1:], K[:, 1, 1:]) - _dot(x, x) * _dot(across, across)
        return np.asarray(_dot(K[..., 0], K[..., 0]) + 2 * beside, float)[:, 0]

    def cholesky(self, B: Array) -> Array:
        L = _blocks(*self._triangle(B))
        L[..., 0, 1:] = 0
        return L

    def _triangle(self, B: Array) -> tuple[Array, Array, Array]:
        a, x, b = _parts(B)
        if not a.min(initial=1) > 0:
            raise np.linalg.LinAlgError
        g = np.sqrt(a)
        h = x / g
        if not (pivot := b - _dot(h, h)).min(initial=1) > 0:
            raise np.linalg.LinAlgError
        return g, h, np.sqrt(pivot)

    def inverse(self, B: Array) -> Array:
        adjugate = -B
        adjugate[..., 0] = B[..., ::-1, 0]
        determinant = B[..., 0, :1] * B[..., 1, :1] - _dot(B[..., 0, 1:], B[..., 1, 1:])
        return adjugate / determinant[..., None]

    def eigenvalues(self, B: Array) -> Array:
        """The one that is nearer to zero comes from the determinant, without cancellation."""
        a, x, b = _parts(B)
        mean, square = (a + b) / 2, _dot(x, x)
        far = mean + np.copysign(np.hypot((a - b) / 2, np.sqrt(square)), mean)
        near = np.sign(far) * _ratio(a * b - square, np.abs(far))
        return np.concatenate([np.minimum(near, far), np.maximum(near, far)], axis=-1)

    def function(self, f: Callable[[Array], Array], B: Array) -> Array:
        a, x, b = _parts(B)
        low, high = np.split(np.asarray(f(self.eigenvalues(B)), float), 2, axis=-1)
        slope = _ratio(high - low, np.hypot(a - b, 2 * np.sqrt(_dot(x, x))))
        mean, half = (low + high) / 2, slope * (a - b) / 2
        return _blocks(mean + half, slope * x, mean - half)

    def nt_factor(self, X: Array, S: Array) -> tuple[SecondOrderFactor, Array]:
        g, h, k = self._triangle(X)
        s_a, s_x, s_b = _parts(S)
        a, x, b = _by_triangle(g, h, k, s_a, s_x, s_b)
        length = np.sqrt(_dot(x, x))
        high = (a + b) / 2 + np.hypot((a - b) / 2, length)
        low = g * k / high * g * k * (s_a * s_b - _dot(s_x, s_x))
        sigma = positive_roots(np.hstack([low, high]))
        angle = np.arctan2(2 * length, a - b) / 2
        sine, cosine, roots = np.sin(angle), np.cos(angle), np.sqrt(sigma)
        # The columns of T are the eigenvectors of LᵀSL, each divided by the root of its σ.
        (p, q), (r, s) = (
            (np.hstack([sine, cosine]) / roots).T,
            (np.hstack([-cosine, sine]) / roots).T,
        )
        on_plane = np.array(
            [[p * p, p * q, q * q], [2 * p * r, p * s + q * r, 2 * q * s], [r * r, r * s, s * s]]
        )
        determinant = 1 / (roots[:, :1] * roots[:, 1:])
        direction = _ratio(x, length)
        return SecondOrderFactor(g, h, k, direction, on_plane, determinant), sigma

    def factor_as_blocks(self, G: SecondOrderFactor) -> Array:
        F = _blocks(*self._nt_triangle(G))
        F[:, 0, 1:] = 0
        return F

    def _nt_triangle(self, G: SecondOrderFactor) -> tuple[Array, Array, Array]:
        """Return the Cholesky factor of P = GGᵀ, as L times that of TTᵀ."""
        first, twice_beside, _ = (G.on_plane[:, 0] + G.on_plane[:, 2])[..., None]
        corner = np.sqrt(first)
        below = twice_beside / (2 * corner)
        h = G.h * corner + G.k * below * G.direction
        return G.g * corner, h, G.k * G.determinant / corner

    def scale(self, G: SecondOrderFactor, Z: Array) -> Array:
        return _blocks(*_turned(G, G.on_plane, *_by_triangle(G.g, G.h, G.k, *_parts(Z))))

    def unscale(self, G: SecondOrderFactor, W: Array) -> Array:
        a, x, b = _turned(G, G.on_plane.swapaxes(0, 1) * _TO_ADJOINT, *_parts(W))
        b, x, a = _by_triangle(G.k, G.h, G.g, b, x, a)  # L is Lᵀ with its rows and columns reversed
        return _blocks(a, x, b)

    def newton_image(self, G: SecondOrderFactor, R: Array, Z: Array | None, P: Any = None) -> Array:
        if R.ndim == 2:
            R = _blocks(R[:, :1], np.zeros(G.h.shape), R[:, 1:])
        return self.unscale(G, R if Z is None else R - self.scale(G, Z))

    def schur_operand(self, G: SecondOrderFactor) -> Sparse:
        """Return the congruence with P's Cholesky factor, as a sparse matrix.

        Only its first column in each block is dense, so a long cone adds a term of rank one to M.
        """
        g, h, k = self._nt_triangle(G)
        return _root(g * g, 2 * g * h, _ROOT_2 * k * g, _dot(h, h), k * k, _ROOT_2 * k * h)

    def schur_terms(self, shape: Shape) -> int:
        return shape[0] * (shape[2] + 1)

    def schur_pattern(self, A: Sparse, shape: Shape) -> tuple[Sparse, Indices]:
        """Each column of the root is a term of rank one.

        The rows that meet b meet all of them. Where those are many, the cone counts as one term.
        """
        (count, _, length), used = shape, A.astype(bool)
        in_b = np.bincount(A.indices, minlength=A.shape[1])[length :: 2 * length, None]
        is_whole = in_b * length > _MOST_FILL
        one, ones = np.ones((count, 1)), np.ones((count, length - 1))
        meets = (used @ _root(one, ones, ones, one, one, ones * ~is_whole)).astype(bool)
        ranks = np.ones((count, length + 1), np.intp)
        ranks[:, :1] += length * is_whole
        return meets, ranks.ravel()

    def scaled_rows(self, G: SecondOrderFactor, rows: Array) -> Array:
        a, x, b = _by_triangle(*self._nt_triangle(G), *_parts(rows))
        return np.concatenate([a, b, _ROOT_2 * x], axis=-1).reshape(len(rows), -1)

    def product_flops(self, shape: Shape) -> int:
        return 8 * math.prod(shape)


# The inner product counts x twice, so the adjoint of `on_plane` is its transpose times these.
_TO_ADJOINT = np.array([[1, 0.5, 1], [2, 1, 2], [1, 0.5, 1]])[..., None]


def _root(
    a_to_a: Array, x_to_a: Array, x_to_x: Array, b_to_a: Array, b_to_b: Array, b_to_x: Array
) -> Sparse:
    """Return the matrix with a row for each stored entry, and the columns (a, b, x) per block."""
    count, length = x_to_a.shape
    of_x = np.stack(np.broadcast_arrays(x_to_a, x_to_x), axis=-1).reshape(count, -1)
    values = np.hstack([a_to_a, of_x, b_to_a, b_to_b, b_to_x])
    x = np.arange(2, 2 + length)
    own = np.concatenate([[0], np.column_stack([0 * x, x]).ravel(), [0, 1], x])
    columns = own + (2 + length) * np.arange(count)[:, None]
    lengths = np.concatenate([[1], np.full(length, 2), [2 + length], np.zeros(length, np.intp)])
    starts = np.append(0, np.cumsum(np.tile(lengths, count)))
    shape = len(starts) - 1, count * (2 + length)
    return sp.csr_array((values.ravel(), columns.ravel(), starts), shape=shape)
