"""How a run with `digits` ends, in plain words."""

import math
from fractions import Fraction

import numpy as np

from solver_core.ipm import Row
from solver_core.ipm.planning import Plan
from solver_core.linalg import ROUNDOFF, largest_entry, row_norms
from solver_core.problem import Point, Problem
from solver_core.verdict.outcome import NEAR_OPTIMAL, Status, Verdict

_TELLING_SHIFT = 1e-4  # of the objective, relative
_LONGEST_EXACT = 10**11


def stalled(plan: Plan, last: Row, trouble: str, best: Row, point: Point) -> Verdict:
    reason = f"after iteration {int(last.k):,}, {trouble}"
    remarks = [
        f"The best iterate is number {int(best.k):,}, with a worst relative error of "
        f"{best.worst_dimacs:.2g}, where {plan.digits} digits were asked for."
    ]
    if plan.may_restart:
        remarks.append(
            "The problem may be infeasible, have a duality gap, or approach its optimum only at "
            "still larger points. More digits do not help in any of these cases."
        )
    else:
        remarks.append("A ζ that is given is never raised, so try the automatic one.")
    return Verdict(Status.STALLED, int(best.k), point, reason, remarks=tuple(remarks))


def short_of_digits(verdict: Verdict, has_dependent_equations: bool) -> Verdict:
    is_near = verdict.dimacs_errors().worst <= NEAR_OPTIMAL
    status = Status.NEAR_OPTIMAL if is_near else Status.STALLED
    verdict = verdict._replace(status=status, heading="")
    if not has_dependent_equations:
        return verdict
    return verdict.with_remark(
        "Some equations follow from the others only up to rounding, so as decimals they cannot "
        "all be met. Remove them to get more digits."
    )


def without_interior(verdict: Verdict) -> Verdict:
    reason = (
        "the errors are small, but neither side has shown an interior point and the iterates are "
        "huge, so the value may lie anywhere in a duality gap"
    )
    return verdict._replace(status=Status.STALLED, heading="", reason=reason)


def contradicted(verdict: Verdict) -> Verdict:
    reason = "the errors are small, but a solve in double precision contradicts the value"
    return verdict._replace(status=Status.STALLED, heading="", reason=reason, digits=None)


def value_in_doubles(found: Verdict) -> str:
    value = found.solution.objective()
    return f"In double precision, the reduced problem has the value {value:.8g}."


def found_in_doubles(method: str) -> str:
    return f"The {method} method found this certificate in double precision."


def doubts_about_data(verdict: Verdict) -> list[str]:
    """Return the warnings that the digits of an optimum may say more than the data does."""
    if verdict.digits is None or verdict.digits.objective is None:
        return []
    point, warnings = verdict.solution, []
    problem, X, y = point.problem, largest_entry(point.X), np.abs(point.y)
    # To first order, changes in the data move the value by ΔC•X + Δbᵀy − yᵀΔA(X).
    # The zeros of the data may change too, since a huge solution often rests on them.
    terms = (largest_entry(problem.flat_C) + y @ row_norms(problem.flat_A)) * X
    terms += y @ np.abs(problem.b)
    if ROUNDOFF * terms > _TELLING_SHIFT * (1 + abs(float(verdict.digits.objective))):
        warnings.append(
            f"The solution has entries as large as {max(X, largest_entry(y)):.0e}, so the data's "
            "last digits may decide the value. Each number in the data was taken as the "
            "shortest decimal that rounds to it."
        )
    if _is_conversion_rounded(problem):
        warnings.append(
            "The digits are those of the converted data. If the conversion rounded that data, "
            "only about the first 14 digits hold for the model itself."
        )
    return warnings


def _is_conversion_rounded(problem: Problem) -> bool:
    """Whether a converted problem has a long decimal, which a rounded result nearly always is."""
    if problem.origin.conversion is None:
        return False
    data = problem.flat_C, problem.flat_A.data, problem.b, [problem.origin.constant]
    return any(map(_is_long, np.unique(np.concatenate(data)).tolist()))


def _is_long(value: float) -> bool:
    """Factors of 2 and 5 do not count, since scaling by a power of two rounds nothing."""
    numerator = abs(Fraction(repr(value)).numerator)
    return numerator // math.gcd(numerator, 10**400) > _LONGEST_EXACT
