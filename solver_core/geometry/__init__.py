"""The dual feasible set, seen in a plane."""

from solver_core.geometry.outline import Box
from solver_core.geometry.section import Section, SectionPlane

__all__ = ["Box", "Section", "SectionPlane"]
