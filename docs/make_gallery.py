"""Make the gallery's pictures. From the project's root: python -m docs.make_gallery"""

import io
import os
import tempfile
from dataclasses import replace

from PIL import Image
from PySide6.QtCore import QBuffer

from fullnt_gui.plots.description import Plot, Text
from fullnt_gui.resources import PICTURE_SIZE, gallery
from fullnt_gui.widgets.live_plot import LivePlot
from fullnt_gui.window import application
from tests.user import User

# For each example, the keys to press, the iteration, and which plot of the tab to take.
MOMENTS = {
    "First example": ([], 110, 0),
    "The 3-ellipse": ([], 480, 0),
    "A linear program": ([], 330, 0),
    "The elliptope": ([], 170, 0),
    "Two cylinders and a plane": ([], 260, 0),
    "The largest ellipse in a polygon": (["End"], None, 0),
    "ζ too small": (["End"], None, 0),
    "θ too large": (["End"], None, 2),
    "An infeasible problem": ([], 80, 0),
    "No interior point": ([], 150, 0),
    "A conflict among six constraints": (["End"], None, 0),
    "A missing interior hides the optimum": (["End"], None, 2),
    "Double precision gets it wrong": (["End"], None, 3),
    "The Petersen graph": (["End"], None, 0),
}


def save_without_axes(user: User, plot: Plot, path: str) -> None:
    marks = tuple(mark for mark in plot.marks if not isinstance(mark, Text))
    live = LivePlot()
    live.setParent(user.window)
    live.show_plot(replace(plot, marks=marks, has_axes=False, cursor=None))
    live.canvas.setFixedSize(PICTURE_SIZE[0] + 16, PICTURE_SIZE[1] + 10)  # with its margins
    live.resize(600, 600)
    live.show()
    user.settle()
    inside = live.canvas.view.sceneBoundingRect().toRect()
    live.canvas.grab(inside).save(buffer := QBuffer(), "PNG")
    Image.open(io.BytesIO(buffer.data().data())).convert("RGB").quantize(128).save(path)
    live.deleteLater()


def main() -> None:
    application.start_qt()
    user = User()
    for example in gallery():
        keys, k, number = MOMENTS[example.title]
        user.bench.open(example.open())
        user.window.tabs.show_view(example.view)
        user.settle()
        user.do(*keys)
        if k is not None:
            user.enter(k, user.window.timeline.iteration)
        for scheme in ("light", "dark"):
            user.command(scheme)
            plot = user.window.tabs.view().plots[number].plot
            save_without_axes(user, plot, example.picture_file(scheme == "dark"))
    user.leave()


if __name__ == "__main__":
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "QT_SCALE_FACTOR": "2"}
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
