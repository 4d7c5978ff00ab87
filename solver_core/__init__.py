"""FullNT's solver. The names here are the public interface; the modules below are not."""

from solver_core.api import Iterate, Result, iterate, solve
from solver_core.errors import InputError
from solver_core.formats import load
from solver_core.problem import Problem

__all__ = ["InputError", "Iterate", "Problem", "Result", "iterate", "load", "solve"]
