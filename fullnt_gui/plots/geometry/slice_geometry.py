"""The user's choices for a picture of the geometry, and everything that the picture shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.comparison.compared_run import ComparedRun
from fullnt_gui.plots.description import Mark, Range
from fullnt_gui.step.analysis import StepChoice
from fullnt_gui.text.notation import number, verbatim
from solver_core.explain.geometry import Box, Shape, Slice
from solver_core.linalg import Array
from solver_core.problem import Problem

_HEIGHT_LABELS = {"objective": "objective bᵀy", "distance": "along the path"}
_SHORT_HEIGHT_LABELS = _HEIGHT_LABELS | {"objective": "bᵀy"}
NO_ARROW = "The objective has a logarithm, so no arrow shows its direction."
ZoomTarget = Literal["set", "iterate", "step"]


class Camera(NamedTuple):
    azimuth: float = 24.0  # degrees
    elevation: float = 20.0

    def turned(self, right: float, up: float) -> "Camera":
        """Return the camera after the front of the scene has turned by these degrees."""
        return Camera((self.azimuth - right) % 360, max(-90.0, min(90.0, self.elevation - up)))

    @property
    def axes(self) -> Array:
        """The rows point to the right, upwards, and towards the eye."""
        a, e = math.radians(self.azimuth), math.radians(self.elevation)
        level = np.array([math.cos(a), math.sin(a), 0.0])
        zenith = np.array([0.0, 0.0, 1.0])
        return np.array(
            [
                [-math.sin(a), math.cos(a), 0.0],
                math.cos(e) * zenith - math.sin(e) * level,
                math.cos(e) * level + math.sin(e) * zenith,
            ]
        )


class GeometryChoices(NamedTuple):
    dimensions: int = 2
    axes: tuple[int, ...] | None = None  # coordinates of y, from 0; by default the path's own slice
    zoom_on: ZoomTarget = "set"  # what the frame fits
    zoom: tuple[Range, Range] | None = None  # the user's own, in the plot's positions
    camera: Camera = Camera()
    others: tuple[ComparedRun, ...] = ()  # runs whose paths are drawn too
    step: StepChoice = StepChoice()
    can_drag: bool = False  # whether the objective's arrow gets a handle
    ink: Colour | None = None  # of the run; by default that of its method
    is_moving: bool = False  # a picture that is soon replaced may be off by `SLACK`


def names_of_y(problem: Problem, axes: Sequence[int]) -> list[str]:
    """Label these coordinates of y, in the user's own variables where they are such."""
    variables, labels = problem.origin.variables_in_y() if axes else {}, []
    for axis in axes:
        name, factor = variables.get(axis, ("", 1.0))
        label = "−" * (factor < 0) + verbatim(name) if name else f"y_{axis + 1}"
        labels.append(label if abs(factor) == 1 else f"{label} / {number(abs(factor), 10)}")
    return labels


class OtherPath(NamedTuple):
    label: str
    ink: Colour
    points: Array


@dataclass(eq=False)
class SliceGeometry:
    """What is drawn of a slice, in its coordinates. A path has a row for each point."""

    title: str
    slice: Slice
    frame: Box
    objective: Array  # the gradient of bᵀy
    y_names: list[str]  # of the slice's axes, if they are coordinates of y
    point: Array | None = None  # the current y; without a run, the set's analytic centre
    pivot: Array | None = None  # where the objective's arrow starts, if it can be dragged
    optimum: Array | None = None  # without a run
    true: Shape | None = None
    perturbed: Shape | None = None
    earlier: list[Shape] = field(default_factory=list)  # perturbed sets of larger ν
    blocks: dict[int, Shape] = field(default_factory=dict)  # each block's own true set
    central_path: Array | None = None
    perturbed_path: Array | None = None
    iterates: Array | None = None
    others: list[OtherPath] = field(default_factory=list)
    dikin_axes: Array | None = None
    step: Array | None = None
    step_label: str = "step"
    preview: Array | None = None
    preview_label: str = ""
    next_set: Shape | None = None  # the perturbed set that a previewed or failed step must land in
    target: Array | None = None  # the centre at which the step aims
    centre: Array | None = None  # the centre that δ is measured from, if not the target
    remarks: list[str] = field(default_factory=list)
    ink: Colour = Ink.V  # of the run
    has_logarithms: bool = False  # then no arrow or level set of bᵀy shows the objective
    # The marks of the sets and central paths, shared by the geometries that have the same ones.
    backdrop: dict[Camera, list[Mark]] = field(default_factory=dict)

    @property
    def has_equal_axes(self) -> bool:
        half = self.frame.half
        return bool(self.slice.axes) and bool(half.max() <= 3 * half.min())

    @property
    def axis_labels(self) -> list[str]:
        if self.slice.axes:
            return self.y_names
        if self.slice.dimensions == 2:
            labels = _SHORT_HEIGHT_LABELS if self.has_logarithms else _HEIGHT_LABELS
            return ["direction of the path's main bend", labels[self.slice.height]]
        return ["second bend", "main bend", _SHORT_HEIGHT_LABELS[self.slice.height]]
