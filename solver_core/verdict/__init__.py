"""How a run ends: its status, its evidence, and the words for them."""

from solver_core.verdict.certificates import (
    CertificateSearch,
    contradiction_certificate,
    dual_certificate,
)
from solver_core.verdict.diagnosis import Failure, cautions, diagnose
from solver_core.verdict.interior import (
    InteriorEvidence,
    InteriorSign,
    exceeds,
    inner_slack,
)
from solver_core.verdict.outcome import (
    LESS_ACCURATE,
    NEAR_OPTIMAL,
    Source,
    Status,
    Verdict,
    held_to_own_constraints,
    meets_own_constraints,
)
from solver_core.verdict.wording import counted, listed

__all__ = [
    "LESS_ACCURATE",
    "NEAR_OPTIMAL",
    "CertificateSearch",
    "Failure",
    "InteriorEvidence",
    "InteriorSign",
    "Source",
    "Status",
    "Verdict",
    "cautions",
    "contradiction_certificate",
    "counted",
    "diagnose",
    "dual_certificate",
    "exceeds",
    "held_to_own_constraints",
    "inner_slack",
    "listed",
    "meets_own_constraints",
]
