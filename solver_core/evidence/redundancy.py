"""Equations that follow from the others: exactly, or within the doubt of computed data."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from solver_core.evidence.equations import ScaledEquations
from solver_core.linalg import (
    ROUNDOFF,
    Indices,
    Mask,
    RationalMatrix,
    Sparse,
    find_dependence,
    largest_entry,
    least_eigenvalue_of_gram,
    matrices,
    row_norms,
    simplest_fractions,
)
from solver_core.problem.exact import ConeProgram

_DOUBT = 16 * ROUNDOFF  # of the long decimals in a combination of rows
_SAME_DIRECTION = 1e-13  # of two unit rows, which are then tried as repeats
_LARGEST_DENOMINATOR = 10_000
_MOST_COMBINED_ENTRIES = 2e7  # the dependent rows, times the entries of the others
_MOST_EXACT_TERMS = 1e6


class IndependentEquations:
    """A largest set of a program's equations that doubles can tell apart, in fixed units."""

    def __init__(self, program: ConeProgram) -> None:
        self._program = program
        # An equation 0 = 0 says nothing.
        is_used = program.G_sizes @ ~program.variable_cones.is_zero + np.abs(program.h) > 0
        self._is_equation = is_equation = program.row_cones.is_zero & is_used
        units = (
            program.balanced_units(is_equation) if is_equation.any() else np.ones(len(program.c))
        )
        self.is_kept: Mask = is_equation
        self.scaled = self._all = ScaledEquations(program, is_equation, units)
        if self._all.sigma > 0:
            return
        self._rows = matrices.sparse(self._all.core_matrix)
        self._norms = row_norms(self._rows)
        self._originals = self._first_of_each_direction()
        self._keep(
            np.flatnonzero((self._originals == np.arange(len(self._norms))) & (self._norms > 0))
        )
        if self.scaled.sigma == 0 and np.isfinite(self._norms).all():
            rows = np.flatnonzero(self.is_kept[self._all.core])
            found = find_dependence(self._rows[rows], np.zeros(len(rows)), self._norms[rows])
            self._keep(rows[found.kept])

    def _keep(self, rows_of_core: Indices) -> None:
        self.is_kept = self._is_equation.copy()
        self.is_kept[np.delete(self._all.core, rows_of_core)] = False
        self.scaled = ScaledEquations(self._program, self.is_kept, self._all.units)

    def _first_of_each_direction(self) -> Indices:
        """Return for each row of the core the first that it seems to be a multiple of."""
        probe = np.random.default_rng(0).uniform(1, 2, self._rows.shape[1])
        keys = np.abs(self._rows @ probe) / np.where(self._norms > 0, self._norms, 1)
        order = np.argsort(keys, kind="stable")
        begins = np.diff(keys[order], prepend=-1) > _SAME_DIRECTION
        firsts = np.minimum.reduceat(order, np.flatnonzero(begins))
        return firsts[np.cumsum(begins) - 1][np.argsort(order)]

    @cached_property
    def imply_the_others(self) -> bool:
        """Whether each solution of the kept equations solves them all."""
        program, dropped = self._program, np.flatnonzero(self._is_equation & ~self.is_kept)
        if len(dropped) == 0:
            return True
        if self.scaled.sigma == 0 or (combinations := self._combinations(dropped)) is None:
            return False
        in_G, in_h = np.ones((2, len(dropped)), bool)  # where something is left of a combination
        if not program.is_text and program.exact.long_sizes.nnz:
            in_G, in_h = self._left_beyond_doubt(combinations)
        if len(unsettled := np.flatnonzero(in_G | in_h)) == 0:
            return True
        left = self._left_exactly(combinations[unsettled])
        if left is None:
            return False
        rows = unsettled[left.rows]
        return not np.where(left.columns == len(program.c), in_h[rows], in_G[rows]).any()

    def _combinations(self, dropped: Indices) -> Sparse | None:
        """Return for each dropped row the weights, with −1 for itself, that nearly cancel it."""
        core, scales = self._all.core, self._all.row_scales
        own = np.searchsorted(core, dropped)
        originals, is_empty = self._originals[own], self._norms[own] == 0
        is_repeat = self.is_kept[core[originals]] & ~is_empty
        products = (self._rows[own] * self._rows[originals]).sum(axis=1)
        factors = products[is_repeat] / self._norms[originals[is_repeat]] ** 2
        parts = [
            (np.arange(len(dropped)), dropped, -np.ones(len(dropped))),
            (np.flatnonzero(is_repeat), core[originals[is_repeat]], factors),
        ]
        if len(others := np.flatnonzero(~is_repeat & ~is_empty)):
            if len(others) * self._rows.nnz > _MOST_COMBINED_ENTRIES:
                return None
            kept = np.flatnonzero(self.is_kept[core])
            found = _weights(self._rows[kept], self._rows[own[others]])
            parts.append((others[found.row], core[kept[found.col]], found.data))
        numbers, sources, weights = map(np.concatenate, zip(*parts, strict=True))
        weights = weights * scales[sources] / scales[dropped[numbers]]
        return sp.csr_array((weights, (numbers, sources)), (len(dropped), len(scales)))

    def _left_beyond_doubt(self, combinations: Sparse) -> tuple[Mask, Mask]:
        """Mark those that leave more of G, and of h, than a few ulps of their long decimals."""
        program, scaled = self._program, self.scaled
        units = sp.diags_array(scaled.units * ~program.variable_cones.is_zero)
        to_unit = sp.diags_array(1 / (abs(combinations) @ (1 / scaled.row_scales)))
        combinations = sp.csr_array(to_unit @ combinations)
        doubts = _DOUBT * abs(combinations) @ program.exact.long_sizes[:-1]
        left = row_norms(combinations @ matrices.sparse(program.G) @ units)
        allowed = row_norms(doubts[:, :-1] @ units)
        u = scaled.projected(np.zeros(len(program.c)))
        missed = np.abs(combinations @ (program.G @ u + program.h))
        is_met = missed <= abs(combinations) @ (_DOUBT * program.terms(u) + program.h_doubt)
        return ~(left < allowed), ~(is_met & (doubts.sum(axis=1) > 0))

    def _left_exactly(self, combinations: Sparse) -> RationalMatrix | None:
        """Return what the combinations leave of [G h], with their weights as simple fractions."""
        program, listed = self._program, combinations.tocoo()
        lengths = np.bincount(program.entries[0], minlength=len(program.h))
        is_used = np.abs(listed.data) > 0.5 / _LARGEST_DENOMINATOR
        rows, columns = listed.row[is_used], listed.col[is_used]
        if lengths[columns].sum() > _MOST_EXACT_TERMS:
            return None
        fractions = simplest_fractions(listed.data[is_used], _LARGEST_DENOMINATOR)
        weights = RationalMatrix.of(rows, columns, fractions, (listed.shape[0], len(program.h) + 1))
        left = weights @ program.exact.matrix
        return left.select_entries(~np.append(program.variable_cones.is_zero, False)[left.columns])


def _weights(basis: Sparse, rows: Sparse) -> Sparse:
    """Return for each of the rows the combination of the basis that is nearest to it."""
    _, solve = least_eigenvalue_of_gram(basis)
    basis, found = matrices.quick(basis), []
    for number in range(rows.shape[0]):
        row, weights = rows[[number]].toarray().ravel(), np.zeros(basis.shape[0])
        for _ in range(3):  # refinement wins back what the Gram matrix lost
            weights += solve(basis @ (row - weights @ basis))
        weights[np.abs(weights) <= ROUNDOFF * largest_entry(weights)] = 0
        found.append(sp.coo_array(weights[None, :]))
    return sp.vstack(found, format="coo")
