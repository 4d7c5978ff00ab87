"""How smoothly the pictures of the set move. Run it on a display, such as that of xvfb-run."""

import itertools
import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fullnt_gui.resources import gallery
from fullnt_gui.window import application
from tests.benchmarks.table import print_header, print_row
from tests.benchmarks.window import Paints, delays_until, for_seconds
from tests.user import User

SECONDS = 3


def turning_rate(user, paints):
    """With the mouse held down, and moved again as soon as the window is free."""
    canvas = user.window.tabs.view().plots[0].canvas.viewport()
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(0, 200))
    paints.count, is_over, moves = 0, for_seconds(SECONDS), itertools.count(1)
    while not is_over():
        QTest.mouseMove(canvas, QPoint(4 * abs(next(moves) % 400 - 200), 200))
        user.frame()
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton)
    return paints.count / SECONDS


def typing_milliseconds(user):
    """From a changed C to the new picture."""
    user.do("Ctrl+N")
    dialog, times = user.dialog(), []
    text = dialog.text
    for factor in range(2, 12):
        shown, began = dialog.preview.slice_geometry, time.perf_counter()
        dialog.editor.setPlainText(text.replace("C  = ", f"C  = {factor}*"))
        delays_until(lambda shown=shown: dialog.preview.slice_geometry is not shown)
        times.append(time.perf_counter() - began)
    user.do("Escape")
    return 1000 * np.median(times)


def main():
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        application.start_qt()
        user, examples = User(), {example.title: example for example in gallery()}
        user.view("Geometry")
        paints = Paints(user.window)
        print_header("example", "redraws a second, turning", "from a key to the editor's picture")
        with application.tuned_for(user.window):
            for title in ("First example", "The elliptope", "Two cylinders and a plane"):
                user.window.sources.open_example(examples[title])
                user.settle()
                user.view("Geometry")
                user.enter(100, user.window.timeline.iteration)
                turning = f"{turning_rate(user, paints):.0f}" if user.bench.problem.m == 3 else ""
                print_row(title, turning, f"{typing_milliseconds(user):.0f} ms")
        user.leave()
