"""What the method needs of a symmetric cone: a product, a spectrum and the NT scaling.

Each kind of cone works on a *stack* of equal blocks, which is an array (count, rank, row length).
A spectrum is (count, rank). The formulas in the docstrings are those of matrices.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver_core.cones.cone_stack import ConeStack
from solver_core.errors import LeftCone
from solver_core.linalg import Array, Indices, Sparse

Factor: TypeAlias = Any  # the G of a stack, in the form that its own algebra chooses
Shape: TypeAlias = tuple[int, int, int]


def positive_roots(eigenvalues: Array) -> Array:
    if not eigenvalues.min() > 0:
        raise LeftCone
    return np.sqrt(eigenvalues)


class Algebra(ABC):
    """Unless a method says otherwise, its arguments may have further leading axes."""

    # Whether `schur_operand` is a sparse T with M = (AT)(AT)ᵀ, and not the matrices P.
    has_sparse_root: ClassVar[bool] = False

    # Storage

    @abstractmethod
    def diagonal(self, B: Array) -> Array:
        """Return the diagonals, as a view that can be written to."""

    @abstractmethod
    def transposed(self, B: Array) -> Array: ...

    @abstractmethod
    def pairs(self, d: NDArray[Any], shape: Shape) -> tuple[Array, Array]:
        """Return dᵢ and dⱼ at each entry (i, j), in arrays that broadcast to the shape."""

    @abstractmethod
    def in_plane(self, B: Array) -> Array:
        """Return square matrices of the order of the rank, with the same singular values."""

    @abstractmethod
    def pencil(self, B: Array) -> Array:
        """For blocks B[i], return small matrices whose combinations are definite as theirs are."""

    @abstractmethod
    def membership(self, entries: slice, shape: Shape) -> ConeStack:
        """Return the cones of a model whose coordinates are stored as this stack is."""

    # Products and spectra

    @abstractmethod
    def product(self, A: Array, B: Array) -> Array:
        """Return AB, which may be relied on only in AB + BA, or if a factor is triangular."""

    def gram(self, F: Array) -> Array:
        """Return FFᵀ."""
        return self.product(F, self.transposed(F))

    def convolution(self, T: Array) -> Array:
        """Return Σᵢ T[i]·T[−1 − i] for symmetric T[i]. Half of the products mirror the rest."""
        pairs, has_middle = divmod(len(T), 2)
        total = self.gram(T[pairs]) if has_middle else np.zeros(T.shape[1:], T.dtype)
        if pairs:
            half = self._product_sum(T[:pairs], T[::-1][:pairs])
            total += half + self.transposed(half)  # as one, so that the sum is exactly symmetric
        return total

    def _product_sum(self, lefts: Array, rights: Array) -> Array:
        return self.product(lefts, rights).sum(axis=0)

    def left_product(self, F: Array, columns: Array) -> Array:
        """Return FZ for each stack Z along the last axis."""
        return np.moveaxis(self.product(F, np.moveaxis(columns, -1, 0)), 0, -1)

    def right_product(self, columns: Array, F: Array) -> Array:
        """Return ZF for each stack Z along the last axis."""
        return np.moveaxis(self.product(np.moveaxis(columns, -1, 0), F), 0, -1)

    def congruence(self, F: Array, Z: Array) -> Array:
        """Return FᵀZF, for an F from `cholesky` or `factor_as_blocks`, or for its transpose."""
        return self.product(self.product(self.transposed(F), Z), F)

    @abstractmethod
    def quadratic(self, F: Array, Z: Array) -> Array:
        """Return FZF for a symmetric F."""

    @abstractmethod
    def square_distances(self, X: Array, S: Array, target: Array | float) -> Array:
        """Return Tr((XS − target·I)²) for each block. An array has a target for each row."""

    @abstractmethod
    def cholesky(self, B: Array) -> Array:
        """Return the L with B = LLᵀ, or raise `LinAlgError` unless B is inside the cone."""

    @abstractmethod
    def inverse(self, B: Array) -> Array: ...

    @abstractmethod
    def eigenvalues(self, B: Array) -> Array:
        """Return them in ascending order."""

    @abstractmethod
    def function(self, f: Callable[[Array], Array], B: Array) -> Array:
        """Apply a function to the eigenvalues."""

    def spectrum_ends(self, B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
        """Return λmin and, if it is needed, λmax of diag(w) B diag(w). They set a step's length."""
        left, right = self.pairs(w, B.shape)
        eigenvalues = self.eigenvalues(B * left * right)
        return float(eigenvalues[:, 0].min()), float(eigenvalues[:, -1].max())

    # The NT scaling

    @abstractmethod
    def nt_factor(self, X: Array, S: Array) -> tuple[Factor, Array]:
        """Find G and σ with G⁻¹XG⁻ᵀ = GᵀSG = diag(σ), as X = LLᵀ, LᵀSL = QΣ²Qᵀ, G = LQΣ^(−1/2)."""

    @abstractmethod
    def factor_as_blocks(self, G: Factor) -> Array:
        """Return a stack F with FFᵀ = GGᵀ, which stays a valid factor when it is rounded."""

    @abstractmethod
    def scale(self, G: Factor, Z: Array) -> Array:
        """Return GᵀZG, for a Z with the sparsity of the data."""

    @abstractmethod
    def unscale(self, G: Factor, W: Array) -> Array:
        """Return GWGᵀ, which is exactly symmetric."""

    @abstractmethod
    def newton_image(self, G: Factor, R: Array, Z: Array | None, P: Any = None) -> Array:
        """Return GRGᵀ − PZP, at least where a constraint has an entry. A 2-D R is a diagonal.

        The `schur_operand` P may be given, where it is at hand.
        """

    # The Schur matrix

    @abstractmethod
    def schur_operand(self, G: Factor) -> Any:
        """Return what the formulas for M need of the scaling."""

    @abstractmethod
    def schur_terms(self, shape: Shape) -> int:
        """Return the number of terms whose sum is the stack's share of M."""

    @abstractmethod
    def schur_pattern(self, A: Sparse, shape: Shape) -> tuple[Sparse, Indices]:
        """Mark the rows of A that meet in each of those terms, and bound its rank."""

    @abstractmethod
    def scaled_rows(self, G: Factor, rows: Array) -> Array:
        """Return GᵀAG for each stack A, as a row of the fewest numbers with its inner products."""

    @abstractmethod
    def product_flops(self, shape: Shape) -> int: ...
