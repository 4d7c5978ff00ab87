"""How a run ends: its status, its evidence, and the words for them."""

from solver_core.verdict.certificates import CertificateSearch, contradiction_certificate
from solver_core.verdict.diagnosis import Evidence, cautions, diagnose
from solver_core.verdict.outcome import NEAR_OPTIMAL, Solution, Status, Verdict
from solver_core.verdict.wording import counted

__all__ = [
    "NEAR_OPTIMAL",
    "CertificateSearch",
    "Evidence",
    "Solution",
    "Status",
    "Verdict",
    "cautions",
    "contradiction_certificate",
    "counted",
    "diagnose",
]
