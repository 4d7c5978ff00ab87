"""A plot on the screen: its heading, its zoom, and the values under the pointer."""

from bisect import bisect_left
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QMenu, QSizePolicy, QToolButton, QVBoxLayout

from fullnt_gui.plots.description import Dots, Mark, Plot, Range, Series, Symbols
from fullnt_gui.plots.display_list import (
    DisplayListBuilder,
    legend_marks,
    seen_entries,
    with_equal_axes,
)
from fullnt_gui.text.notation import as_html, number
from fullnt_gui.widgets.canvas import Canvas
from fullnt_gui.widgets.controls import is_dark, text_label
from fullnt_gui.widgets.legend import Legend

Zoom = tuple[Range, Range]
# These are in heights of a line of text.
_LEAST_WIDTH, _LEAST_HEIGHT, _LEAST_STRIP = 11, 10, 4
_MOST_LINES = 12


class LivePlot(QFrame):
    """A plot without a y range of its own zooms along x only, and fits y to what is in view."""

    clicked = Signal(float)  # at this x
    zoomed = Signal()
    export_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot()
        self.zoom: Zoom | None = None
        self.legend_marks: list[Mark] = []
        self.hidden = frozenset[str]()  # the entries that are switched off in the legend
        self.omitted = frozenset[str]()  # those that the tour leaves out, from the legend too
        self._highlighted = ""
        self._shown: object = None
        self._builder = DisplayListBuilder()
        self._ranges: Zoom = ((0, 1), (0, 1))
        self._pointer: QPointF | None = None

        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.legend, self._notice = Legend(), text_label()
        self.legend.pointed.connect(self.highlight)
        self.legend.toggled.connect(self.toggle)
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._notice.hide()
        self.canvas = Canvas()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 2, 2)
        layout.setSpacing(1)
        for widget, stretch in ((self.legend, 0), (self._notice, 1), (self.canvas, 1)):
            layout.addWidget(widget, stretch)
        self.readout, self._reset = self._make_readout(), self._make_reset_button()

        self.canvas.view.sigResized.connect(self._draw_canvas)
        self.canvas.view.sigRangeChangedManually.connect(self._take_zoom)
        self.canvas.scene().sigMouseMoved.connect(self._point_at)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def _make_readout(self) -> QLabel:
        label = QLabel(self, textFormat=Qt.TextFormat.RichText, margin=4)
        label.hide()
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.setAutoFillBackground(True)
        label.setBackgroundRole(QPalette.ColorRole.Window)
        label.setFrameShape(QFrame.Shape.StyledPanel)
        return label

    def _make_reset_button(self) -> QToolButton:
        button = QToolButton(self)
        button.setText("Reset zoom")
        button.adjustSize()
        button.hide()
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(self.reset_zoom)
        return button

    def show_plot(self, plot: Plot) -> None:
        if self._shown == (shown := (self.zoom, is_dark(self))) and plot is self.plot:
            return
        self.plot, self._shown = plot, shown
        self.legend.show_title(plot.title, plot.explanation, plot.meanings)
        self.setAccessibleName(plot.title)
        self._notice.setText(plot.notice)
        self._notice.setVisible(bool(plot.notice))
        self.canvas.setVisible(not plot.notice)
        self.redraw()

    def move_cursor(self, x: float | None) -> None:
        """Move only the cursor, which is much cheaper than showing the plot anew."""
        self.plot = replace(self.plot, cursor=x)
        self.canvas.set_cursor_at(x)

    def with_zoom(self) -> Plot:
        """Return the plot as the user has zoomed it, and with the entries that they have hidden."""
        hidden = self.hidden | self.omitted
        plot = replace(self.plot, hidden=hidden) if hidden else self.plot
        if self.zoom is None:
            return plot
        return replace(plot, x_range=self.zoom[0], y_range=plot.y_range and self.zoom[1])

    def highlight(self, entry: str) -> None:
        """Fade all but one entry of the legend. An empty one ends that."""
        self._highlighted = entry
        self._draw_canvas()

    def toggle(self, entry: str) -> None:
        self.hidden ^= {entry}
        self.redraw()

    def redraw(self) -> None:
        self._draw_canvas()
        self._fit_legend()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_legend()

    def _draw_canvas(self, *_: object) -> None:
        """Draw all but the legend, which would upset the layout during which Qt calls this."""
        plot, view = self.with_zoom(), self.canvas.view
        width, height = max(1.0, view.width()), max(1.0, view.height())
        marks, y_range = self._builder.build(plot, plot.x_range, max(50, int(width)))
        self._ranges = (plot.x_range, y_range)
        if plot.has_equal_axes:
            self._ranges = with_equal_axes(*self._ranges, width / height)
        listed = {mark.entry: mark for mark in legend_marks(marks + self._builder.hidden_marks)}
        seen = seen_entries(marks, self._ranges, (width, height)) if plot.lists_only_seen else None
        self.legend_marks = [
            listed[entry]
            for entry in self._builder.entries
            if entry in listed.keys() - self.omitted
            and (seen is None or entry in seen | plot.hidden)
        ]
        highlighted = "" if self._highlighted in plot.hidden else self._highlighted
        self.canvas.draw(plot, marks, *self._ranges, is_dark(self), highlighted)
        self.canvas.set_cursor_at(plot.cursor)
        self._reset.setVisible(self.zoom is not None)
        if self.zoom is not None:
            self._reset.move(self.width() - self._reset.width() - 20, self.canvas.y() + 10)
        self._show_readout()

    def _fit_legend(self) -> None:
        """Show the legend, and raise the least size by its height."""
        line, plot = self.fontMetrics().height(), self.plot
        marks = [] if plot.shares_legend else self.legend_marks
        self.legend.show_marks(marks, self.hidden, keeps_height=plot.lists_only_seen)
        least = _LEAST_STRIP if self.canvas.is_strip else _LEAST_HEIGHT
        self.setMinimumSize(_LEAST_WIDTH * line, (least + 1) * line + self.legend.minimumHeight())

    def set_zoom(self, zoom: Zoom | None) -> None:
        if zoom is None or all(map(_can_be_drawn, zoom)):
            self.zoom = zoom
        self.redraw()

    def reset_zoom(self) -> None:
        self.set_zoom(None)
        self.zoomed.emit()

    def zoom_by(self, factor: float) -> None:
        """Zoom about the cursor, or else about the middle. A factor below 1 magnifies."""
        (left, right), (bottom, top) = self._ranges
        x, y = self.plot.cursor, (bottom + top) / 2
        x = x if x is not None and left <= x <= right else (left + right) / 2
        x_range = x + factor * (left - x), x + factor * (right - x)
        self.set_zoom((x_range, (y + factor * (bottom - y), y + factor * (top - y))))
        self.zoomed.emit()

    def _take_zoom(self, *_: object) -> None:
        (left, right), (bottom, top) = self.canvas.view.viewRange()
        self.set_zoom(((left, right), (bottom, top)))
        self.zoomed.emit()

    def _click(self, event: Any) -> None:
        position = self.canvas.position_at(event.scenePos())
        if position is not None and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(position[0])

    def _point_at(self, scene_point: QPointF) -> None:
        self._pointer = QPointF(scene_point)
        self._show_readout()

    def _show_readout(self) -> None:
        position = None if self._pointer is None else self.canvas.position_at(self._pointer)
        lines = [] if position is None else readout(self.plot, *position)
        self.readout.setVisible(bool(lines))
        if lines and self._pointer is not None:
            self.readout.setText("<br>".join(map(as_html, lines)))
            self.readout.adjustSize()
            at, size = self.canvas.pos() + self._pointer.toPoint(), self.readout.size()
            x = (
                at.x() + 16
                if at.x() + 16 + size.width() < self.width()
                else at.x() - 12 - size.width()
            )
            self.readout.move(
                QPoint(max(0, x), max(0, min(at.y() + 12, self.height() - size.height())))
            )

    def hasHeightForWidth(self) -> bool:
        """Keep a notice that wraps from taking room from the neighbouring plots."""
        return False

    def leaveEvent(self, event: QEvent) -> None:
        self.hide_readout()

    def hide_readout(self) -> None:
        """Hide the values under the pointer until it next moves."""
        self._pointer = None
        self.readout.hide()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Export this plot…", self.export_asked.emit)
        menu.addAction("Reset zoom", self.reset_zoom).setEnabled(self.zoom is not None)
        menu.popup(event.globalPos())


