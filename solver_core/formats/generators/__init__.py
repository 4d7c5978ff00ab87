"""Seeded families of problems."""

from solver_core.formats.generators.families import FAMILIES, Family, checked_options, generate
from solver_core.formats.generators.graphs import GRAPH_PROBLEMS

__all__ = ["FAMILIES", "GRAPH_PROBLEMS", "Family", "checked_options", "generate"]
