"""From a CVXPY problem to a conic program in its names. Importing this imports CVXPY."""

from solver_core.conic.from_cvxpy.translation import Author, ConicTarget, program_of, translate

__all__ = ["Author", "ConicTarget", "program_of", "translate"]
