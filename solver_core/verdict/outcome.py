"""What a run ends with."""

from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Array, largest_entry, norm
from solver_core.newton import Point
from solver_core.problem import Problem, Side

NEAR_OPTIMAL = 1e-4  # worst DIMACS error
LESS_ACCURATE = "The objective may be less accurate than ε."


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
    def is_infeasible(self) -> bool:
        return self in (Status.PRIMAL_INFEASIBLE, Status.DUAL_INFEASIBLE)

    @property
    def is_conclusive(self) -> bool:
        return self is Status.OPTIMAL or self.is_infeasible

    @property
    def has_objective(self) -> bool:
        return self in (Status.OPTIMAL, Status.NEAR_OPTIMAL)

    @property
    def is_by_the_user(self) -> bool:
        return self in (Status.STOPPED, Status.ITERATION_LIMIT)


class Source(StrEnum):
    """Where a verdict's point comes from. The values are stored in saved runs."""

    RUN = "run"  # an iterate, or a certificate
    FEASIBLE_POINT = "feasible point"  # one side of an iterate, where there is no cost
    SIDE_RUN = "side run"
    REDUCED = "reduced problem"


class Solution(NamedTuple):
    """An iterate or, as a ray, a certificate of infeasibility. X and S are flat."""

    problem: Problem
    X: Array
    y: Array
    S: Array
    is_ray: bool = False

    @classmethod
    def at(cls, problem: Problem, point: Point) -> "Solution":
        return cls(problem, point.X, point.y, point.S)

    def objectives(self) -> tuple[float, float]:
        return float(self.problem.flat_C @ self.X), float(self.problem.b @ self.y)

    def objective(self) -> float:
        """In the author's own convention."""
        return self.problem.origin.objective(*self.objectives())

    def least_zeta(self) -> float:
        """The least ζ with X + S ⪯ ζI."""
        return float(self.problem.layout.eigenvalues(self.X + self.S).max())

    def file_variables(self) -> dict[str, NDArray[Any]]:
        return self.problem.origin.values(self.problem.layout, self.X, self.y, self.is_ray)

    def dimacs_errors(self) -> tuple[float, ...]:
        """The six DIMACS errors, from the problem's data alone."""
        problem, (primal, dual) = self.problem, self.objectives()
        beta, gamma = 1 + largest_entry(problem.b), 1 + largest_entry(problem.flat_C)
        size = 1 + abs(primal) + abs(dual)
        return (
            norm(problem.b - problem.flat_A @ self.X) / beta,
            self._negative_part(self.X) / beta,
            norm(problem.flat_C - self.S - self.y @ problem.flat_A) / gamma,
            self._negative_part(self.S) / gamma,
            (primal - dual) / size,
            float(self.X @ self.S) / size,
        )

    def _negative_part(self, matrix: Array) -> float:
        """max(0, −λmin), which a Cholesky factorisation mostly settles at a tenth of the cost."""
        try:
            for part in self.problem.layout.split(matrix):
                np.linalg.cholesky(part)
        except np.linalg.LinAlgError:
            return max(0.0, -float(self.problem.layout.eigenvalues(matrix).min()))
        return 0.0


class Verdict(NamedTuple):
    status: Status
    message: str
    k: int  # the run's own answer: the iterate that is returned or, for a certificate, the last
    solution: Solution
    source: Source = Source.RUN
    errors: tuple[float, ...] | None = (
        None  # of a point that is no iterate; they may be the reduced problem's
    )

    @property
    def is_iterate(self) -> bool:
        """Whether row k of the trace describes the solution."""
        return self.source is Source.RUN and not self.solution.is_ray

    @property
    def has_caution(self) -> bool:
        return LESS_ACCURATE in self.message

    @property
    def infeasible_side(self) -> Side | None:
        if not self.status.is_infeasible:
            return None
        return "primal" if self.status is Status.PRIMAL_INFEASIBLE else "dual"

    def dimacs_errors(self) -> tuple[float, ...]:
        """Of a solution that is no ray."""
        return self.errors or self.solution.dimacs_errors()

    def with_errors(self) -> "Verdict":
        """Worked out once, where no row of the trace has them."""
        is_needed = not (self.is_iterate or self.solution.is_ray)
        return self._replace(errors=self.dimacs_errors()) if is_needed else self

    def worst_error(self) -> float:
        return max(map(abs, self.dimacs_errors()))

    def adding(self, sentence: str) -> "Verdict":
        return self._replace(message=f"{self.message} {sentence}".strip())
