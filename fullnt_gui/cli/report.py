"""Print a result, as text or as JSON."""

import json
import math
import sys
import textwrap
from typing import Any, TextIO

from fullnt_gui.text.outcome import notes_line, relation_to_standard_form, status_words
from solver_core import Problem, Result
from solver_core.explain.findings import Finding, Severity
from solver_core.expressions import printable

_MOST_PARTS = 20  # the JSON has them all
_JSON_FIELDS = (
    "status", "message", "method", "iterations", "objective", "bounds", "primal_objective",
    "dual_objective", "dimacs", "zeta", "restarts", "seconds", "warnings", "reduced",
    "objective_digits",
)  # fmt: skip
_FINDING_FIELDS = ("kind", "message", "parts", "severity", "repairs")


def say(text: str, file: TextIO | None = None) -> None:
    """Print text that may hold the user's names, so that none of them can steer the terminal."""
    print(printable(text, keeps="\n"), file=file)


def print_json(result: Result, findings: list[Finding]) -> None:
    fields = {name: _strict(getattr(result, name)) for name in _JSON_FIELDS}
    fields["findings"] = [{key: getattr(each, key) for key in _FINDING_FIELDS} for each in findings]
    print(json.dumps(fields, allow_nan=False))


def _strict(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_text(result: Result, findings: list[Finding], problem: Problem) -> None:
    for warning in result.warnings:
        say(f"warning: {warning}", file=sys.stderr)
    lines = {
        "problem": f"{problem.name}: n = {problem.n:,}, m = {problem.m:,}",
        "status": f"{result.status}, from the reduced problem" if result.reduced else result.status,
    }
    if (verdict := result._run.verdict) is not None and verdict.status.is_infeasible:
        lines["status"] += f"  (your problem is {status_words(verdict)})"
    if result.objective is not None:
        value = result.objective_digits or f"{result.objective:.10g}"
        lines["objective"] = f"{value}  ({problem.origin.description})"
        both = "P, D" if problem.origin.has_logarithms else "C•X, bᵀy"
        lines[both] = f"{result.primal_objective:.10g}, {result.dual_objective:.10g}"
        if relation := relation_to_standard_form(problem.origin):
            lines[both] += f"  (the objective is {relation})"
        errors = " ".join(f"{error:.1e}" for error in result.dimacs)
        lines["errors"] = f"{errors}  (the six DIMACS errors)"
    lines["method"] = f"{result.method}, ζ = {result.zeta:.3g}, {result.seconds:.2f} s"
    for name, text in lines.items():
        say(f"{name:11}{text}")
    say(f"\n{textwrap.fill(result.message, 100)}")
    if digits := result._run.suggested_digits:
        other = "" if result.method == "adaptive" else "--method adaptive "
        how = f"FullNT(digits={digits})" if problem.origin.is_from_cvxpy else ""
        say(f"To try more digits, solve with {how or f'{other}--digits {digits}'}.")
    for finding in (each for each in findings if each.severity is not Severity.NOTE):
        title = f"{finding.severity}: {finding.title}."
        say(f"\n{textwrap.fill(title, 100, subsequent_indent='  ')}")
        say(textwrap.indent(textwrap.fill(finding.advice, 98), "  "))
        if len(parts := finding.parts) > 4:  # the title names up to four
            more = [f"and {len(parts) - _MOST_PARTS:,} more"] * (len(parts) > _MOST_PARTS)
            say("\n    ".join(["  It concerns:", *parts[:_MOST_PARTS], *more]))
    if notes := [each for each in findings if each.severity is Severity.NOTE]:
        say(f"\n{notes_line(notes)}: {'; '.join(each.title for each in notes)}.")
