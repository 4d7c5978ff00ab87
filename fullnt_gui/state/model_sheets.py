"""The user's constraints and variables as tables. All of it is slow: call it in a job."""

import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from fullnt_gui.state.sheet import AS_WRITTEN, Column, Sheet
from fullnt_gui.state.standpoint import Standpoint
from solver_core.algebra import Array, Mask
from solver_core.model import Cut, Model

_NORM = "‖{}‖"
_OF_MANY = "Of a vector or a matrix, the norm."
_SECONDS_OF_SPELLING = 0.2  # at a time: CVXPY is slow to print thousands of constraints


class ModelSheets:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._texts: list[str] = []
        self._written = Column("", "", np.zeros(0))

    @property
    def is_complete(self) -> bool:
        """Otherwise `constraints` has more to say when it is asked again."""
        return len(self._texts) == len(self.model.constraints.names)

    def constraints(self, at: Standpoint) -> Sheet:
        table, reading = self.model.constraints, self.model.read(*at.point[1:4])
        is_many = table.sizes > 1
        name, *fixed = self._fixed_of_constraints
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
                "The least slack, or the least eigenvalue of a matrix. Below 0 it is violated.",
                reading.slacks,
                digits=3,
                qualifier=(table.has_bounded_slack, "≥ {}"),
            ),
            Column(
                "rank",
                "How many eigenvalues exceed a millionth of the largest, or of 1.",
                reading.ranks,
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
            values = self.model.multipliers(*at.certificate[1:])
        columns.append(_summary(title, meaning, values, is_many))
        # One with no rows of its own only spells out a function, such as the objective's norm.
        return Sheet.of(columns, (table.sizes > 0) | ~table.is_domain, table.is_domain)

    @cached_property
    def _fixed_of_constraints(self) -> list[Column]:
        table = self.model.constraints
        stems = [stem.replace("in a second-order cone", "∈ SOC") for stem in table.relations.stems]
        senses = replace(table.relations, stems=stems)
        sizes = np.where(table.sizes.max(initial=0) > 1, table.sizes, np.nan)
        differs = np.isnan(table.shared_rhs)
        rhs = np.where(differs, table.rhs, table.shared_rhs)
        meaning = "Its constant term, or the one that all its rows share."
        return [
            Column.of_names("constraint", "Grey ones are the domains of variables.", table.names),
            Column("size", "The rows of a vector, or the order of a matrix.", sizes, digits=9),
            Column.of_names("sense", "⪰ is semidefinite, and SOC a second-order cone.", senses),
            _summary("right side", meaning, rhs, (table.sizes > 1) & differs),
        ]

    def _as_written(self) -> Column:
        count, deadline = len(self.model.constraints.names), time.monotonic() + _SECONDS_OF_SPELLING
        if not self.is_complete:
            texts = list(self._texts)
            while len(texts) < count and (not texts or time.monotonic() < deadline):
                texts.append(self.model.text(len(texts)))
            padded = texts + [""] * (count - len(texts))
            self._written = Column.of_texts(AS_WRITTEN, "As CVXPY prints it.", padded)
            self._texts = texts
        return self._written

    def variables(self, at: Standpoint) -> Sheet:
        model, (names, shapes) = self.model, self._fixed_of_variables
        is_many = ~np.isnan(shapes.values)
        values = model.variable_summaries(at.point.X, at.point.y)
        columns = [names, shapes, _summary("value", "At the cursor.", values, is_many)]
        if at.ray is not None:
            values = model.variable_summaries(at.ray.X, at.ray.y, is_ray=True)
            meaning = "In this direction the objective improves without end."
            columns.append(_summary("ray", meaning, values, is_many))
        return Sheet.of(columns, np.ones(len(values), bool), np.zeros(len(values), bool))

    @cached_property
    def _fixed_of_variables(self) -> tuple[Column, Column]:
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
