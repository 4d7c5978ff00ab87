"""Verdicts and warnings in plain words."""

from collections.abc import Iterable

from solver_core.model import Model
from solver_core.newton import Workspace
from solver_core.planning import Plan
from solver_core.point import Point
from solver_core.problem import Problem, Side
from solver_core.trace import Row
from solver_core.verdict.certificates import Certificate
from solver_core.verdict.outcome import Source, Status, Verdict

_OUTSIDE = 1e-6  # of the cone, as a DIMACS error
_SIDES = {"primal": "(P)", "dual": "(D)"}
_OPENINGS = {
    Status.OPTIMAL: "Optimal after",
    Status.ITERATION_LIMIT: "Reached the limit of",
    Status.STOPPED: "Stopped after",
}
_CLAIMS = {
    "primal": "the returned y has bᵀy = 1 and Σ yᵢAᵢ ⪯ 0",
    "dual": "the returned X ⪰ 0 has C•X = −1 and every Aᵢ•X = 0",
}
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


def at_iterate(status: Status, plan: Plan, row: Row, point: Point) -> Verdict:
    """Make the verdict of a run that meets its rule, reaches its limit or is stopped."""
    effort = counted(row.k, "iteration")
    if status is Status.OPTIMAL and (centering := row.k - row.main_iterations):
        main_steps = counted(row.main_iterations, "main step")
        effort += f" ({main_steps}, {counted(centering, 'centering step')})"
    error = row.error(plan.stop)
    relation = "within" if error <= plan.eps else "still above"
    digits = next((d for d in range(2, 17) if float(f"{error:.{d}g}") != plan.eps), 2)
    reason = f"{_MEASURE[plan.stop]} is {error:.{digits}g}, {relation} ε = {plan.eps:g}"
    return Verdict(status, int(row.k), point, reason, f"{_OPENINGS[status]} {effort}")


def infeasible(certificate: Certificate, k: int) -> Verdict:
    origin = certificate.ray.problem.origin
    side: Side = "primal" if certificate.status is Status.PRIMAL_INFEASIBLE else "dual"
    reason = f"{_CLAIMS[side]}, checked to a relative {max(certificate.miss, 1e-16):.0e}"
    meaning = "has no feasible point"
    if side != origin.side:
        meaning = "is unbounded, unless it is infeasible too"
    remark = f"So the problem as given ({origin.description}) {meaning}."
    heading = f"{_SIDES[side]} is infeasible"
    return Verdict(certificate.status, k, certificate.ray, reason, heading, (remark,))


def handed_over(plan: Plan, other: str) -> str:
    return f"The {plan.method_name} method handed over to {other} to find this certificate."


def feasible(k: int, is_strict: bool, error: float) -> str:
    how = "strictly feasible" if is_strict else f"feasible to within {error:.2g}"
    return f"with no cost any feasible point is a solution, and iterate {k:,} is {how}"


def from_diagnostic_run(own: Verdict, error: float, plan: Plan, other: str) -> tuple[str, str]:
    """Return the reason, and a remark on the method's own answer."""
    return (
        f"a diagnostic run of the {other} method found the point that is returned, with a worst "
        f"relative error of {error:.2g}",
        f"The {plan.method_name} run fell short of that: {own.explanation}",
    )


def _named(sides: list[Side], problem: Problem) -> str:
    """Call the user's own side the problem, and the other side its dual."""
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
    return f"No iterate showed an interior point of {names}, so there may be none."


def _size(problem: Problem) -> str:
    return f"n = {problem.n:,}, m = {problem.m:,}"


def held_on_the_face(reduced: Problem) -> str:
    return _sentence(
        f"{_named(['primal'], reduced)}, but the answer holds for the reduced problem too"
    )


def from_reduced(found: Verdict, own: Verdict, sides: list[Side], lifted: Point) -> Verdict:
    """Make the verdict of a run whose own answer gives way to the reduced problem's."""
    problem = lifted.problem
    outcome = "ended with another certificate" if own.solution.is_ray else "got no answer"
    if own.status.has_objective:
        outcome = f"ended at the objective {own.solution.objective():.8g}"
    remarks = [
        *found.remarks,
        _sentence(f"{_named(sides, problem)}, and the run on the data as given {outcome}"),
        f"So this answer is the reduced problem's ({_size(found.solution.problem)}).",
    ]
    if lifted.is_ray:
        remarks.append("The certificate is the reduced problem's.")
    else:
        remarks.append(
            "The variables are mapped back; the multipliers and errors are the reduced problem's."
        )
        errors = lifted.dimacs_errors()
        if (errors.primal_cone if problem.origin.side == "primal" else errors.dual_cone) > _OUTSIDE:
            remarks.append(
                "The optimum seems not to be attained: the variables meet only the reduced "
                "problem's constraints, and would have to grow without bound to meet the rest."
            )
    return found._replace(
        k=own.k,
        solution=lifted,
        remarks=tuple(remarks),
        source=Source.REDUCED,
        errors=None if lifted.is_ray else found.dimacs_errors(),
    )


def beside_reduced(found: Verdict, own: Verdict, sides: list[Side]) -> Verdict:
    """Add what the reduced problem showed to a run whose own answer stands."""
    lacking = _named(sides, own.solution.problem)
    if not found.status.has_objective:
        sentence = _sentence(f"{lacking}, and the reduced problem could not be solved")
        is_optimal = own.status is Status.OPTIMAL
        return own.with_cautions(sentence) if is_optimal else own.with_remark(sentence)
    value = f"{found.solution.objective():.8g}"
    if not own.status.has_objective:
        return own.with_remark(_sentence(f"{lacking}; the reduced problem has the value {value}"))
    own = own.with_remark(_sentence(f"{lacking}, but the reduced problem agrees, with {value}"))
    is_doubtful = found.cautions and not own.cautions
    return own.with_cautions("That may have none either.") if is_doubtful else own


def dependent(workspace: Workspace) -> list[str]:
    """Warn of the A_i that are left out: the user's constraints on (P), or variables on (D)."""
    problem, dependence = workspace.problem, workspace.dependence
    conversion = problem.origin.conversion
    # An equation of symmetric matrices repeats its rows. The findings tell that from a mistake.
    may_repeat = conversion is not None and conversion.program.constraints.heights.any()
    if len(dependence.dropped) == 0 or dependence.contradiction is not None or may_repeat:
        return []
    model = Model(problem)
    names = model.names_of(model.parts_of_rows(dependence.dropped))
    what = "constraint" if problem.origin.side == "primal" else "variable"
    named = f"{what}{'s' * (len(names) > 1)} {listed(names)}" if names else f"an auxiliary {what}"
    if conversion is not None and names:
        named = f"part of {listed(names)}"
    return [
        f"Left out of the Newton step, as empty or dependent on the others: {named}. "
        "The residuals count all."
    ]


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
