"""The icon, the gallery of examples and the cards of the tour."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fullnt_gui.state.opening import OpenedRun
from solver_core.formats import load, parse_problem
from solver_core.ipm.planning import Settings
from solver_core.problem import DUAL_ORIGIN, Origin, Side
from solver_core.record import Run

_PACKAGE = Path(__file__).parent
# A wheel has the assets inside the package, and a checkout beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
ICON = ASSETS / "icon.svg"
PICTURE_SIZE = (220, 110)  # of an example in the gallery, which is stored at twice that
# The examples are stated as (P) and (D), and not in SDPA's convention.
_ORIGINS = {"primal": Origin(), "dual": DUAL_ORIGIN}


class Example(NamedTuple):
    title: str
    teaches: str  # one line, under its picture
    what_to_watch: str
    file: str
    view: str  # the title of the tab to open
    settings: Settings
    side: Side = "primal"  # the side that the result and the findings speak of

    def picture_file(self, is_dark: bool) -> str:
        """Return the path of the picture, which docs/make_gallery.py draws."""
        name = "_".join(re.findall("[a-z0-9]+", self.title.lower()))
        return str(ASSETS / "gallery" / f"{name}{'_dark' * is_dark}.png")

    def open(self) -> OpenedRun:
        path = ASSETS / "examples" / self.file
        is_typed = path.suffix == ".txt"
        problem = parse_problem(path.read_text(encoding="utf-8")) if is_typed else load(path)
        read = problem.origin
        problem.name = self.title
        if not is_typed:
            side = _ORIGINS[self.side]
            problem.origin = replace(side, literals=read.literals, is_exact=read.is_exact)
        return OpenedRun(Run(problem, self.settings), self.what_to_watch)


def gallery() -> list[Example]:
    listed = tomllib.loads((ASSETS / "examples" / "gallery.toml").read_text(encoding="utf-8"))
    return [
        Example(**item | {"settings": Settings(**item["settings"])}) for item in listed["example"]
    ]


class Card(NamedTuple):
    """One card of the tour. assets/tour.toml says what its fields mean."""

    title: str
    idea: str
    to_try: str
    settings: Settings
    view: str
    beside: str = ""
    iteration: int | None = None
    plot: int = 1
    phase: str = ""
    zoom_on: str = "set"
    hidden: Sequence[str] = ()

    def open(self) -> OpenedRun:
        return gallery()[0]._replace(settings=self.settings, side="dual", what_to_watch="").open()


@cache
def tour_cards() -> list[Card]:
    listed = tomllib.loads((ASSETS / "tour.toml").read_text(encoding="utf-8"))
    return [Card(**item | {"settings": Settings(**item["settings"])}) for item in listed["card"]]
