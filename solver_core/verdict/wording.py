"""Verdicts and warnings in plain words."""

from collections.abc import Iterable

from solver_core.model import model_of
from solver_core.planning import Plan
from solver_core.problem import Problem, Side
from solver_core.trace import Row, Trace
from solver_core.verdict.certificates import Certificate
from solver_core.verdict.outcome import LESS_ACCURATE, Solution, Status, Verdict

_OUTSIDE = 1e-6  # of the cone, as a DIMACS error
_SIDES = {"primal": "(P)", "dual": "(D)"}
_MEASURE = {
    "absolute": "the largest of Tr(XS) and the residual norms",
    "relative": "the worst relative (DIMACS) error",
}


def counted(count: float, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 6) -> str:
    words = list(names)
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    comma = "; " if any(", " in word for word in words) else ", "
    return " and ".join(filter(None, [comma.join(words[:-1]), *words[-1:]]))


def _standing(plan: Plan, row: Row) -> str:
    error = row.error(plan.stop)
    relation = "within" if error <= plan.eps else "still above"
    digits = next((d for d in range(2, 17) if float(f"{error:.{d}g}") != plan.eps), 2)
    return f"{_MEASURE[plan.stop]} is {error:.{digits}g}, {relation} ε = {plan.eps:g}."


def optimal(plan: Plan, trace: Trace) -> str:
    row = trace.row(-1)
    effort = counted(row.k, "iteration")
    if centering := row.k - row.main_iterations:
        effort += f" ({counted(row.main_iterations, 'main step')}, "
        effort += f"{counted(centering, 'centering step')})"
    return f"Optimal after {effort}: {_standing(plan, row)}"


def iteration_limit(plan: Plan, row: Row) -> str:
    return f"Reached the limit of {counted(row.k, 'iteration')}: {_standing(plan, row)}"


def stopped(plan: Plan, row: Row) -> str:
    return f"Stopped after {counted(row.k, 'iteration')}: {_standing(plan, row)}"


def infeasible(certificate: Certificate, k: int) -> Verdict:
    origin = certificate.ray.problem.origin
    if certificate.status is Status.PRIMAL_INFEASIBLE:
        side, claim = "primal", "(P) is infeasible: the returned y has bᵀy = 1 and Σ yᵢAᵢ ⪯ 0"
    else:
        side = "dual"
        claim = "(D) is infeasible: the returned X ⪰ 0 has C•X = −1 and every Aᵢ•X = 0"
    meaning = "has no feasible point"
    if side != origin.side:
        meaning = "is unbounded, unless it is infeasible too"
    message = (
        f"{claim}, checked to a relative {max(certificate.miss, 1e-16):.0e}. "
        f"So the problem as given ({origin.description}) {meaning}."
    )
    return Verdict(certificate.status, message, k, certificate.ray)


def handed_over(plan: Plan, other: str) -> str:
    return f"The {plan.method_name} method handed over to {other} to find this certificate."


def feasible(k: int, is_strict: bool, error: float) -> str:
    how = "strictly feasible" if is_strict else f"feasible to within {error:.2g}"
    return f"Optimal: with no cost any feasible point is a solution, and iterate {k:,} is {how}."


def from_side_run(status: Status, own: Verdict, error: float, plan: Plan, other: str) -> str:
    own_story = own.message.removeprefix(f"{own.status.replace('_', ' ').capitalize()}: ")
    return (
        f"{status.replace('_', ' ').capitalize()}: the {other} method, run on the side, found the "
        f"point that is returned, with a worst relative error of {error:.2g}. "
        f"The {plan.method_name} run fell short of that: {own_story}"
    )


def _named(sides: list[Side], problem: Problem) -> str:
    """The user's own side as the problem, and the other as its dual."""
    names = [
        "the problem" if side == problem.origin.side else "the problem's dual" for side in sides
    ]
    if len(names) > 1:
        return "neither the problem nor its dual has an interior point"
    return f"{names[0]} has no interior point"


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def unseen_interior(sides: list[Side]) -> str:
    names = " or ".join(_SIDES[side] for side in sides)
    return f"No iterate showed an interior point of {names}, so there may be none. {LESS_ACCURATE}"


def _size(problem: Problem) -> str:
    return f"n = {problem.n:,}, m = {problem.m:,}"


def held_on_the_face(reduced: Problem) -> str:
    return _sentence(
        f"{_named(['primal'], reduced)}, but the answer holds for the reduced problem too"
    )


def from_reduced(found: Verdict, own: Verdict, sides: list[Side], lifted: Solution) -> str:
    problem = lifted.problem
    outcome = "ended with another certificate" if own.solution.is_ray else "got no answer"
    if own.status.has_objective:
        outcome = f"ended at the objective {own.solution.objective():.8g}"
    sentences = [
        _sentence(f"{_named(sides, problem)}, and the run on the data as given {outcome}"),
        f"So this answer is the reduced problem's ({_size(found.solution.problem)}).",
        found.message,
    ]
    if lifted.is_ray:
        return " ".join([*sentences, "The certificate is the reduced problem's."])
    sentences.append(
        "The variables are mapped back; the multipliers and errors are the reduced problem's."
    )
    if lifted.dimacs_errors()[1 if problem.origin.side == "primal" else 3] > _OUTSIDE:
        sentences.append(
            "The optimum seems not to be attained: the variables meet only the reduced problem's "
            "constraints, and would have to grow without bound to meet the rest."
        )
    return " ".join(sentences)


def beside_reduced(found: Verdict, own: Verdict, sides: list[Side]) -> str:
    """For a run whose own verdict stands."""
    lacking = _named(sides, own.solution.problem)
    if not found.status.has_objective:
        caution = f" {LESS_ACCURATE}" * (own.status is Status.OPTIMAL and not own.has_caution)
        return _sentence(f"{lacking}, and the reduced problem could not be solved") + caution
    value = f"{found.solution.objective():.8g}"
    if not own.status.has_objective:
        return _sentence(f"{lacking}; the reduced problem has the value {value}")
    is_doubtful = found.has_caution and not own.has_caution
    doubt = f" That may have none either. {LESS_ACCURATE}" * is_doubtful
    return _sentence(f"{lacking}, but the reduced problem agrees, with {value}") + doubt


def dependent(problem: Problem, rows: Iterable[int]) -> str:
    """The A_i are the user's constraints on (P), and the user's variables on (D)."""
    model = model_of(problem)
    names = model.names_of(model.parts_of_rows(rows))
    what = "constraint" if problem.origin.side == "primal" else "variable"
    named = f"{what}{'s' * (len(names) > 1)} {listed(names)}" if names else f"an auxiliary {what}"
    if problem.origin.conic is not None and names:
        named = f"part of {listed(names)}"
    return (
        f"Left out of the Newton step, as empty or dependent on the others: {named}. "
        "The residuals count all."
    )


def restarted(k: int, old_zeta: float, new_zeta: float) -> str:
    return (
        f"ζ = {old_zeta:.3g} turned out too small, so the run restarted with "
        f"ζ = {new_zeta:.3g} at iteration {k:,}."
    )


def guarantee_void(k: int, zeta: float, suggested: float) -> str:
    return (
        f"ζ = {zeta:.3g} is too small: iteration {k:,} breaks Lemma 4.10, so no solution has "
        f"X* + S* ⪯ ζI and the paper's guarantee is void. Try ζ = {suggested:g}."
    )
