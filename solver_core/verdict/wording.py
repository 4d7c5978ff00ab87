"""Verdicts and warnings in plain words."""

from collections.abc import Iterable

from solver_core.planning import Plan
from solver_core.trace import Row, Trace
from solver_core.verdict.certificates import Certificate
from solver_core.verdict.outcome import Status, Verdict

_MEASURE = {
    "absolute": "the largest of Tr(XS) and the residual norms",
    "relative": "the worst relative (DIMACS) error",
}


def counted(count: float, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def listed(numbers: Iterable[int], most: int = 6) -> str:
    words = [str(number) for number in numbers]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def _standing(plan: Plan, row: Row) -> str:
    error = row.error(plan.stop)
    relation = "within" if error <= plan.eps else "still above"
    digits = next((d for d in range(2, 17) if float(f"{error:.{d}g}") != plan.eps), 2)
    return f"{_MEASURE[plan.stop]} is {error:.{digits}g}, {relation} ε = {plan.eps:g}."


def optimal(plan: Plan, trace: Trace) -> str:
    row = trace.row(-1)
    effort = counted(row.k, "iteration")
    if centering := row.k - row.main_iterations:
        effort = f"{counted(row.main_iterations, 'main iteration')} and "
        effort += counted(centering, "centering step")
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


def dependent_constraints(numbers: list[int]) -> str:
    return (
        f"Left out of the Newton step, as empty or dependent on the others: "
        f"constraint{'s' if len(numbers) > 1 else ''} {listed(numbers)}. The residuals count all."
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
