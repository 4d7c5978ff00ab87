"""What the paper proves, as formulas to hold a run against."""

from solver_core.theory.proof import (
    INEQUALITIES,
    LEMMA_4_10,
    THEOREM_4_11,
    CheckResult,
    Inequality,
    ProofCheck,
    State,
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
]
