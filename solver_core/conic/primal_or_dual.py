"""The choice whether a conic program becomes (P) or (D)."""

import numpy as np

from solver_core.algebra import Sparse
from solver_core.conic.cones import Cone, ConeKind, lies_in, total_length
from solver_core.conic.program import Program, Side

# These are rough nanoseconds, of which only the ratios matter.
_PER_CUBE_OF_M, _PER_SQUARE_OF_M = 0.2, 200.0  # over a whole solve
_PER_ROUND, _PER_ENTRY_OF_A_ROUND = 4e6, 300.0  # of elimination
_FREE_ROUNDS = 4  # so that a small problem goes by m alone


def constraint_counts(variable_cones: list[Cone], row_cones: list[Cone]) -> dict[Side, int]:
    """The m that each side has if the eliminated equations are independent."""
    cones = variable_cones + row_cones
    free = sum(cone.size for cone in cones if cone.kind is ConeKind.FREE)
    zero = sum(cone.size for cone in cones if cone.kind is ConeKind.ZERO)
    return {
        "primal": total_length(row_cones) - free,
        "dual": total_length(variable_cones) - zero,
    }


def cheaper_side(program: Program) -> Side:
    """Return the side with the smaller m, unless the elimination that it needs takes too long."""
    counts = constraint_counts(program.variable_cones, program.row_cones)
    eliminated: dict[Side, Sparse] = {
        "primal": program.G[:, lies_in(program.variable_cones, ConeKind.FREE)],
        "dual": program.G[lies_in(program.row_cones, ConeKind.ZERO)].T.tocsr(),
    }

    def cost(side: Side) -> float:
        m, rounds = max(0, counts[side]), _rounds(eliminated[side])
        solving = m * m * (_PER_SQUARE_OF_M + _PER_CUBE_OF_M * m)
        return solving + max(0, rounds - _FREE_ROUNDS) * (
            _PER_ROUND + _PER_ENTRY_OF_A_ROUND * m * rounds
        )

    return min(counts, key=lambda side: (cost(side), counts[side]))


def _rounds(F: Sparse) -> int:
    """Estimate the rounds that eliminating the columns of F takes.

    A round removes one column of each pivot row. A column with a row to itself goes at once.
    """
    lengths = np.diff(F.indptr)
    is_alone = np.zeros(F.shape[1], bool)
    is_alone[F.indices[F.indptr[:-1][lengths == 1]]] = True
    rest = F[:, ~is_alone].tocoo()
    shortest = np.full(rest.shape[1], rest.shape[1] + 1)
    np.minimum.at(shortest, rest.col, np.bincount(rest.row)[rest.row])
    return int(shortest[shortest <= rest.shape[1]].max(initial=0))
