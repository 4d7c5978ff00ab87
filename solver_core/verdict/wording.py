"""Verdicts and warnings in plain words."""

import math
from collections.abc import Iterable

from solver_core.ipm import Row
from solver_core.ipm.newton import ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.problem import Point, Problem, Side
from solver_core.problem.model import Model
from solver_core.verdict.certificates import Certificate, Exclusion
from solver_core.verdict.outcome import Source, Status, Verdict

_OUTSIDE = 1e-6  # of the cone, as a DIMACS error
_SIDES = {"primal": "(P)", "dual": "(D)"}
BOTH_INFEASIBLE = "Its dual is infeasible too."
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


def at_rounding_level(status: Status, iterate: ScaledIterate) -> Verdict:
    reason = (
        f"after {counted(iterate.k, 'iteration')} the gap is within ε, and the worst relative "
        f"error, {iterate.relative_errors().worst:.2g}, comes only from rounding, since the "
        "solution is so large"
    )
    return Verdict(status, iterate.k, iterate.point, reason)


def infeasible(certificate: Certificate, k: int) -> Verdict:
    side, ray = certificate
    status = Status.PRIMAL_INFEASIBLE if side == "primal" else Status.DUAL_INFEASIBLE
    reason = f"{_CLAIMS[side]}, to within rounding"
    return Verdict(status, k, ray, reason, f"{_SIDES[side]} is infeasible")


def with_consequence(verdict: Verdict) -> Verdict:
    """Add what a certificate means for the user's own problem."""
    if verdict.infeasible_side is None:
        return verdict
    origin = verdict.solution.problem.origin
    if verdict.infeasible_side == origin.side:
        heading, meaning = "Infeasible", "has no feasible point"
    elif verdict.is_unbounded:
        heading = "Unbounded"
        meaning = "is unbounded, since it has an improving ray and it also has a feasible point"
    else:
        heading = "Unbounded or infeasible"
        meaning = "is unbounded or infeasible; it is not known whether it has a feasible point"
    consequence = f"the problem as given ({origin.description}) {meaning}"
    if origin.conversion is None:
        return verdict._replace(remarks=(f"So {consequence}.", *verdict.remarks))
    # The user wrote neither (P) nor (D), so their own problem comes first.
    proof = f"In the standard form, {verdict.heading}: {verdict.reason}."
    return verdict._replace(heading=heading, reason=consequence, remarks=(proof, *verdict.remarks))


def excluded(exclusion: Exclusion) -> str:
    side, size = exclusion
    measure = "Tr X" if side == "primal" else "‖y‖"
    return (
        f"{_SIDES[side]} has no feasible point with {measure} below about {size:.0e}. It may be "
        "infeasible, or have only larger ones."
    )


def handed_over(plan: Plan, other: str) -> str:
    return (
        f"The {plan.method_name} method could not go on, and a diagnostic run of {other} found "
        "this certificate."
    )


def feasible(k: int, is_strict: bool, error: float) -> str:
    how = "strictly feasible" if is_strict else f"feasible to within {error:.2g}"
    return f"there is no objective, so any feasible point is a solution, and iterate {k:,} is {how}"


def from_diagnostic_run(own: Verdict, error: float, plan: Plan, other: Plan) -> tuple[str, str]:
    """Return the reason, and a remark on the method's own answer."""
    return (
        f"a diagnostic run of the {other.method_name} method from ζ = {other.zeta:.3g} found the "
        f"point that is returned, with a worst relative error of {error:.2g}",
        f"The {plan.method_name} run did not reach that accuracy: {own.explanation}",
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


def _size(problem: Problem) -> str:
    return f"n = {problem.n:,}, m = {problem.m:,}"


def held_on_the_face(reduced: Problem) -> str:
    return _sentence(
        f"{_named(['primal'], reduced)}, but the answer holds for the reduced problem too"
    )


def from_reduced(
    found: Verdict, own: Verdict, reduced: Problem, sides: list[Side], lifted: Point
) -> Verdict:
    """Make the verdict of a run whose own answer is replaced by the reduced problem's."""
    problem = lifted.problem
    outcome = "ended with another certificate" if own.solution.is_ray else "got no answer"
    if own.status.has_objective:
        outcome = f"ended at the objective {own.solution.objective():.8g}"
    remarks = [
        *(() if found.source is Source.REDUCED else found.remarks),
        _sentence(f"{_named(sides, problem)}, and the run on the data as given {outcome}"),
        f"So this answer is the reduced problem's ({_size(reduced)}).",
    ]
    if lifted.is_ray:
        remarks.append("The certificate need not hold for the data as given.")
    else:
        remarks.append(
            "The variables are mapped back; the multipliers and errors are the reduced problem's."
        )
        errors = lifted.dimacs_errors()
        outside = {"primal": errors.primal_cone > _OUTSIDE, "dual": errors.dual_cone > _OUTSIDE}
        if outside.pop(problem.origin.side):
            remarks.append(
                "The optimum seems not to be attained: the variables meet only the reduced "
                "problem's constraints, and would have to grow without bound to meet the rest."
            )
        if any(outside.values()):
            remarks.append("The multipliers lie outside the cone of the problem as given.")
    reason, heading = (
        f"for the reduced problem, {found.reason}",
        found.heading if lifted.is_ray else "",
    )
    return found._replace(
        reason=found.reason if found.source is Source.REDUCED else reason,
        heading=heading,
        k=own.k,
        solution=lifted,
        remarks=tuple(remarks),
        source=Source.REDUCED,
        errors=None if lifted.is_ray else found.dimacs_errors(),
    )


def beside_reduced(found: Verdict, own: Verdict, sides: list[Side]) -> Verdict:
    """Add what the reduced problem showed to a run whose own answer is kept."""
    lacking = _named(sides, own.solution.problem)
    if not found.status.has_objective:
        return own.with_remark(_sentence(f"{lacking}, and the reduced problem was not solved"))
    value = f"{found.solution.objective():.8g}"
    if not own.status.has_objective:
        return own.with_remark(_sentence(f"{lacking}; the reduced problem has the value {value}"))
    own = own._replace(
        is_confirmed=found.is_confirmed or any(x is not None for x in found.own_bounds)
    )
    return own.with_remark(
        _sentence(
            f"{lacking}, but the reduced problem confirms the value, with the objective {value}"
        )
    )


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
        "The Newton step leaves out data that is zero or linearly dependent on the rest: "
        f"{named}. The residuals still include it."
    ]


def restarted(k: int, old_zeta: float, new_zeta: float) -> str:
    return (
        f"ζ = {old_zeta:.3g} turned out too small, so the run restarted with "
        f"ζ = {new_zeta:.3g} at iteration {k:,}."
    )


def passed_tau(plan: Plan, row: Row) -> str:
    name, tau = "The proximity" if plan.parameters.proximity else "δ", plan.parameters.tau
    value = f"was {row.proximity:.4g}" if math.isfinite(row.proximity) else "had no finite value"
    return f"{name} first passed τ = {tau:.4g} at iteration {row.k:,.0f}, where it {value}."


def guarantee_void(k: int, zeta: float, suggested: float) -> str:
    return (
        f"ζ = {zeta:.3g} is too small: iteration {k:,} breaks Lemma 4.10, so no solution has "
        f"X* + S* ⪯ ζI and the paper's guarantee is void. Try ζ = {suggested:g}."
    )
