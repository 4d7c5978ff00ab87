"""Equations that are only rounding, such as the imaginary part of a trace that is real.

A solver takes 6e-17·x₁ = 2e-17·x₂ at full strength, and that changes the optimum. An equation is
negligible if its right-hand side is 0, and each coefficient is negligible beside those that the
other constraints have for the same variable. One that is only small, or among others as small, is
kept. Only the solver's data loses such an equation: the model keeps its terms as literals.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from solver_core.cones import ConeKind, block_starts, lies_in
from solver_core.linalg import NEGLIGIBLE, Array, Indices, Mask, Sparse, row_maxima
from solver_core.linalg.decimals import is_computed
from solver_core.problem.conic import NO_LITERALS, Literals, Program, Side, has_root_two
from solver_core.problem.entries import Entries

_LARGEST = 1e-12  # no larger coefficient is negligible beside other constraints
_LARGEST_IMAGINARY = 1e-4  # nor beside its own real part


def drop_from_program(program: Program) -> tuple[Program, list[str]]:
    """Put 0 = 0 in place of the negligible equations, and name their constraints."""
    G, constraints, rows = program.G, program.constraints, slice(len(program.c), None)
    owners, sizes = constraints.owners[rows], row_maxima(G)
    is_equation = lies_in(program.row_cones, ConeKind.ZERO)
    is_tiny = is_equation & _is_tiny(sizes, program.h)
    is_reference = is_equation & ~is_tiny & (sizes > 0)
    if not is_reference.any():
        is_reference = ~np.append(constraints.is_domain, True)[owners]
    is_dropped = _is_negligible(G, is_tiny, is_reference & ~is_tiny, G.indices)

    # An imaginary part is negligible beside its own real part, also where that is large.
    if program.real_parts is not None:
        most = np.zeros(len(sizes))
        most[: len(program.real_parts)] = NEGLIGIBLE * sizes[program.real_parts]
        is_dropped |= _is_tiny(sizes, program.h, np.minimum(most, _LARGEST_IMAGINARY))
        program = program._replace(real_parts=None)
    if not is_dropped.any():
        return program, []
    literals = program.literals.completed_by(_terms_of_rows(program, np.flatnonzero(is_dropped)))
    G = sp.diags_array(1.0 * ~is_dropped, format="csr") @ G
    names = list(constraints.names.select(np.unique(owners[is_dropped])))
    return program._replace(G=G, literals=literals), names


def _terms_of_rows(program: Program, rows: Indices) -> Literals:
    """List the coefficients of some equations, without the √2 that a triangle gives them."""
    terms = program.G[rows].tocoo()
    terms.sum_duplicates()
    values = terms.data if terms.data.imag.any() else terms.data.real
    for index in np.flatnonzero(has_root_two(program.variable_cones)[terms.col]):
        quotient = values[index] / math.sqrt(2)
        short = float(f"{quotient.real:.15g}")
        values[index] = short if short * math.sqrt(2) == values[index] else quotient
    return Literals.of_doubles((rows[terms.row], terms.col), values)


def drop_from_entries(
    block_sizes: Sequence[int], entries: Entries, b: Array, side: Side
) -> tuple[Entries, Literals, list[str]]:
    """Remove the entries of the negligible equations. All sizes stay the same.

    Return the new entries, the old numbers at each place that changed, and the equations' names.
    """
    if np.abs(entries.values).min(initial=1.0) > _LARGEST:
        return entries, NO_LITERALS, []
    in_A = entries.select(np.argsort(entries.matrices, kind="stable"))
    in_A = in_A.select(in_A.matrices > 0)
    dropped = _negligible_rows(in_A.matrices - 1, in_A.values, b, in_A.rows, in_A.columns)
    if side == "dual":
        # Here a matrix belongs to a variable, which may be meant to have tiny units.
        tiny = in_A.select(np.isin(in_A.matrices, dropped + 1))
        dropped = np.unique(tiny.matrices[is_computed(tiny.values)]) - 1
    names = [f"{'A' if side == 'primal' else 'x'}{row + 1}" for row in dropped]
    is_dropped = np.isin(entries.matrices, dropped + 1)
    old = [entries.select(is_dropped)]
    entries = entries.select(~is_dropped)
    if side == "dual" and len(paired := _negligible_pairs(block_sizes, entries)):
        starts = block_starts(block_sizes)
        blocks = np.searchsorted(starts, paired, side="right")
        for block, row in zip(blocks, paired - starts[blocks - 1] + 1, strict=True):
            names.append(f"block {block}" + f", row {row}" * (block_sizes[block - 1] < 0))
        # 1 ≥ 0 takes their place, since 0 ≥ 0 would leave no interior.
        is_paired = np.isin(entries.rows, paired)
        old += [entries.select(is_paired), Entries.of(0, paired, paired, 0.0)]
        entries = Entries.join([entries.select(~is_paired), Entries.of(0, paired, paired, 1.0)])
    return entries, _as_literals(Entries.join(old)), names


def _as_literals(entries: Entries) -> Literals:
    """List each place once and in the upper triangle, since repeated entries add up."""
    matrices, rows, columns, values = entries
    upper = matrices, np.minimum(rows, columns), np.maximum(rows, columns)
    places, which = np.unique(upper, axis=1, return_inverse=True)
    return Literals.of_doubles(list(places), np.bincount(which.ravel(), values).astype(float))


def dropping_warning(names: Sequence[str]) -> str:
    listed = ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
    return (
        f"An equation was dropped from {listed}, because it is only a rounding error. Its "
        f"right-hand side is 0, and its coefficients are at most {NEGLIGIBLE:g} times those of "
        "the others. If it is intended, scale it up."
    )


def _is_tiny(sizes: Array, rhs: Array, most: Array | float = _LARGEST) -> Mask:
    return (sizes > 0) & (sizes <= most) & (rhs == 0)


def _is_negligible(A: Sparse, is_tiny: Mask, is_reference: Mask, *variables: Indices) -> Mask:
    """Mark the tiny rows of A that are negligible beside the reference rows.

    `variables` holds the variable of each stored entry of A, or its row and column in a matrix.
    """
    if not is_tiny.any():
        return is_tiny
    row, sizes = np.repeat(np.arange(A.shape[0]), np.diff(A.indptr)), np.abs(A.data)
    usual = np.zeros(max(int(index.max()) for index in variables) + 1)
    for index in variables:
        np.maximum.at(usual, index, sizes * is_reference[row])
    usual[usual == 0] = usual.max()
    beside = np.prod([usual[index] ** (1 / len(variables)) for index in variables], axis=0)
    return is_tiny & (np.bincount(row, sizes > NEGLIGIBLE * beside, A.shape[0]) == 0)


def _negligible_rows(rows: Indices, values: Array, rhs: Array, *variables: Indices) -> Indices:
    """Find the negligible equations, from coefficients that are sorted by their rows."""
    starts = np.searchsorted(rows, np.arange(len(rhs) + 1))
    A = sp.csr_array((values, np.arange(len(values)), starts), (len(rhs), max(len(values), 1)))
    is_tiny = _is_tiny(row_maxima(A), rhs)
    return np.flatnonzero(_is_negligible(A, is_tiny, ~is_tiny, *variables))


def _negligible_pairs(block_sizes: Sequence[int], entries: Entries) -> Indices:
    """Find the negligible equations in y, each of which (D) writes as two opposite rows."""
    sizes = np.array(block_sizes)
    has_constant = np.repeat(1.0 * (sizes > 1), np.abs(sizes))  # so that no matrix is dropped
    has_constant[entries.rows[entries.matrices == 0]] = 1
    in_A = entries.select(np.lexsort((entries.matrices, entries.rows)))
    in_A = in_A.select(in_A.matrices > 0)
    found = _negligible_rows(in_A.rows, in_A.values, has_constant, in_A.matrices)

    def terms(index: int, sign: float) -> tuple[bytes, bytes]:
        row = slice(*np.searchsorted(in_A.rows, [index, index + 1]))
        return in_A.matrices[row].tobytes(), (sign * in_A.values[row]).tobytes()

    opposites = {terms(index, -1.0) for index in found}
    return np.array([index for index in found if terms(index, 1.0) in opposites], np.intp)
