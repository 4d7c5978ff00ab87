"""Seeded families of problems."""

from solver_core.generators.families import FAMILIES, Family, checked_options, generate
from solver_core.generators.graphs import GRAPH_PROBLEMS
from solver_core.problem import Graph

__all__ = ["FAMILIES", "GRAPH_PROBLEMS", "Family", "Graph", "checked_options", "generate"]
