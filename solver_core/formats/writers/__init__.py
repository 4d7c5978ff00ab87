"""Writers of problems, solutions and traces. Every write is atomic."""

from solver_core.formats.writers.atomic import atomic_write, check_destination, checked_suffix
from solver_core.formats.writers.problems import PROBLEM_WRITERS, write_problem
from solver_core.formats.writers.solutions import SOLUTION_WRITERS, write_solution
from solver_core.formats.writers.tables import TRACE_SUFFIXES, write_trace
from solver_core.formats.writers.typed import can_be_typed, typed_text

__all__ = [
    "PROBLEM_WRITERS",
    "SOLUTION_WRITERS",
    "TRACE_SUFFIXES",
    "atomic_write",
    "can_be_typed",
    "check_destination",
    "checked_suffix",
    "typed_text",
    "write_problem",
    "write_solution",
    "write_trace",
]
