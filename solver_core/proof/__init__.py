"""Statements about a problem that hold with every rounding error allowed for."""

from solver_core.proof.bounds import Bounds, Prover
from solver_core.proof.definite import is_definite
from solver_core.proof.rays import exact_dual_ray, exact_primal_ray

__all__ = ["Bounds", "Prover", "exact_dual_ray", "exact_primal_ray", "is_definite"]
