"""Make the tour's pictures. From the project's root: xvfb-run python -m docs.make_screenshots"""

import os
import tempfile
from pathlib import Path

from fullnt_gui.resources import gallery
from fullnt_gui.window import application
from tests.user import User

# Each picture's example, iteration, keys and colours.
PICTURES = {
    "convergence": ("First example", 700, [], "light"),
    "step": ("First example", 3, ["Ctrl+2"], "light"),
    "failed_step": ("θ too large", 0, ["Ctrl+2", "End", "Right"], "light"),
    "geometry": ("The 3-ellipse", 480, [], "dark"),
    "elliptope": ("The elliptope", 140, [], "light"),
    "editor": ("Two cylinders and a plane", 0, ["Ctrl+N"], "light"),
    "matrices": ("The Petersen graph", 14, [], "light"),
    "proof": ("ζ too small", 150, [], "light"),
    "findings": ("A missing interior hides the optimum", 0, ["End"], "light"),
    "compare": ("First example", 0, ["Ctrl+M"], "light"),
    "sweep": ("First example", 0, ["Ctrl+Shift+M", "Return"], "light"),
}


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
    user.leave()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
