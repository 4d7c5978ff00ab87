"""What is to blame, in the user's own constraints and variables."""

from solver_core.explain.findings.finding import Finding
from solver_core.explain.findings.search import RunFacts, Severity
from solver_core.explain.findings.table import search_findings

__all__ = ["Finding", "RunFacts", "Severity", "search_findings"]
