"""The methods. Each takes a step from any iterate, with no other state, or repeats one."""

from solver_core.methods.parameters import Parameters
from solver_core.methods.table import METHODS, Method

__all__ = ["METHODS", "Method", "Parameters"]
