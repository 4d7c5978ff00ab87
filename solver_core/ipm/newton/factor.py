"""Assemble M and factor it, with remedies for when rounding makes it singular."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from solver_core.errors import Breakdown
from solver_core.ipm.newton.scaling import Scaling
from solver_core.ipm.newton.schur.stack_terms import DenseStack
from solver_core.ipm.newton.schur.triangles import SCRATCH
from solver_core.ipm.newton.workspace import Workspace
from solver_core.linalg import (
    ROUNDOFF,
    Array,
    Indices,
    Sparse,
    SparseCholesky,
    chunks,
    lapack,
    largest_entry,
    norm,
    sparse_cholesky,
)

_BRIEF = 64  # up to this order SciPy's own wrappers are quicker, and hold the GIL for microseconds
_MOST_ROWS_TO_COPY = 1000  # while M fits the cache, a copy is cheap insurance against failure
_UNRELIABLE_PIVOT = 1e-13  # relative to its diagonal entry
_WEAK_PIVOT, _MOST_DEFLATED = 1e-10, 8  # of a sparse factor, whose dense rows come last
_CHEAP_QR_FLOPS = 1e9
_SCALINGS_PER_STEP = 50  # a step's work on its blocks, in products GᵀZG
_MOST_STEPS_FOR_QR = 20  # since each later step may need it again
_MOST_QR_ENTRIES = 2**26
_SHIFTS = [10.0**exponent for exponent in range(-14, -5)]


class SchurFactor(NamedTuple):
    """M ≈ LLᵀ on the independent constraints. Only L's lower triangle counts."""

    L: Array
    workspace: Workspace
    is_by_qr: bool = False

    def solve(self, rhs: Array) -> Array:
        dependence = self.workspace.dependence
        if len(dependence.dropped) == 0:
            return self._solve(rhs)
        dy = np.zeros(len(rhs))
        dy[dependence.kept] = self._solve(rhs[dependence.kept])
        return dy

    def _solve(self, rhs: Array) -> Array:
        if 0 < len(rhs) <= _BRIEF:
            return dpotrs(self.L.T, rhs)[0]  # type: ignore[no-any-return]
        return lapack.cholesky_solve(self.L, rhs)

    def condition(self) -> float:
        """Estimate M's condition number, after scaling M to a unit diagonal."""
        L = np.tril(self.L)
        L /= np.linalg.norm(L, axis=1)[:, None]
        return max(lapack.reciprocal_condition(L), 1e-150) ** -2


class SparseSchurFactor(NamedTuple):
    cholesky: SparseCholesky
    rows: Indices  # the independent constraints, in their order of elimination
    is_by_qr: bool = False
    # Directions in which the factor is not trusted, as the rows of Z with ZMZᵀ = I, and ZM.
    deflation: tuple[Array, Array] | None = None

    def solve(self, rhs: Array) -> Array:
        if self.deflation is None:
            return self._solve(rhs)
        Z, ZM = self.deflation
        along = Z @ rhs
        dy = self._solve(rhs - along @ ZM)
        return dy + (along - ZM @ dy) @ Z

    def _solve(self, rhs: Array) -> Array:
        dy = np.zeros(len(rhs))
        dy[self.rows] = self.cholesky.solve(rhs[self.rows])
        return dy

    def deflated(self, workspace: Workspace, scaling: Scaling) -> "SparseSchurFactor":
        """Solve in the directions of the last few weak pivots without M, which has lost them.

        There ‖GᵀAᵀzG‖² gives zᵀMz with the digits that QR would keep, at the cost of one solve.
        """
        weak = self.rows[self.cholesky.relative_pivots() < _WEAK_PIVOT][-_MOST_DEFLATED:]
        Z, ZM = np.zeros((2, len(weak), workspace.problem.m))
        for number, row in enumerate(weak):
            z = self._solve(np.eye(1, Z.shape[1], row)[0])
            for _ in range(2):
                z -= (ZM @ z) @ Z
            scaled = scaling.scale(workspace.adjoint(z))
            if (size := norm(scaled)) > 0:
                Z[number], ZM[number] = z / size, workspace.apply(scaling.unscale(scaled)) / size
        return self._replace(deflation=(Z, ZM)) if len(weak) else self

    def condition(self) -> float:
        return self.cholesky.condition()


def assemble_schur(workspace: Workspace, scaling: Scaling) -> Array:
    """Only the lower triangle of the result is valid."""
    m = len(workspace.dependence.kept)
    M = np.zeros((m, m))
    for formula, stack, block in workspace.schur_terms:
        if isinstance(formula, DenseStack):
            formula.add(M, scaling.G[stack])
        else:
            P = scaling.schur_operands()
            formula.add(M, P[stack] if block is None else P[stack][block])
    return M


