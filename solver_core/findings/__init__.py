"""What is to blame, in the user's own constraints and variables."""

from solver_core.findings.finding import Finding
from solver_core.findings.search import RunFacts
from solver_core.findings.table import search_findings

__all__ = ["Finding", "RunFacts", "search_findings"]
