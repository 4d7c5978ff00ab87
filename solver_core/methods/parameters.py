"""What every method is given, and what it can show of a step."""

from collections.abc import Callable
from typing import NamedTuple

from solver_core.newton import Direction


class Parameters(NamedTuple):
    """The numbers that a method runs with, after every default has been filled in."""

    kernel: str
    theta: float  # NaN for the methods that choose it at each step
    tau: float  # NaN for a method that keeps to no neighbourhood
    order: int = 1  # the highest that a step may have


# By order: the whole step from one iterate, as a function of θ.
Curves = dict[int, Callable[[float], Direction]]
