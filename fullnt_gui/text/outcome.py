"""A run's verdict in a few words and numbers."""

from collections.abc import Sequence

from fullnt_gui.text.glossary import term_of
from fullnt_gui.text.notation import number
from solver_core.evidence import Bounds
from solver_core.explain.findings import Finding, Severity
from solver_core.explain.verdict import LESS_ACCURATE, Verdict, counted
from solver_core.problem import Origin
from solver_core.solving import Source, Status

_MOST_DIGITS = 8
_SAVED_WITHOUT_BOUNDS = "The value is unverified: this run was saved without bounds."
_SOURCES = {
    Source.FEASIBLE_POINT: "There is no objective, so any feasible point is a solution.",
    Source.DIAGNOSTIC_RUN: "This point was found by a diagnostic run.",
    Source.MOVED_ORIGIN: "This answer comes from a diagnostic run about a new origin.",
    Source.REDUCED: "This answer comes from the reduced problem.",
}


def status_words(verdict: Verdict) -> str:
    """Name the status of the user's own problem, whether that is (P) or (D)."""
    if (side := verdict.infeasible_side) is None:
        return verdict.status.replace("_", " ")
    if side == verdict.solution.problem.origin.side:
        return "infeasible"
    return "unbounded" if verdict.is_unbounded else "unbounded or infeasible"


def headline(verdict: Verdict) -> str:
    """Say briefly what a user who skips the full message must still know."""
    sentences = [_SOURCES.get(verdict.source, ""), LESS_ACCURATE * bool(verdict.cautions)]
    if verdict.status.has_objective:
        sentences.append(verdict.proof_in_words or _SAVED_WITHOUT_BOUNDS)
    if not verdict.status.is_conclusive and not verdict.source.is_diagnostic:
        sentences.insert(0, f"{verdict.reason[:1].upper()}{verdict.reason[1:]}.")
    return " ".join(filter(None, sentences))


def finding_line(finding: Finding) -> str:
    """An error needs no label, since the verdict beside it says that there is no solution."""
    label = "" if finding.severity is Severity.ERROR else f"{finding.severity.capitalize()}: "
    return label + finding.title


def notes_line(notes: Sequence[Finding]) -> str:
    return f"{counted(len(notes), 'note')}, harmless here"


def objective_words(verdict: Verdict) -> str:
    """Write the objective near an optimum, to about the digits on which (P) and (D) agree.

    The residuals can put it just outside its proved bounds, and then their middle is written.
    """
    if not verdict.status.has_objective:
        return ""
    if verdict.digits and verdict.digits.objective:
        return f"Objective {verdict.digits.objective.replace('-', '−')}"
    point, (lower, upper) = verdict.solution, (verdict.bounds or Bounds()).in_doubles()
    primal, dual = point.objectives()
    objective, doubt = point.objective(), abs(point.problem.origin.sign * (primal - dual))
    if lower is not None and upper is not None and not lower <= objective <= upper:
        objective = (lower + upper) / 2
    digits = (d for d in range(1, _MOST_DIGITS) if abs(objective) <= doubt * 10 ** (d - 1))
    return f"Objective {number(objective, next(digits, _MOST_DIGITS))}"


def convention(origin: Origin) -> str:
    """State the user's objective, and how it follows from the standard form's if they differ."""
    relation = relation_to_standard_form(origin)
    return f"{origin.description}. Its value is {relation}." if relation else origin.description


def symbol_in(origin: Origin, name: str) -> str:
    return term_of(name, origin.has_logarithms).symbol


def relation_to_standard_form(origin: Origin) -> str:
    if origin.sign == 1 and not origin.constant:
        return ""
    unit = "" if abs(origin.sign) == 1 else f"{number(abs(origin.sign), 6)}·"
    name = symbol_in(origin, f"{origin.side}_objective")
    value = ("−" if origin.sign < 0 else "") + unit + name
    if origin.constant:
        value += f" {'+' if origin.constant > 0 else '−'} {number(abs(origin.constant), 6)}"
    sense = "minimises" if origin.side == "primal" else "maximises"
    reason = f", since the solver {sense} {name}" if origin.sign < 0 else ""
    return value + reason


def answer_name(verdict: Verdict) -> str:
    if verdict.status.is_conclusive:
        return "certificate" if verdict.solution.is_ray else "solution"
    if not verdict.is_iterate:
        return "best point"
    return "last iterate" if verdict.status.is_by_the_user else "best iterate"


def answer_numbers(verdict: Verdict) -> tuple[str, dict[str, float]]:
    """Return a title and the numbers, by the trace's names, of an answer that is no iterate."""
    primal, dual = verdict.solution.objectives()
    whose = "Reduced problem's " if verdict.source is Source.REDUCED else ""
    if verdict.status is Status.PRIMAL_INFEASIBLE:
        return f"{whose}certificate".capitalize() + " y", {"dual_objective": dual}
    if verdict.status is Status.DUAL_INFEASIBLE:
        return f"{whose}certificate".capitalize() + " X", {"primal_objective": primal}
    gap = verdict.dimacs_errors().complementarity * (1 + abs(primal) + abs(dual))
    numbers = {
        "worst_dimacs": verdict.dimacs_errors().worst,
        "primal_objective": primal,
        "dual_objective": dual,
    }
    title = "Diagnostic run's point" if verdict.source.is_diagnostic else f"{whose}solution"
    return title.capitalize(), numbers | ({} if whose else {"gap": gap})
