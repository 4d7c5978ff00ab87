"""The translation of a CVXPY problem to a conic program. Importing this imports CVXPY."""

from solver_core.conic.from_cvxpy.translation import Compilation, ConicTarget, program_of, translate

__all__ = ["Compilation", "ConicTarget", "program_of", "translate"]
