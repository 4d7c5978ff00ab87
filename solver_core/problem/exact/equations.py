"""The correction with which a point meets a program's equations exactly."""

import numpy as np

from solver_core.linalg import Array, ExactSolver, RationalMatrix, Rationals, rationals
from solver_core.problem.exact.cone_program import ConeProgram


class ExactEquations:
    """The correction changes as few variables as there are independent equations.

    It prefers those with large `units`. This may raise `TooLargeToSolveExactly`.
    """

    def __init__(self, program: ConeProgram, units: Array) -> None:
        cones = program.variable_cones
        self._equations = program.exact.matrix.select_rows(
            np.flatnonzero(program.row_cones.is_zero)
        )
        self._movable = np.flatnonzero(~cones.is_zero)
        self._mirror = np.append(cones.mirror(), len(program.c))
        self._is_zero = np.append(cones.is_zero, False)
        self._solver = ExactSolver(
            self._equations.select_columns(self._movable), units[self._movable]
        )

    def corrected(self, columns: RationalMatrix) -> RationalMatrix:
        """Correct each column, which is (u, 1) for a point and (u, 0) for a direction."""
        columns = columns.select_entries(~self._is_zero[columns.rows])
        change = self._solver.solve(self._equations @ columns)
        rows = self._movable[change.rows]
        columns -= RationalMatrix(rows, change.columns, change.values, columns.shape)
        return (columns + columns.select_rows(self._mirror)).scaled(0.5)

    def solution_near(self, u: Rationals) -> Rationals | None:
        """Return a point that meets every equation, or None if they contradict each other."""
        point = self.corrected(RationalMatrix.column(np.append(u, rationals([1]))))
        return None if len((self._equations @ point).values) else point.dense()[:-1, 0]
