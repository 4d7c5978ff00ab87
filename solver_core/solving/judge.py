"""The one place where evidence becomes a status, with every tolerance that takes part in that."""

import math
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from solver_core.evidence import UNKNOWN_ERRORS, Bounds, ModelErrors
from solver_core.problem import Side

# A run that cannot reach ε is still of use with this error, which is what CSDP and SDPA often give.
NEAR_OPTIMAL = 1e-4
# The stopping rule bounds six norms by ε. The objective feels several of them at once.
_OBJECTIVE_ALLOWANCE = 10
# A single row, or a sum of sizes without their signs, may be larger again than such a norm.
_ROW_ALLOWANCE = 100
# The written model is evaluated in doubles, so even with more digits it may differ by about this.
_LEAST_DISAGREEMENT = 1e-9


class Status(StrEnum):
    """The infeasible statuses speak of the standard (P) and (D)."""

    OPTIMAL = "optimal"
    NEAR_OPTIMAL = "near_optimal"
    PRIMAL_INFEASIBLE = "primal_infeasible"
    DUAL_INFEASIBLE = "dual_infeasible"
    ITERATION_LIMIT = "iteration_limit"
    STALLED = "stalled"
    STOPPED = "stopped"

    @property
    def infeasible_side(self) -> Side | None:
        return next((side for side, status in _INFEASIBLE.items() if status is self), None)

    @property
    def is_infeasible(self) -> bool:
        return self.infeasible_side is not None

    @property
    def is_conclusive(self) -> bool:
        return self is Status.OPTIMAL or self.is_infeasible

    @property
    def has_objective(self) -> bool:
        return self in (Status.OPTIMAL, Status.NEAR_OPTIMAL)

    @property
    def is_by_the_user(self) -> bool:
        return self in (Status.STOPPED, Status.ITERATION_LIMIT)


_INFEASIBLE: dict[Side, Status] = {
    "primal": Status.PRIMAL_INFEASIBLE,
    "dual": Status.DUAL_INFEASIBLE,
}


class Evidence(NamedTuple):
    """All that is known of one answer. The values and their errors are in the user's units."""

    infeasible_side: Side | None = None  # a ray of the model shows it
    is_stopped: bool = False
    is_at_limit: bool = False
    value: Fraction = Fraction(0)  # the objective that would be reported
    constant: float = 0.0  # the objective's constant term
    bounds: Bounds = Bounds()
    # Where the optimum lies if a reduction that is exact only to the data's rounding is right.
    expected: Bounds = Bounds()
    rule_error: float = math.inf  # what the stopping rule compares with ε
    dimacs_error: float = math.inf
    errors: ModelErrors = UNKNOWN_ERRORS
    is_unattained: bool = False  # the variables meet only the constraints of a reduced problem
    disagreement: float = 0.0  # of the model as written with its cone program, relative

    @property
    def scale(self) -> float:
        """What errors in the objective are relative to. A large constant does not excuse any."""
        value = float(self.value)
        return 1 + 2 * min(abs(value), abs(value - self.constant))

    @property
    def distance(self) -> float:
        """How far the value lies from where the optimum is known to be, relative."""
        return (
            max(each.distance_to(self.value) for each in (self.bounds, self.expected)) / self.scale
        )

    @property
    def proved_error(self) -> float:
        return max(self.bounds.width / self.scale, self.bounds.distance_to(self.value) / self.scale)

    @property
    def measured_errors(self) -> dict[str, float]:
        """Each is divided by its allowance. Those of the objective cannot exceed the proved one."""
        gap, shift, miss = self.errors
        most = self.proved_error / _OBJECTIVE_ALLOWANCE
        return {
            "distance": min(most, self.distance / _OBJECTIVE_ALLOWANCE),
            "miss": miss.share / _ROW_ALLOWANCE,
            "gap": min(most, gap / self.scale / _OBJECTIVE_ALLOWANCE),
            "shift": min(most, shift / self.scale / _ROW_ALLOWANCE),
        }

    @property
    def model_error(self) -> float:
        return max(self.measured_errors.values())

    @property
    def error(self) -> float:
        """One number for the quality of the answer, which is relative like a DIMACS error.

        It leaves out the shift, which huge multipliers make large even at the level of rounding.
        """
        measured = (error for name, error in self.measured_errors.items() if name != "shift")
        of_the_run = min(self.proved_error, self.dimacs_error)
        return max(of_the_run, *measured, self.disagreement / _OBJECTIVE_ALLOWANCE)

    def is_value_proved(self, eps: float) -> bool:
        return self.proved_error <= _OBJECTIVE_ALLOWANCE * eps

    def is_of_the_model(self, eps: float) -> bool:
        """Whether the cone program says what was written, as far as this answer shows."""
        allowed = max(eps, _LEAST_DISAGREEMENT, min(self.dimacs_error, NEAR_OPTIMAL))
        return self.disagreement <= _ROW_ALLOWANCE * allowed


def judge(evidence: Evidence, eps: float) -> Status:
    if evidence.infeasible_side is not None:
        return _INFEASIBLE[evidence.infeasible_side]
    if evidence.is_stopped:
        return Status.STOPPED
    if evidence.is_at_limit:
        return Status.ITERATION_LIMIT
    is_converged = min(evidence.proved_error, evidence.rule_error) <= eps
    holds = evidence.model_error <= eps and evidence.is_of_the_model(eps)
    if is_converged and holds and not evidence.is_unattained:
        return Status.OPTIMAL
    return Status.NEAR_OPTIMAL if evidence.error <= max(eps, NEAR_OPTIMAL) else Status.STALLED


def is_unverified(status: Status, bounds: Bounds, is_sound: bool) -> bool:
    """Whether the user must be told that the value may be wrong.

    With one bound, small errors are believed if the run `is_sound`: a side has an interior point,
    so there is no duality gap, and the run's own iterates have converged.
    """
    if not status.has_objective:
        return False
    size = max((abs(float(end)) for end in bounds if end is not None), default=0.0)
    if bounds.width <= NEAR_OPTIMAL * (1 + 2 * size):
        return False
    return not (bounds.proved_count > 0 and is_sound and status is Status.OPTIMAL)
