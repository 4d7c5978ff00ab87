"""Make the tour's pictures. From the project's root: xvfb-run python -m docs.make_screenshots"""

import os
import tempfile
from pathlib import Path

from fullnt_gui.model.opening import open_problem
from fullnt_gui.resources import gallery
from fullnt_gui.window import application
from solver_core import Problem
from tests.user import User

# Each picture's example, iteration, keys and colours.
PICTURES = {
    "convergence": ("First example", 700, [], "light"),
    "step": ("First example", 3, ["Ctrl+2"], "light"),
    "failed_step": ("θ too large", 0, ["End", "Right"], "light"),
    "geometry": ("The 3-ellipse", 480, [], "dark"),
    "elliptope": ("The elliptope", 140, [], "light"),
    "editor": ("Two cylinders and a plane", 0, ["Ctrl+N"], "light"),
    "matrices": ("The 3-ellipse", 0, ["End", "Ctrl+5"], "light"),
    "proof": ("ζ too small", 150, [], "light"),
    "findings": ("A missing interior hides the optimum", 0, ["End"], "light"),
    "compare": ("First example", 0, ["Ctrl+M"], "light"),
    "sweep": ("First example", 0, ["Ctrl+Shift+M", "Return"], "light"),
}


def save_the_model_tab(user: User) -> None:
    """Of the model that debugging.md begins with."""
    page, names = (Path(__file__).parent / "debugging.md").read_text(encoding="utf-8"), {}
    exec(page.split("```python")[1].split("```")[0], names)
    user.bench.open(open_problem(Problem.from_cvxpy(names["problem"]), method="adaptive"))
    view = user.view("Model")
    user.do("End")
    user.click(view.findings.links[0])
    user.settle()
    user.window.grab().save(str(Path(__file__).parent / "images" / "model.png"))


def main() -> None:
    application.start_qt()
    user, examples = User(), {example.title: example for example in gallery()}
    for name, (title, k, keys, scheme) in PICTURES.items():
        user.command(scheme)
        user.bench.open(examples[title].open())
        user.window.tabs.show_view(examples[title].view)
        user.settle()
        user.enter(k, user.window.timeline.iteration)
        user.do(*keys)
        front = user.dialog() if user.dialogs() else user.window
        front.grab().save(str(Path(__file__).parent / "images" / f"{name}.png"))
        if front is not user.window:
            user.do("Escape")
    save_the_model_tab(user)
    user.leave()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
