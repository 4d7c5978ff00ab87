"""The choice whether a conic program becomes (P) or (D).

The sizes give a first guess. But an elimination can fill the data, and the larger M can have the
cheaper factor. So where the guess turns out costly, the other side is converted too.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, Layout, lies_in, schur_sparsity, total_length
from solver_core.errors import InputError
from solver_core.linalg import (
    Matrix,
    Watch,
    dense_cost,
    least_sparse_cost,
    matrices,
    sparse_ordering,
)
from solver_core.problem.conic.program import Program, Side, StandardData

# These are rough nanoseconds, of which only the ratios matter.
_STEPS, _PER_ENTRY_OF_A_STEP = 30, 100.0  # of a solve
_PER_CONVERSION, _PER_ENTRY_OF_A_CONVERSION = 1e7, 3000.0
_PER_ROUND, _PER_ENTRY_OF_A_ROUND = 4e6, 300.0  # of elimination
_HOPELESS_ENTRIES = 1e8  # of a sparse factor, which then counts as a dense one
_MOST_FILL = 100  # entries of M for each one of the data, up to which its factor is counted
_FREE_ROUNDS = 4  # so that a small problem goes by m alone
_FIRST_ALLOWANCE, _GROWTH = 10, 4  # of an elimination, in conversions; and on each further attempt


class TooMuchFill(Exception):
    """An elimination has cost more than it was allowed."""


def constraint_counts(variable_cones: list[Cone], row_cones: list[Cone]) -> dict[Side, int]:
    """Return the m that each side has if the eliminated equations are independent."""
    cones = variable_cones + row_cones
    free = sum(cone.size for cone in cones if cone.kind is ConeKind.FREE)
    zero = sum(cone.size for cone in cones if cone.kind is ConeKind.ZERO)
    return {
        "primal": total_length(row_cones) - free,
        "dual": total_length(variable_cones) - zero,
    }


def on_cheaper_side(
    program: Program, convert: Callable[[Side, Watch], StandardData], check_fill: Watch
) -> StandardData:
    """Convert to the side that is cheaper to solve. The sides take turns at longer eliminations."""
    if program.side is not None:
        return convert(program.side, check_fill)
    conversion = _PER_CONVERSION + _PER_ENTRY_OF_A_CONVERSION * (
        matrices.row_lengths(program.G).sum() + sum(program.G.shape)
    )
    guesses = _guesses(program)
    # A side is tried only if it might halve the cost.
    thresholds = {side: 2 * (conversion + least) for side, (_, least) in guesses.items()}
    first = next(iter(guesses))
    if all(guesses[first][0] <= thresholds[side] for side in guesses if side != first):
        return convert(first, check_fill)

    turns = [(side, _FIRST_ALLOWANCE * conversion) for side in guesses]
    best, best_cost = None, math.inf
    for side, allowance in turns:
        if best_cost <= thresholds[side]:
            continue
        try:
            data = convert(side, _within(min(allowance, best_cost), check_fill))
        except TooMuchFill:
            if allowance < best_cost:
                turns.append((side, _GROWTH * allowance))
        except InputError:
            if best is None and side == turns[-1][0] and allowance == turns[-1][1]:
                raise
        else:
            if (cost := _solving_cost(data)) < best_cost:
                best, best_cost = data, cost
    assert best is not None
    return best


def _guesses(program: Program) -> dict[Side, tuple[float, float]]:
    """Return each side's cost with a dense M, and its least cost. The likelier side comes first."""
    counts = constraint_counts(program.variable_cones, program.row_cones)
    eliminated: dict[Side, Matrix] = {
        "primal": program.G[:, lies_in(program.variable_cones, ConeKind.FREE)],
        "dual": matrices.transposed(program.G[lies_in(program.row_cones, ConeKind.ZERO)]),
    }
    costs, entries = {}, float(matrices.row_lengths(program.G).sum())
    for side, count in counts.items():
        m, rounds = max(0, count), _rounds(eliminated[side])
        each = _PER_ROUND + _PER_ENTRY_OF_A_ROUND * m * rounds
        eliminating, dense = max(0, rounds - _FREE_ROUNDS) * each, dense_cost(m)
        least = min(dense, least_sparse_cost(m, m + 2 * entries))
        costs[side] = eliminating + _STEPS * dense, eliminating + _STEPS * least
    return dict(sorted(costs.items(), key=lambda item: (item[1][0], counts[item[0]])))


def _within(allowance: float, check_fill: Watch) -> Watch:
    def watch(entries: float) -> None:
        nonlocal allowance
        if (allowance := allowance - _PER_ROUND - _PER_ENTRY_OF_A_ROUND * entries) < 0:
            raise TooMuchFill
        check_fill(entries)

    return watch


def _solving_cost(data: StandardData) -> float:
    """Estimate the part of a solve that differs between the sides, from M's real pattern."""
    (numbers, i, j, _), m = data.entries, len(data.b)
    layout = Layout(data.blocks, i, j)
    places = np.tile(numbers, 2), np.append(layout.positions(i, j), layout.positions(j, i))
    A = sp.csr_array((np.ones(2 * len(i), bool), places), shape=(m + 1, layout.length))[1:]
    factoring = dense_cost(m)
    sparsity = schur_sparsity(A, layout)
    if sparsity and sparsity.entries > _MOST_FILL * (len(i) + m):  # too many even to list
        factoring = sparsity.least_cost
    elif sparsity:
        ordering = sparse_ordering(sparsity.pattern(), sparsity.update_cost, _HOPELESS_ENTRIES)
        factoring = ordering.cost + sparsity.update_cost if ordering else factoring
    return _STEPS * (factoring + _PER_ENTRY_OF_A_STEP * len(i))


def _rounds(F: Matrix) -> int:
    """Estimate the rounds that eliminating the columns of F takes.

    A round removes one column of each pivot row. A column with a row to itself goes at once.
    """
    rows, columns, _ = matrices.nonzeros(F)
    is_alone = np.zeros(F.shape[1], bool)
    is_alone[columns[matrices.row_lengths(F)[rows] == 1]] = True
    rows, columns = rows[~is_alone[columns]], columns[~is_alone[columns]]
    shortest = np.full(F.shape[1], F.shape[1] + 1)
    np.minimum.at(shortest, columns, np.bincount(rows)[rows])
    return int(shortest[shortest <= F.shape[1]].max(initial=0))
