"""What the Model tab plots in detail: one constraint, one variable, or the graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Protocol

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.graph_drawing import (
    HYPERPLANES,
    cut_drawing,
    cut_history,
    theta_history,
    vertex_places,
    weights_drawing,
)
from fullnt_gui.plots.history import SampledHistory, sampled_iterations
from fullnt_gui.plots.model_values import constraint_history, value_plot, variable_history
from fullnt_gui.plots.sequence import PlotSequence
from fullnt_gui.state.model_sheets import CursorPoint, vertex_sheet
from fullnt_gui.state.sheet import Sheet
from solver_core.linalg import Array
from solver_core.problem import Graph, Point, Problem
from solver_core.problem.model import Cut, Model, best_cut, cut_bound
from solver_core.progress import Check
from solver_core.record import Run


class Detail(Hashable, Protocol):
    def picture(self, at: CursorPoint) -> Plot | None:
        """Plot the entries at one point, or return None for a single number."""

    def measure(self, point: Point) -> Sequence[float]: ...

    def history(self, run: Run, k: Array, measured: Array) -> Plot: ...


class ConstraintDetail:
    def __init__(self, model: Model, number: int, shows_multiplier: bool) -> None:
        self._model, self._number, self._shows_multiplier = model, number, shows_multiplier
        self._of_the_data: Plot | None = None  # it is the same at every point

    def picture(self, at: CursorPoint) -> Plot | None:
        model, number, first = self._model, self._number, self._model.problem.origin.first_index
        if self._of_the_data is not None:
            return self._of_the_data
        if not self._shows_multiplier or model.constraints.sizes[number] <= 1:
            caption, values, is_data = model.constraint_matrix(number, at.point)
            plot = value_plot(caption.capitalize() + f", {at.name}" * (not is_data), values, first)
            self._of_the_data = plot if is_data else None
            return plot
        title = "In the certificate" if at.certificate else f"Multiplier, {at.name}"
        return value_plot(title, model.multiplier_value(number, at.certificate or at.point), first)

    def measure(self, point: Point) -> Sequence[float]:
        reading, i = self._model.read(point), self._number
        return reading.residuals[i], reading.slacks[i], reading.multipliers[i]

    def history(self, run: Run, k: Array, measured: Array) -> Plot:
        return constraint_history(run, self._model.constraints.names[self._number], k, *measured)


class VariableDetail:
    def __init__(self, model: Model, number: int) -> None:
        self._model, self._number = model, number

    def picture(self, at: CursorPoint) -> Plot | None:
        title = "Along the ray" if at.ray else f"Value, {at.name}"
        values = self._model.variable_value(self._number, at.ray or at.point)
        return value_plot(title, values, self._model.problem.origin.first_index)

    def measure(self, point: Point) -> Sequence[float]:
        return [self._model.variable_summaries(point)[self._number]]

    def history(self, run: Run, k: Array, measured: Array) -> Plot:
        is_scalar = not self._model.variable_shape(self._number)
        return variable_history(run, self._model.variables[self._number], k, measured[0], is_scalar)


class GraphDetail:
    def __init__(self, problem: Problem, graph: Graph) -> None:
        self._problem, self._graph = problem, graph

    @cached_property
    def _places(self) -> Array:
        return vertex_places(self._graph)

    def _matrix_and_cut(self, flat: Array) -> tuple[Array, Cut | None]:
        X, is_max_cut = self._problem.layout.block(flat, 0), self._problem.origin.is_max_cut
        return X, best_cut(self._graph, X, HYPERPLANES) if is_max_cut else None

    def sheet(self, at: CursorPoint) -> Sheet:
        return vertex_sheet(*self._matrix_and_cut(at.point.X))

    def picture(self, at: CursorPoint) -> Plot:
        X, cut = self._matrix_and_cut(at.point.X)
        if cut is None:
            return weights_drawing(self._graph, self._places, X.diagonal(), at.name)
        bound = cut_bound(self._problem, at.point.y)
        return cut_drawing(self._graph, self._places, cut, bound, at.name)

    def measure(self, point: Point) -> Sequence[float]:
        _, cut = self._matrix_and_cut(point.X)
        if cut is None:
            return [-objective for objective in point.objectives()]
        return cut.weight, cut_bound(self._problem, point.y)

    def history(self, run: Run, k: Array, measured: Array) -> Plot:
        history = cut_history if self._problem.origin.is_max_cut else theta_history
        return history(run, k, *measured)


def detail_sequence(run: Run, check: Check, detail: Detail) -> PlotSequence:
    """Make the frames of an animation. They hold the history too, as coefficients never move."""
    samples = SampledHistory(run, detail.measure)
    samples.extend(sampled_iterations(run.last_k), check)
    history = detail.history(run, *samples.table())

    def draw(k: int) -> list[Plot]:
        picture = detail.picture(CursorPoint.at_iterate(run.iterate_at(k, check).point, k))
        histories = [] if history.notice else [replace(history, cursor=k)]
        return [picture, *histories] if picture else histories

    return PlotSequence(draw, range(run.last_k + 1))
