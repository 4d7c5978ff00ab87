"""Our own painting of marks beside pyqtgraph's items. Run it on a display, such as xvfb-run's."""

import time

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Line, Plot
from fullnt_gui.plots.scales import LINEAR
from fullnt_gui.widgets.canvas import Canvas
from fullnt_gui.widgets.legend import Legend
from fullnt_gui.window import application
from tests.benchmarks.table import print_header, print_row

SIZE, RANGE, INK = (520, 360), (0.0, 1.0), Ink.PRIMAL


def curves(count, points, noise=0.0):
    x, rng = np.linspace(0, 1, points), np.random.default_rng(0)
    heights = (
        0.5 + 0.3 * np.sin(5 * x + i) + noise * rng.normal(size=points) for i in range(count)
    )
    return [Line("", INK, x, y) for y in heights]


def discs(count):
    z = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    radii = np.linspace(0.2, 0.48, count)
    return [Line("", INK, 0.5 + r * z.real, 0.5 + r * z.imag, 0.1) for r in radii]


def dots(count, points):
    rng = np.random.default_rng(0)
    return [Dots("", INK, *rng.random((2, points))) for _ in range(count)]


CASES = {
    "3 smooth curves": curves(3, 1000),
    "20 smooth curves": curves(20, 1000),
    "a jagged curve": curves(1, 1000, noise=0.05),
    "20 short curves": curves(20, 25),
    "8 filled outlines": discs(8),
    "20 sets of 25 dots": dots(20, 25),
    "2 sets of 800 dots": dots(2, 800),
    "6 single dots": dots(6, 1),
}


def milliseconds(widget, change, repeats):
    """The median of a change with its repaint."""
    widget.resize(*SIZE)
    widget.show()
    QApplication.processEvents()
    times = []
    for _ in range(repeats):
        began = time.process_time()
        change()
        QApplication.processEvents()
        times.append(time.process_time() - began)
    widget.close()
    return 1000 * np.median(times)


def ours(marks, repeats):
    canvas, plot = Canvas(), Plot(x_scale=LINEAR)
    return milliseconds(canvas, lambda: canvas.draw(plot, marks, RANGE, RANGE, False), repeats)


def theirs(marks, repeats):
    """With the same axes and smoothing. The items are kept, and only given new data."""
    canvas, colour, items = Canvas(), INK.colour(False), []
    for mark in marks:
        if isinstance(mark, Dots):
            items.append(pg.ScatterPlotItem(pen=None, brush=colour, size=mark.size, antialias=True))
        else:
            fill = {"fillLevel": "enclosed", "brush": colour + "1a"} if mark.fill else {}
            pen = pg.mkPen(colour, width=mark.width)
            items.append(pg.PlotCurveItem(pen=pen, antialias=True, **fill))
        canvas.view.addItem(items[-1])
    canvas.view.setRange(xRange=RANGE, yRange=RANGE)

    def change():
        for item, mark in zip(items, marks, strict=True):
            item.setData(mark.x, mark.y)

    return milliseconds(canvas, change, repeats)


def legends(repeats):
    """Each change gives a legend of twelve entries other labels."""
    own, canvas, item = Legend(), Canvas(), pg.LegendItem(colCount=3)
    item.setParentItem(canvas.view)
    sample, x, turns = pg.PlotDataItem(pen=INK.colour(False)), np.zeros(2), iter(range(10**6))

    def labels():
        turn = next(turns)
        return [f"entry {turn + place}" for place in range(12)]

    def change_theirs():
        item.clear()
        for label in labels():
            item.addItem(sample, label)

    def change_ours():
        own.show_marks([Line(label, INK, x, x) for label in labels()])

    return milliseconds(own, change_ours, repeats), milliseconds(canvas, change_theirs, repeats)


def main(repeats=30):
    application.start_qt()
    print_header("marks", "ours, ms", "pyqtgraph's items, ms", "ratio")
    times = {
        name: (ours(marks, int(repeats)), theirs(marks, int(repeats)))
        for name, marks in CASES.items()
    }
    for name, (own, other) in (times | {"a new legend": legends(int(repeats))}).items():
        print_row(name, f"{own:.1f}", f"{other:.1f}", f"{other / own:.1f}")
