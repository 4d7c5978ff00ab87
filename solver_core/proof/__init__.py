"""Statements about a problem that hold with every rounding error allowed for."""

from solver_core.proof.bounds import Bounds, Prover
from solver_core.proof.definite import is_definite

__all__ = ["Bounds", "Prover", "is_definite"]
