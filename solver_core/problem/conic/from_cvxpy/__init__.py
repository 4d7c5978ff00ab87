"""The translation of a CVXPY problem to a conic program. Importing this imports CVXPY."""

from solver_core.problem.conic.from_cvxpy.source_lines import recording_source_lines
from solver_core.problem.conic.from_cvxpy.target import (
    COMPILATION,
    NAME,
    ConicTarget,
    UnsupportedModel,
    refusing_as_a_solver,
)
from solver_core.problem.conic.from_cvxpy.translation import program_of, translate

__all__ = [
    "COMPILATION",
    "NAME",
    "ConicTarget",
    "UnsupportedModel",
    "program_of",
    "recording_source_lines",
    "refusing_as_a_solver",
    "translate",
]
