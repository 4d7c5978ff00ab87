"""What a plot shows, apart from how it is drawn. Labels use the markup of `notation`."""

from collections.abc import Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from fullnt_gui.plots.colours import Colour, ColourScale, Ink
from fullnt_gui.plots.scales import COUNTING, LINEAR, Scale
from solver_core.linalg import Array

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
SLIDE_WIDTH, PAGE_WIDTH, COLUMN_WIDTH = 11.2, 7.0, 3.4  # inches
Range = tuple[float, float]
Dash = Literal["solid", "dashed", "dotted"]
Shape = Literal["disc", "cross", "square", "triangle"]
UNIT_CIRCLE = np.column_stack([f(np.linspace(0, 2 * np.pi, 241)) for f in (np.cos, np.sin)])
_MOST_DOTS = 600


@dataclass(frozen=True, eq=False)
class Mark:
    """Of the marks that share a label, the legend shows the first. An empty label is left out."""

    label: str
    ink: Colour
    _: KW_ONLY
    opacity: float = 1.0
    width: float = 1.8
    dash: Dash = "solid"
    part_of: str = ""  # the entry of the legend, if that is not the label

    @property
    def entry(self) -> str:
        """The marks of one entry of the legend are highlighted and hidden together."""
        return self.part_of or self.label


@dataclass(frozen=True, eq=False)
class Series(Mark):
    """A series is a history of any length. x ascends, and values under one `key` never change."""

    key: Hashable
    x: Array
    y: Array
    name: str = ""  # shown under the pointer in place of the label
    rings: tuple[str, Array, float] | None = None  # (label, column, value): ring where they match


@dataclass(frozen=True, eq=False)
class Band(Mark):
    """A band is the area between two histories."""

    lower: Series
    upper: Series


@dataclass(frozen=True, eq=False)
class Line(Mark):
    """A line is a path. With a `fill` opacity it is closed and filled."""

    x: Array
    y: Array
    fill: float | None = None
    has_head: bool = False  # an arrowhead at the end


@dataclass(frozen=True, eq=False)
class Strokes(Line):
    """Strokes are separate segments, each from a point of even index to the next point."""


@dataclass(frozen=True, eq=False)
class Text(Mark):
    """The label is drawn as plain text, centred on a position, and is not in the legend."""

    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Dots(Mark):
    x: Array
    y: Array
    size: float = 6.0
    is_hollow: bool = False


@dataclass(frozen=True, eq=False)
class Symbols(Dots):
    """A symbol shows how a run ended. Without a value it is drawn at the bottom of the plot."""

    shape: Shape = "disc"
    note: str = ""  # under the pointer


@dataclass(frozen=True, eq=False)
class Guide(Mark):
    """A guide is a line across the plot. Its label is beside it, and not in the legend."""

    at: float
    is_vertical: bool = False
    stays_in_view: bool = False


@dataclass(frozen=True, eq=False)
class Arrow(Mark):
    """An arrow shows a direction, and is drawn at a fixed length."""

    start: Array
    direction: Array


@dataclass(frozen=True)
class Pseudocode:
    rows: tuple[tuple[str, str, str, str], ...]  # a name, a formula, its numbers, its source
    current: int | None  # the row that is being explained; later ones are faint
    source: str
    remarks: tuple[str, ...]  # plain text, which may hold the user's own
    ink: Ink  # of the title and the numbers

    def ink_of(self, row: int, column: int) -> Ink:
        if self.current is not None and row > self.current:
            return Ink.FAINT
        return (Ink.TEXT, Ink.TEXT, self.ink, Ink.FAINT)[column]


@dataclass(frozen=True, eq=False)
class Plot:
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    marks: tuple[Mark, ...] = ()
    _: KW_ONLY
    explanation: str = ""
    x_scale: Scale = COUNTING
    y_scale: Scale = LINEAR
    x_scale_name: str = ""  # for the axis's title, such as "log"
    y_scale_name: str = ""
    x_range: Range = (0.0, 1.0)  # in positions on the scale, like the cursor
    y_range: Range | None = None  # in positions; by default fitted to what is in view
    fit_from: float = -float("inf")  # a start-up transient before this x may leave the view
    has_equal_axes: bool = False
    has_axes: bool = True  # False also drops a heat map's colour bar
    shares_legend: bool = False  # one legend serves all such plots of a tab or a figure
    backdrop: int = 0  # so many of the first marks often stay the same from one frame to the next
    lists_only_seen: bool = False  # the legend on the screen leaves out what is too small to see
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the legend's entries
    hidden: frozenset[str] = frozenset()  # the entries that the user has switched off
    cursor: float | None = None
    heat_map: Array | None = None  # entry (i, j) is drawn at x = j + 1, y = i + 1, downwards
    colour_scale: ColourScale | None = None  # for the heat map; linear by default
    notice: str = ""  # shown in place of an empty plot
    pseudocode: Pseudocode | None = None  # in place of axes; a figure has it at its top
    formulas: tuple[str, ...] = ()  # lines in place of axes

    @property
    def x_title(self) -> str:
        return f"{self.x_label} ({self.x_scale_name} scale)" if self.x_scale_name else self.x_label

    @property
    def y_title(self) -> str:
        return f"{self.y_label} ({self.y_scale_name} scale)" if self.y_scale_name else self.y_label


def level_guide(label: str, at: float, stays_in_view: bool = False) -> Guide:
    """Make the faint dashed line that marks a level such as τ or ε."""
    return Guide(label, Ink.FAINT, at, stays_in_view=stays_in_view, dash="dashed", width=1.0)


def index_range(count: int) -> Range:
    return 0.5 - 0.02 * count, 0.5 + 1.02 * max(count, 1)


def vector_mark(label: str, ink: Ink, values: Array, is_hollow: bool = False) -> Mark:
    x = np.arange(1.0, len(values) + 1)
    if len(values) > _MOST_DOTS:
        return Series(label, ink, object(), x, values, width=1.0)
    return Dots(label, ink, x, values, 7.0 if len(values) <= 40 else 3.5, is_hollow)
