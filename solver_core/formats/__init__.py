"""Readers, one file each. A format is recognised by its content, never by its name."""

from solver_core.expressions import NUMBER, TypingError, plain_text, quoted
from solver_core.formats.graph import GraphChoiceNeeded
from solver_core.formats.npz import problem_to_arrays
from solver_core.formats.readers import load, read_file
from solver_core.formats.typed import objective_edit, parse_problem

__all__ = [
    "NUMBER",
    "GraphChoiceNeeded",
    "TypingError",
    "load",
    "objective_edit",
    "parse_problem",
    "plain_text",
    "problem_to_arrays",
    "quoted",
    "read_file",
]
