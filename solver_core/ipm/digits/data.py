"""The exact data of a problem, as decimals that are longer than any iterate needs."""

from decimal import Decimal

import numpy as np

from solver_core.linalg import Decimals, ExactSolver, Indices, as_decimals, with_digits
from solver_core.problem.exact import ExactModel

EXACT = 2000  # decimal digits that hold any sum of a few products of doubles


class DecimalData:
    """The methods round as the current decimal context says."""

    def __init__(self, model: ExactModel, kept: Indices) -> None:
        """`kept` are the constraints that doubles can tell apart. Exact data may show more."""
        self.model, self.problem = model, model.problem
        C, A, b = model.exact_form()
        self.rows, self.columns = A.rows, A.columns
        self.independent_rows = kept
        if len(kept) < len(b) and not model.program.exact.long_sizes.nnz:
            rows = ExactSolver(A, np.ones(len(C))).independent_rows
            self.independent_rows = rows if len(rows) > len(kept) else kept
        self.is_nearly_dependent = len(self.independent_rows) > len(kept)
        with with_digits(EXACT):
            self.C, self.values, self.b = map(as_decimals, (C, A.values, b))

    def apply(self, X: Decimals) -> Decimals:
        image = np.full(self.problem.m, Decimal(0))
        np.add.at(image, self.rows, self.values * X[self.columns])
        return image

    def adjoint(self, y: Decimals) -> Decimals:
        image = np.full(len(self.C), Decimal(0))
        np.add.at(image, self.columns, self.values * y[self.rows])
        return image

    def columns_of(self, rows: Indices) -> Decimals:
        """Return these of the A_i, and then C, as the columns of a dense matrix."""
        matrices = np.full((len(self.C), self.problem.m + 1), Decimal(0))
        matrices[self.columns, self.rows], matrices[:, -1] = self.values, self.C
        return matrices[:, np.append(rows, -1)]

    def start_residuals(self, zeta: float) -> tuple[Decimals, Decimals]:
        """Return r_p and R_d at X = S = ζI and y = 0."""
        start = np.full(len(self.C), Decimal(0))
        start[self.problem.layout.diagonal] = Decimal(repr(zeta))
        with with_digits(EXACT):
            return self.b - self.apply(start), self.C - start
