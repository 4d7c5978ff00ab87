"""Statements about a problem that hold with every rounding error allowed for."""

from solver_core.evidence.bounds import Bounds, Prover
from solver_core.evidence.definite import is_definite
from solver_core.evidence.rays import exact_dual_ray, exact_primal_ray

__all__ = ["Bounds", "Prover", "exact_dual_ray", "exact_primal_ray", "is_definite"]
