"""Runs by their number, as the Geometry tab overlays them."""

from typing import NamedTuple

from fullnt_gui.plots.palette import METHOD_INKS, Ink
from solver_core.record import Run


class Overlay(NamedTuple):
    run: Run
    label: str
    number: int


def run_ink(number: int) -> Ink:
    return METHOD_INKS[(number - 1) % len(METHOD_INKS)]
