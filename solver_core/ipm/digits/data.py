"""The problem's data as decimals: each is the shortest that rounds to its double."""

from contextlib import AbstractContextManager
from decimal import Context, Decimal, localcontext

import numpy as np

from solver_core.ipm.digits.extended import Decimals, as_decimals
from solver_core.problem import Problem

EXACT = 2000  # decimal digits that hold any sum of a few products of doubles


def with_digits(count: int) -> AbstractContextManager[Context]:
    """Compute with decimals of so many digits, whatever the caller's own context is."""
    return localcontext(Context(prec=count))


class DecimalData:
    """The methods round as the current decimal context says."""

    def __init__(self, problem: Problem) -> None:
        self.problem, A = problem, problem.flat_A.tocoo()
        self.C, self.b = as_decimals(problem.flat_C), as_decimals(problem.b)
        self._rows, self._columns, self._values = A.row, A.col, as_decimals(A.data)

    def apply(self, X: Decimals) -> Decimals:
        image = np.full(self.problem.m, Decimal(0))
        np.add.at(image, self._rows, self._values * X[self._columns])
        return image

    def adjoint(self, y: Decimals) -> Decimals:
        image = np.full(len(self.C), Decimal(0))
        np.add.at(image, self._columns, self._values * y[self._rows])
        return image

    def start_residuals(self, zeta: float) -> tuple[Decimals, Decimals]:
        """Return r_p and R_d at X = S = ζI and y = 0."""
        start = as_decimals(self.problem.layout.diagonal_matrix(zeta))
        with with_digits(EXACT):
            return self.b - self.apply(start), self.C - start