def _can_be_drawn(extent: Range) -> bool:
    low, high = extent
    return max(1e-12 * abs(high), 1e-100) < high - low < 1e100


def readout(plot: Plot, x: float, y: float) -> list[str]:
    """Return the lines of text that describe the plot at these positions."""
    if not plot.has_axes:
        return []
    if plot.heat_map is not None:
        row, column = round(y), round(x)
        if not (1 <= row <= plot.heat_map.shape[0] and 1 <= column <= plot.heat_map.shape[1]):
            return []
        place = f"{plot.y_scale.value(row):.0f}, {plot.x_scale.value(column):.0f}"
        return [f"({place}): {number(plot.heat_map[row - 1, column - 1], 8)}"]
    if noted := [mark for mark in plot.marks if isinstance(mark, Symbols) and mark.note]:
        distances = [abs(plot.x_scale.position(mark.x)[0] - x) for mark in noted]
        return [mark.note for mark, d in zip(noted, distances, strict=True) if d == min(distances)]
    is_counted, x = plot.x_scale.is_whole, plot.x_scale.value(x)
    if not is_counted and not any(isinstance(mark, Series) for mark in plot.marks):
        values = (plot.x_title, x), (plot.y_title, plot.y_scale.value(y))
        return [f"{label} = {number(value, 8)}" for label, value in values if label]
    x, lines = round(x) if is_counted else x, []
    for mark in plot.marks:
        if isinstance(mark, Symbols):
            continue
        if isinstance(mark, Series | Dots) and (value := _value_at(mark, x)) is not None:
            name = mark.name if isinstance(mark, Series) else ""
            lines.append(f"{name or mark.label or plot.y_title}: {number(value, 7)}")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["…"]
    return [f"{plot.x_title} {f'{x:,}' if is_counted else number(x)}", *lines] if lines else []


def _value_at(mark: Series | Dots, x: float) -> float | None:
    count = min(len(mark.x), len(mark.y))
    if count == 0 or not mark.x[0] <= x <= mark.x[count - 1]:
        return None
    value = float(mark.y[bisect_left(mark.x, x, hi=count)])
    return None if np.isnan(value) else value
