"""The step that leaves an iterate, and the others that its method could take from there."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from solver_core.errors import STEP_FAILURES, Breakdown, InputError
from solver_core.explain.step_analysis.cone import reach
from solver_core.ipm import paper_theta
from solver_core.ipm.methods import PAPERS_STEP
from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate, Step, StepKind
from solver_core.ipm.planning import Plan
from solver_core.linalg import norm

_USUAL_DAMPING = 0.9
_COSTLY_ORDER, _COSTLY_CONSTRAINTS = 120, 1000
_PROBES, _AFFINE = (0.001, 0.37, 0.999), 1e-9  # three θ, and how closely they must lie on a line


class StepOptions:
    """The steps that could leave one iterate. Use it within `numerics`, from one thread."""

    def __init__(self, iterate: ScaledIterate, plan: Plan, taken: Step | None = None) -> None:
        """Without the trace's record of the step, the method is asked for it."""
        if plan.digits:
            raise InputError(
                "A step of a run with digits is taken in a basis of its own, so it cannot be "
                "taken apart here. Solve without digits to see the steps."
            )
        if plan.has_logarithms:
            raise InputError(
                "With a logarithm in the objective, each block has a centre of its own, so a step "
                "cannot be taken apart here. The Convergence tab shows its δ."
            )
        self.iterate, self.plan = iterate, plan
        self.trouble = ""  # why the method's own step fails, as a clause
        try:
            self.step = taken or self._intended()
            self.system = NewtonSystem(iterate)
            self._curves = plan.method.curves(self.system, plan.parameters)
        except STEP_FAILURES as error:
            raise InputError(f"No step leaves iteration {iterate.k:,}: {error}.") from error

    def _intended(self) -> Step:
        iterate, method, parameters = self.iterate, self.plan.method, self.plan.parameters
        try:
            return method.step(iterate, parameters).step
        except Breakdown as error:
            if not method.full_steps:
                raise
            self.trouble = str(error)
        if method.falls_back_on_paper:
            return Step(StepKind.FALLBACK, paper_theta(len(iterate.v)), 1.0, 1.0, order=1)
        return method.fixed_step(iterate, parameters)

    @property
    def order(self) -> int:
        """The order of the step that the method itself takes."""
        return PAPERS_STEP if self.step.kind is StepKind.FALLBACK else max(1, self.step.order)

    @property
    def orders(self) -> list[int]:
        return sorted(self._curves)

    @property
    def is_costly(self) -> bool:
        """Whether each eigendecomposition or solve is worth saving."""
        return len(self.iterate.v) > _COSTLY_ORDER or len(self.iterate.r_p) > _COSTLY_CONSTRAINTS

    def direction(self, theta: float, order: int) -> Direction | None:
        """Return None beyond a pole of a curved step, and where a typed R has no value."""
        try:
            direction = self._curves[order](theta)
        except Breakdown:
            return None
        return direction if np.isfinite(direction.D_X.sum() + direction.D_S.sum()) else None

    def quick_curve(self, order: int) -> Callable[[float], Direction | None]:
        """Return `direction` for many θ. One that is found to be affine in θ takes no solves."""
        if order <= 1:
            first, second, third = (self.direction(theta, order) for theta in _PROBES)
            if first and second and third:
                slope, length = third.plus(-1.0, first), _PROBES[2] - _PROBES[0]

                def affine(theta: float) -> Direction:
                    return first.plus((theta - _PROBES[0]) / length, slope)

                found = affine(_PROBES[1])
                miss = norm(found.D_X - second.D_X) + norm(found.D_S - second.D_S)
                if miss <= _AFFINE * (norm(second.D_X) + norm(second.D_S)):
                    return affine
        return partial(self.direction, order=order)

    def lengths(self, direction: Direction) -> tuple[float, float]:
        """Return α_p and α_d. A damped step goes as near to the boundary as the method's own."""
        if self.plan.method.full_steps:
            return 1.0, 1.0
        primal, dual = (
            min(1.0, damping * reach(self.iterate, D))
            for damping, D in zip(self._dampings, (direction.D_X, direction.D_S), strict=True)
        )
        return primal, dual

    @cached_property
    def _dampings(self) -> list[float]:
        step, own = self.step, self._curves[1](self.step.theta)
        shares = (step.alpha_primal, own.D_X), (step.alpha_dual, own.D_S)
        return [
            max(alpha / reach(self.iterate, D), _USUAL_DAMPING if alpha == 1 else 0.0)
            for alpha, D in shares
        ]
