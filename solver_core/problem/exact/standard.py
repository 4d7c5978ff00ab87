"""The model of a problem that the user wrote in standard form, as (P) or as (D)."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from solver_core.cones import ConeProduct
from solver_core.linalg import Array, Rationals
from solver_core.problem import OwnValues, Point, Problem
from solver_core.problem.conic import Literals
from solver_core.problem.exact.cone_program import ConeProgram
from solver_core.problem.exact.data import ExactData, WrittenEntries
from solver_core.problem.exact.exact_model import (
    ExactForm,
    ExactModel,
    exact_value,
)


class StandardModel(ExactModel):
    """On (P), u is X and w is y. On (D) they are exchanged."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._is_primal = problem.origin.side == "primal"
        self.program = self._primal if self._is_primal else self._primal.dual

    @cached_property
    def _primal(self) -> ConeProgram:
        problem, origin = self.problem, self.problem.origin
        stacks = [
            each.algebra.membership(each.entries, each.shape) for each in problem.layout.stacks
        ]
        program = ConeProgram(
            problem.quick_A,
            -problem.b,
            problem.flat_C,
            origin.constant / origin.sign,
            ConeProduct(stacks, np.zeros(problem.layout.length, bool)),
            ConeProduct([], np.ones(problem.m, bool)),
            ExactData.of(self._written),
            origin.sign,
            origin.is_exact,
        )
        if origin.literals.size == 0:
            return program
        written = self._written()
        return program.with_data(written.matrix_of(written.values))

    def _written(self) -> WrittenEntries:
        problem, origin = self.problem, self.problem.origin
        k = np.array([[origin.constant / origin.sign]])
        blocks = [[problem.flat_A, problem.b[:, None]], [problem.flat_C[None, :], k]]
        data = sp.block_array([list(map(sp.coo_array, row)) for row in blocks], format="coo")
        entries = WrittenEntries.of(data.row, data.col, data.data, data.shape)
        if origin.literals.size:
            literals = self._literals()
            literals = entries.without_dropped_terms(literals) if origin.negligible else literals
            entries = entries.with_literals(literals)
        return entries.negated(
            (entries.columns == problem.layout.length) & (entries.rows < problem.m)
        )

    def _literals(self) -> Literals:
        """Place the literals in [A b; C k], with both of their mirror images."""
        layout, (places, values, texts) = self.problem.layout, self.problem.origin.literals
        off_diagonal = np.flatnonzero(places[:, 1] != places[:, 2])
        matrices, i, j = np.vstack([places, places[off_diagonal][:, [0, 2, 1]]]).T
        chosen = np.append(np.arange(len(values)), off_diagonal)
        rows = np.where(matrices == 0, self.problem.m, matrices - 1)
        columns = np.where(i < 0, layout.length, layout.positions(i, j))
        return Literals(np.column_stack([rows, columns]), values[chosen], texts[chosen])

    def u(self, point: Point) -> Array:
        return point.X if self._is_primal else point.y

    def w(self, point: Point) -> Array:
        return point.y if self._is_primal else point.X

    def point(self, u: Array, w: Array, objective: float, is_ray: bool = False) -> Point:
        problem = self.problem
        X, y = (u, w) if self._is_primal else (w, u)
        S = (0.0 if is_ray else problem.flat_C) - y @ problem.flat_A
        return Point(problem, X, y, S, is_ray, None if is_ray else OwnValues(u, w, objective))

    def exact_form(self) -> ExactForm:
        data, m = self._primal.exact.matrix, self.problem.m
        every_entry = np.arange(self.problem.layout.length)
        C = data.select_rows(np.array([m])).dense()[0, :-1]
        b = -data.select_columns(np.array([len(every_entry)])).dense()[:-1, 0]
        return ExactForm(C, data.select_rows(np.arange(m)).select_columns(every_entry), b)

    def exactly(self, X: Rationals, y: Rationals) -> tuple[Rationals, Rationals]:
        return (X, y) if self._is_primal else (y, X)

    def exact_arrays(self, u: Rationals, w: Rationals) -> dict[str, tuple[Rationals, Rationals]]:
        X, y = self.exactly(u, w)
        layout, variables = self.problem.layout, self.problem.origin.variables
        return {array.name: exact_value(array, layout, X, y) for array in variables}

    def owner(self, coordinate: int) -> int:
        return coordinate
