"""What the paper proves, as formulas to hold a run against."""

from solver_core.explain.theory.check import CheckResult, ProofCheck, State, is_broken
from solver_core.explain.theory.inequalities import (
    INEQUALITIES,
    LEMMA_4_10,
    THEOREM_4_11,
    Inequality,
    TraceRows,
)

__all__ = [
    "INEQUALITIES",
    "LEMMA_4_10",
    "THEOREM_4_11",
    "CheckResult",
    "Inequality",
    "ProofCheck",
    "State",
    "TraceRows",
    "is_broken",
]
