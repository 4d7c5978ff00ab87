"""Make the manual's pictures. From the project's root: xvfb-run python -m docs.make_screenshots"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QBuffer

from fullnt_gui.plots.animation.palette import on_one_palette
from fullnt_gui.resources import gallery
from fullnt_gui.state.opening import open_problem
from fullnt_gui.window import application
from solver_core import Problem
from solver_core.progress import unobserved
from tests.user import User

IMAGES = Path(__file__).parent / "images"
# Each picture's example, iteration, keys and colours.
PICTURES = {
    "convergence": ("First example", 700, ["Ctrl+3"], "light"),
    "step": ("First example", 3, ["Ctrl+2"], "light"),
    "failed_step": ("θ too large", 0, ["End", "Right"], "light"),
    "geometry": ("The 3-ellipse", 480, [], "dark"),
    "elliptope": ("The elliptope", 140, [], "light"),
    "editor": ("Two cylinders and a plane", 0, ["Ctrl+N"], "light"),
    "matrices": ("The 3-ellipse", 0, ["End", "Ctrl+5"], "light"),
    "proof": ("ζ too small", 150, [], "light"),
    "findings": ("A missing interior hides the optimum", 0, ["End"], "light"),
    "compare": ("First example", 0, ["Ctrl+M"], "light"),
    "variant": ("First example", 0, ["Ctrl+K", "Shift+Backtab", "Down", "Down", "Down"], "light"),
    "sweep": ("First example", 0, ["Ctrl+Shift+M", "Return"], "light"),
}


def mark_a_conflict(user: User) -> None:
    """In the Model tab, for the model that debugging.md begins with."""
    page, names = (Path(__file__).parent / "debugging.md").read_text(encoding="utf-8"), {}
    exec(page.split("```python")[1].split("```")[0], names)
    user.bench.open(open_problem(Problem.from_cvxpy(names["problem"]), method="adaptive"))
    view = user.view("Model")
    user.do("End")
    user.click(view.findings.links[0])
    user.settle()


def show(user: User, title: str, k: int) -> None:
    example = next(example for example in gallery() if example.title == title)
    user.bench.open(example.open())
    user.window.tabs.show_view(example.view)
    user.settle()
    user.enter(k, user.window.timeline.iteration)


def frames_of_the_animation(user: User) -> Iterator[int]:
    """Sets up each frame in the window, and yields its milliseconds."""
    show(user, "First example", 0)
    user.bench.solve_ahead()
    user.settle()
    for k in (1, 40, 80, 130, 190, 260, 340, 450, 700, 1099):
        user.enter(k, user.window.timeline.iteration)
        yield 250
    user.enter(3, user.window.timeline.iteration)
    user.do("Ctrl+2")
    for _ in range(5):
        user.do("Shift+Right")
        yield 700
    show(user, "The elliptope", 0)
    for k in range(40, 320, 20):
        user.enter(k, user.window.timeline.iteration)
        user.do("Alt+Right")
        yield 200
    mark_a_conflict(user)
    yield 2500


def save_the_animation(user: User) -> None:
    pictures, durations = [], []
    for milliseconds in frames_of_the_animation(user):
        user.window.grab().save(buffer := QBuffer(), "PNG")
        pictures.append(buffer.data().data())
        durations.append(milliseconds)
    first, *others = on_one_palette(pictures, unobserved)
    first.save(
        IMAGES / "window.gif", save_all=True, append_images=others, duration=durations, loop=0
    )


def main() -> None:
    application.start_qt()
    user = User()
    for name, (title, k, keys, scheme) in PICTURES.items():
        user.command(scheme)
        show(user, title, k)
        user.do(*keys)
        front = user.dialog() if user.dialogs() else user.window
        front.grab().save(str(IMAGES / f"{name}.png"))
        if front is not user.window:
            user.do("Escape")
    save_the_animation(user)
    user.window.grab().save(str(IMAGES / "model.png"))  # where the animation ends
    user.leave()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