def factor_schur(workspace: Workspace, scaling: Scaling) -> SchurFactor | SparseSchurFactor:
    """Use Cholesky's method. Where it is unreliable, use QR if that is cheap, or else a shift."""
    if (plan := workspace.sparse_schur) is not None:
        M, U = plan.assemble(scaling.schur_operands(), scaling.G)
        sparse = SparseSchurFactor(_sparse_cholesky(M, U), workspace.dependence.kept[plan.order])
        return sparse.deflated(workspace, scaling)
    M = assemble_schur(workspace, scaling)
    pivots = M.diagonal()  # a view, which the factorisation fills
    diagonal = pivots.copy()
    original = M.copy() if _BRIEF < len(M) <= _MOST_ROWS_TO_COPY else None
    is_definite = _cholesky(M)
    if is_definite and np.count_nonzero(pivots * pivots >= _UNRELIABLE_PIVOT * diagonal) == len(M):
        return SchurFactor(M, workspace)
    if _qr_flops(workspace) <= _CHEAP_QR_FLOPS and (factor := factor_by_qr(workspace, scaling)):
        return factor
    if is_definite:
        return SchurFactor(M, workspace)
    # A shifted factor is only a preconditioner: the step is refined against the true operator.
    original = assemble_schur(workspace, scaling) if original is None else original
    diagonal = np.where(diagonal > 0, diagonal, ROUNDOFF * largest_entry(diagonal))
    for shift in _SHIFTS:
        M[:] = original
        np.fill_diagonal(M, (1 + shift) * diagonal)
        if _cholesky(M):
            return SchurFactor(M, workspace)
    raise Breakdown("the Schur matrix could not be factored")


def _sparse_cholesky(M: Sparse, U: Array) -> SparseCholesky:
    for shift in (0.0, *_SHIFTS):
        with suppress(np.linalg.LinAlgError):
            cholesky = sparse_cholesky(M, U, shift)
            if cholesky.relative_pivots().min() > 0:
                return cholesky
    raise Breakdown("the Schur matrix could not be factored")


def factor_by_qr(workspace: Workspace, scaling: Scaling) -> SchurFactor | None:
    """Factor M without forming it, which keeps twice the digits. Return None if that fails."""
    m, width = len(workspace.dependence.kept), _triangle_entries(workspace)
    if not 0 < m <= width or m * width > _MOST_QR_ENTRIES:
        return None
    L = lapack.gram_factor(_scaled_constraints(workspace, scaling))
    if not (np.abs(L.diagonal()) > ROUNDOFF * np.linalg.norm(L, axis=1)).all():
        return None
    return SchurFactor(L, workspace, is_by_qr=True)


def _cholesky(M: Array) -> bool:
    if 0 < len(M) <= _BRIEF:
        return bool(dpotrf(M.T, clean=False, overwrite_a=True)[1] == 0)
    return lapack.cholesky(M)


def _triangle_entries(workspace: Workspace) -> int:
    return (workspace.layout.length + workspace.layout.n) // 2


def is_qr_affordable(workspace: Workspace, steps_so_far: int) -> bool:
    """Whether a QR factorisation is cheap, or takes no more flops than the dense steps so far."""
    step = len(workspace.dependence.kept) ** 3 + _SCALINGS_PER_STEP * _scaling_flops(workspace)
    steps = 0 if workspace.sparse_schur else min(steps_so_far, _MOST_STEPS_FOR_QR)
    allowed = max(_CHEAP_QR_FLOPS, steps * step)
    return _qr_flops(workspace) <= allowed


def _scaling_flops(workspace: Workspace) -> int:
    return sum(2 * stack.algebra.product_flops(stack.shape) for stack in workspace.layout.stacks)


def _qr_flops(workspace: Workspace) -> int:
    m = len(workspace.dependence.kept)
    return 2 * m * m * _triangle_entries(workspace) + m * _scaling_flops(workspace)


def _scaled_constraints(workspace: Workspace, scaling: Scaling) -> Array:
    """Return the rows svec(GᵀA_iG), whose Gram matrix is M."""
    A, stacks = workspace.independent_A, workspace.layout.stacks
    scaled = np.empty((A.shape[0], _triangle_entries(workspace)))
    for rows in chunks(A.shape[0], 4 * SCRATCH // A.shape[1]):
        dense = A[rows].toarray()
        parts = [
            stack.algebra.scaled_rows(G, stack.of(dense))
            for stack, G in zip(stacks, scaling.G, strict=True)
        ]
        np.concatenate(parts, axis=1, out=scaled[rows])
    return scaled
