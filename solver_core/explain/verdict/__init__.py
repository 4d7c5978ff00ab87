"""The words for how a run ends."""

from solver_core.explain.verdict.bounds_in_words import UNVERIFIED, DigitTexts
from solver_core.explain.verdict.phrases import counted, listed
from solver_core.explain.verdict.verdict import LESS_ACCURATE, Verdict
from solver_core.explain.verdict.warnings import passed_tau, warnings_of
from solver_core.explain.verdict.wording import verdict_of

__all__ = [
    "LESS_ACCURATE",
    "UNVERIFIED",
    "DigitTexts",
    "Verdict",
    "counted",
    "listed",
    "passed_tau",
    "verdict_of",
    "warnings_of",
]
