"""The largest problems that may be solved with `digits`, whose data is dense and long."""

from solver_core.errors import InputError
from solver_core.linalg import memory
from solver_core.problem import Problem

USUAL_DIGITS = 30  # what is offered where double precision falls short
_MOST_CONSTRAINTS, _MOST_ENTRIES_OF_X, _MOST_ENTRIES_OF_DATA = 1_000, 50_000, 1_500_000
_BYTES_PER_ENTRY = 1_000  # a few copies, each of about 30 doubles


def allows_digits(problem: Problem) -> bool:
    return problem.log_terms is None and _excess(problem) is None


def check_size_for_digits(problem: Problem) -> None:
    if problem.log_terms is not None:
        raise InputError("digits cannot be used on a problem with a logarithm in its objective")
    if (excess := _excess(problem)) is not None:
        raise InputError(f"digits cannot be used on so large a problem: {excess}")
    needed = _BYTES_PER_ENTRY * (problem.m + 1) * problem.layout.length
    memory.check_memory(needed, "solving the problem with digits")


def _excess(problem: Problem) -> str | None:
    m, length = problem.m, problem.layout.length
    for count, limit, what in (
        (m, _MOST_CONSTRAINTS, "m is"),
        (length, _MOST_ENTRIES_OF_X, "the number of entries in X's blocks is"),
        ((m + 1) * length, _MOST_ENTRIES_OF_DATA, "m + 1 times the entries in X's blocks is"),
    ):
        if count > limit:
            return f"{what} {count:,}, and the limit is {limit:,}"
    return None
