"""A converted problem's errors are not those of its author's equations and cones."""

from solver_core.model import worst_violation
from solver_core.verdict.outcome import NEAR_OPTIMAL, Solution, Source, Status, Verdict


def meets_own_constraints(solution: Solution, eps: float) -> bool:
    return worst_violation(solution.problem, solution.X, solution.y, eps) is None


def held_to_own_constraints(verdict: Verdict, eps: float) -> Verdict:
    """An optimum whose variables miss one is only near optimal or, if they are far off, none.

    The reduced problem's value is right even where no variables attain it.
    """
    problem, X, y, *_ = solution = verdict.solution
    if problem.origin.conic is None or not verdict.status.has_objective:
        return verdict
    is_within_eps = verdict.status is Status.OPTIMAL or verdict.worst_error() <= eps
    tolerance = eps if is_within_eps else NEAR_OPTIMAL
    if (missed := worst_violation(problem, X, y, tolerance)) is None:
        return verdict
    is_near = verdict.source is Source.REDUCED or meets_own_constraints(solution, NEAR_OPTIMAL)
    status = Status.NEAR_OPTIMAL if is_near else Status.STALLED
    message = (
        f"{status.replace('_', ' ').capitalize()}: the returned variables miss {missed[0]} by "
        f"{missed[1]:.2g}. The rest is of the problem in standard form. {verdict.message}"
    )
    return verdict._replace(status=status, message=message)
