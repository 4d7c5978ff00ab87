"""Equations that are only rounding, in a problem that was given in standard form."""

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, block_starts
from solver_core.conic import SUSPECT, Side, lost_rows, suspects
from solver_core.problem.entries import Entries


def without_rounding(
    block_sizes: list[int], entries: Entries, b: Array, side: Side
) -> tuple[Entries, list[str]]:
    """The entries less those of such equations, and their names. All sizes stay as they are."""
    if np.abs(entries.values).min(initial=1.0) > SUSPECT:
        return entries, []
    in_A = entries.select(np.argsort(entries.matrices, kind="stable"))
    in_A = in_A.select(in_A.matrices > 0)
    lost = _lost(in_A.matrices - 1, in_A.values, b, in_A.rows, in_A.columns)
    names = [f"{'A' if side == 'primal' else 'x'}{row + 1}" for row in lost]
    entries = entries.select(~np.isin(entries.matrices, lost + 1))
    if side == "dual" and len(paired := _lost_pairs(block_sizes, entries)):
        starts = block_starts(block_sizes)
        blocks = np.searchsorted(starts, paired, side="right")
        for block, row in zip(blocks, paired - starts[blocks - 1] + 1, strict=True):
            names.append(f"block {block}" + f", row {row}" * (block_sizes[block - 1] < 0))
        # 1 ≥ 0 takes their place, since 0 ≥ 0 would leave no interior.
        kept = entries.select(~np.isin(entries.rows, paired))
        entries = Entries.join([kept, Entries.of(0, paired, paired, 1.0)])
    return entries, names


def _lost(rows: Indices, values: Array, b: Array, *variables: Indices) -> Indices:
    """Among equations whose coefficients are listed in the order of their rows."""
    starts = np.searchsorted(rows, np.arange(len(b) + 1))
    A = sp.csr_array((values, np.arange(len(values)), starts), (len(b), max(len(values), 1)))
    if not (is_suspect := suspects(A, b)).any():
        return np.zeros(0, np.intp)
    return np.flatnonzero(lost_rows(A, is_suspect, ~is_suspect, *variables))


def _lost_pairs(block_sizes: list[int], entries: Entries) -> Indices:
    """The indices of such equations in y, which (D) can only write as two opposite rows."""
    sizes = np.array(block_sizes)
    is_scalar = np.repeat(sizes <= 1, np.abs(sizes))
    in_C = entries.select(entries.matrices == 0)
    has_constant = np.where(is_scalar, 0.0, 1.0)
    has_constant[in_C.rows] = 1
    in_A = entries.select(np.lexsort((entries.matrices, entries.rows)))
    in_A = in_A.select((in_A.matrices > 0) & (in_A.values != 0))
    lost = _lost(in_A.rows, in_A.values, has_constant, in_A.matrices)

    def terms(index: int, sign: float) -> tuple[bytes, bytes]:
        row = slice(*np.searchsorted(in_A.rows, [index, index + 1]))
        return in_A.matrices[row].tobytes(), (sign * in_A.values[row]).tobytes()

    opposites = {terms(index, -1.0) for index in lost}
    return np.array([index for index in lost if terms(index, 1.0) in opposites], np.intp)
