"""How a run ends: its status, its evidence, and the words for them."""

from solver_core.verdict.bounds_in_words import DigitTexts
from solver_core.verdict.certificates import (
    CertificateSearch,
    dual_certificate,
    primal_certificate,
)
from solver_core.verdict.diagnosis import Failure, cautions, diagnose
from solver_core.verdict.outcome import (
    LESS_ACCURATE,
    NEAR_OPTIMAL,
    OUTSIDE_BOUNDS,
    Source,
    Status,
    Verdict,
    distance_from_bounds,
    has_own_gap_closed,
    held_to_bounds,
    held_to_own_constraints,
    meets_own_constraints,
)
from solver_core.verdict.wording import counted, listed, passed_tau

__all__ = [
    "LESS_ACCURATE",
    "NEAR_OPTIMAL",
    "OUTSIDE_BOUNDS",
    "CertificateSearch",
    "DigitTexts",
    "Failure",
    "Source",
    "Status",
    "Verdict",
    "cautions",
    "counted",
    "diagnose",
    "distance_from_bounds",
    "dual_certificate",
    "has_own_gap_closed",
    "held_to_bounds",
    "held_to_own_constraints",
    "listed",
    "meets_own_constraints",
    "passed_tau",
    "primal_certificate",
]
