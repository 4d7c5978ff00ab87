"""The point at the cursor, and tables of the user's constraints and variables there."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fullnt_gui.state.sheet import Column, Sheet
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text import outcome
from fullnt_gui.text.notation import number
from solver_core.linalg import Array, Mask
from solver_core.problem import Point
from solver_core.problem.model import Cut, Model
from solver_core.progress import Check

_MET = 1e-6  # a residual
_NORM = "‖{}‖"
_OF_MANY = "For a vector or a matrix, the norm is shown."
_SECONDS_OF_PRINTING = 0.2  # at a time, since CVXPY is slow to print thousands of constraints


class CursorPoint(NamedTuple):
    """The point at which the model is read, with the run's certificate or ray if it ends there."""

    point: Point
    name: str  # such as k = 12
    certificate: Point | None = None  # a proof that the user's constraints cannot hold
    ray: Point | None = None  # a direction in which the user's objective improves without bound

    @classmethod
    def at_iterate(cls, point: Point, k: int) -> "CursorPoint":
        return cls(point, f"k = {k:,}")

    def objective_words(self) -> str:
        if self.certificate or self.ray:
            return f"{'infeasible' if self.certificate else 'no finite optimum'}, {self.name}"
        return f"{number(self.point.objective(), 7)} at {self.name}"


def point_at_cursor(workbench: Workbench) -> Callable[[Check], CursorPoint]:
    """Read the cursor now, and return a function for a job to call, since a replay is slow."""
    run, problem, k = workbench.run, workbench.problem, workbench.cursor
    verdict = workbench.verdict_at_cursor

    def find(check: Check) -> CursorPoint:
        if verdict is not None and not (verdict.is_iterate or verdict.solution.is_ray):
            return CursorPoint(verdict.solution, f"the {outcome.answer_name(verdict)}")
        at_k = CursorPoint.at_iterate(run.iterate_at(k, check).point, k)
        if verdict is None or verdict.infeasible_side is None:
            return at_k
        if verdict.infeasible_side == problem.origin.side:
            return at_k._replace(certificate=verdict.solution)
        return at_k._replace(ray=verdict.solution)

    return find


class ModelSheets:
    """The tables of one model. Making them is slow, so call the methods in a job."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._texts: list[str] = []
        self._written = Column("", "", np.zeros(0))

    @property
    def is_complete(self) -> bool:
        """Whether every constraint's text is printed. Each call of `constraints` prints more."""
        return len(self._texts) == len(self.model.constraints.names)

    def constraints(self, at: CursorPoint) -> Sheet:
        table, reading = self.model.constraints, self.model.read(at.point)
        is_many = table.sizes > 1
        name, *fixed = self._fixed_constraint_columns
        columns = [
            name,
            self._as_written(),
            *fixed,
            Column(
                "residual",
                "By how much it is violated, in its worst row or eigenvalue.",
                reading.residuals + 0.0,
                digits=3,
            ),
            Column(
                "slack",
                "The least slack, or the least eigenvalue of a matrix. Below 0 it is violated. "
                "For a constraint that is not affine, a lower bound is known once it is met.",
                np.where(
                    table.has_bounded_slack & (reading.residuals > _MET), np.nan, reading.slacks
                ),
                digits=3,
                qualifier=(table.has_bounded_slack, "≥ {}"),
            ),
            Column(
                "rank",
                "The number of eigenvalues that are not zero. An eigenvalue below a millionth "
                "of the largest, or of 1, is counted only if its multiplier is negligible.",
                self.model.ranks(at.point),
                digits=9,
            ),
        ]
        if at.certificate is None:
            title, meaning, values = "multiplier", "Its dual value.", reading.multipliers
        else:
            title = "certificate"
            meaning = (
                "Weighted with these multipliers, the constraints add up to a contradiction. "
                "It may use more of them than the conflict, which keeps only those that are needed."
            )
            values = self.model.multipliers(at.certificate)
        columns.append(_summary(title, meaning, values, is_many))
        # A domain without rows of its own only defines a function, such as the objective's norm.
        return Sheet.of(columns, (table.sizes > 0) | ~table.is_domain, table.is_domain)

    @cached_property
    def _fixed_constraint_columns(self) -> list[Column]:
        table = self.model.constraints
        stems = [stem.replace("in a second-order cone", "∈ SOC") for stem in table.relations.stems]
        senses = replace(table.relations, stems=stems)
        sizes = np.where(table.sizes.max(initial=0) > 1, table.sizes, np.nan)
        differs = np.isnan(table.shared_rhs)
        rhs = np.where(differs, table.rhs, table.shared_rhs)
        meaning = "Its constant term, or the one that all its rows share."
        return [
            Column.of_names("constraint", "Grey rows are the domains of variables.", table.names),
            Column("size", "The rows of a vector, or the order of a matrix.", sizes, digits=9),
            Column.of_names("sense", "⪰ is semidefinite, and SOC a second-order cone.", senses),
            _summary("right-hand side", meaning, rhs, (table.sizes > 1) & differs),
        ]

    def _as_written(self) -> Column:
        count, deadline = len(self.model.constraints.names), time.monotonic() + _SECONDS_OF_PRINTING
        if not self.is_complete:
            texts = list(self._texts)
            while len(texts) < count and (not texts or time.monotonic() < deadline):
                text, name = self.model.text(len(texts)), self.model.constraints.names[len(texts)]
                texts.append("" if name.startswith(f"{text} (") else text)  # it says that already
            padded = texts + [""] * (count - len(texts))
            column = Column.of_texts(
                "as written", "The constraint as code. A long array is shown as […].", padded
            )
            self._written = column._replace(describes_row=True)
            self._texts = texts
        return self._written

    def variables(self, at: CursorPoint) -> Sheet:
        model, (names, shapes) = self.model, self._fixed_variable_columns
        is_many = ~np.isnan(shapes.values)
        values = model.variable_summaries(at.point)
        columns = [names, shapes, _summary("value", "At the cursor.", values, is_many)]
        if at.ray is not None:
            values = model.variable_summaries(at.ray)
            meaning = "In this direction the objective improves without bound."
            columns.append(_summary("ray", meaning, values, is_many))
        return Sheet.of(columns, np.ones(len(values), bool), np.zeros(len(values), bool))

    @cached_property
    def _fixed_variable_columns(self) -> tuple[Column, Column]:
        names = self.model.variables
        shapes = [" × ".join(map(str, self.model.variable_shape(i))) for i in range(len(names))]
        return Column.of_names("variable", "", names), Column.of_texts("shape", "", shapes)


def vertex_sheet(X: Array, cut: Cut | None) -> Sheet:
    count = len(X)
    vertices = Column("vertex", "", np.arange(1.0, count + 1))
    other = (
        Column("Xᵢᵢ", "", X.diagonal())
        if cut is None
        else Column("side", "", cut.in_first_set.astype(float))
    )
    return Sheet([vertices, other], np.ones(count, bool), np.zeros(count, bool))


def _summary(title: str, meaning: str, values: Array, is_many: Mask) -> Column:
    return Column(title, f"{meaning} {_OF_MANY}", values, qualifier=(is_many, _NORM))
