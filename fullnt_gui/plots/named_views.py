"""The views that can be drawn without a window, by the names that `--view` takes."""

from functools import partial

from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.geometry import GeometryChoices, geometry_sequence, refuse_impossible
from fullnt_gui.plots.matrices import matrices_sequence
from fullnt_gui.plots.sequence import (
    SequenceMaker,
    history_sequence,
    refuse_empty,
    replayed,
)
from fullnt_gui.plots.step import step_sequence
from solver_core.problem import Problem
from solver_core.record import Run

DEFAULT_VIEW = "convergence"
_GEOMETRIES = {"geometry": GeometryChoices(2), "geometry-3d": GeometryChoices(3)}
NAMED_VIEWS: dict[str, SequenceMaker] = {
    DEFAULT_VIEW: lambda run, check: history_sequence(convergence_plots(run)),
    "step": step_sequence,
    **{name: partial(geometry_sequence, choices=choices) for name, choices in _GEOMETRIES.items()},
    "matrices": matrices_sequence,
}


def check_view(name: str, problem: Problem) -> None:
    """Refuse, before a long run, a view that the problem's size rules out."""
    if name in _GEOMETRIES:
        refuse_impossible(problem.m, _GEOMETRIES[name])


def view_plots(name: str, run: Run, k: int | None) -> list[Plot]:
    """At iteration k, by default the last. The convergence plots show all, and mark k."""
    if name == DEFAULT_VIEW:
        return convergence_plots(run, k)
    sequence = replayed(NAMED_VIEWS[name], run)
    refuse_empty(plots := sequence.draw(sequence.iterations[-1] if k is None else k))
    return plots
