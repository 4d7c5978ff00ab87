"""One step in the space of y: its arrow or curve, a preview of another, and where it aims."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fullnt_gui.step.analysis import StepChoice
from fullnt_gui.text.notation import number
from solver_core.errors import STEP_FAILURES, Breakdown, InputError
from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate, StepKind
from solver_core.linalg import Array
from solver_core.record import Run

_SHARES_OF_THETA = 1 - np.linspace(1, 0, 33)[1:] ** 2  # denser where a curve moves fastest


class DualStep:
    """The step that leaves an iterate is computed here if the run has not taken it."""

    def __init__(self, run: Run, before: ScaledIterate, after: ScaledIterate | None) -> None:
        if run.plan.digits:
            raise InputError(
                "This picture is drawn in double precision, and cannot follow a run with digits. "
                "Solve without digits to see it."
            )
        self._plan, self.before = run.plan, before
        self.after: ScaledIterate | None
        try:
            self.after = after or self._plan.method.step(before, self._plan.parameters)
        except STEP_FAILURES:
            self.after = None

    @cached_property
    def _curves(self) -> dict[int, Callable[[float], Direction]]:
        try:
            return self._plan.method.curves(NewtonSystem(self.before), self._plan.parameters)
        except STEP_FAILURES:
            return {}

    @cached_property
    def taken(self) -> Array | None:
        """The path of y along the step that was taken, or that was tried if a fixed θ failed."""
        if self.after is None:
            has_theta = self._plan.method.has_fixed_theta
            return self._y_curve(self._plan.parameters.theta, 1) if has_theta else None
        point, step = self.after.point, self.after.step
        curve = self._y_curve(step.theta, step.order) if step.order > 1 else None
        return np.vstack([self.before.point.y if curve is None else curve[:-1], point.y])

    def previewed(self, choice: StepChoice) -> Array | None:
        return None if choice.theta is None else self._y_curve(choice.theta, choice.order or 1)

    def nu_if_not_taken(self, choice: StepChoice) -> float | None:
        """Return the ν that a previewed or failed full step would reach."""
        theta = choice.theta
        if theta is None and self.after is None and self._plan.method.has_fixed_theta:
            theta = self._plan.parameters.theta
        if theta is None or not self._plan.method.full_steps:
            return None
        return (1 - theta) * self.before.nu

    def _y_curve(self, theta: float, order: int) -> Array | None:
        """Return the path of y for a step of this θ and order. A curve ends before any pole."""
        if order not in self._curves:
            return None
        thetas = theta * _SHARES_OF_THETA if order > 1 else [theta]
        try:
            moves = np.array([self._curves[order](at).dy for at in thetas])
        except Breakdown:  # a typed R has no value here
            return None
        moves = moves[np.logical_and.accumulate(np.isfinite(moves).all(axis=1))]
        y = self.before.point.y
        return np.vstack([y, y + moves]) if len(moves) else None

    @property
    def aimed_mu(self) -> float | None:
        """The μ of the centre at which a full step aims, in the next perturbed problem."""
        if self.after is None or not self._plan.method.full_steps:
            return None
        step, n = self.after.step, len(self.after.v)
        aim = 1 if step.kind is StepKind.FALLBACK else self._plan.aimed_eigenvalue(step.theta, n)
        return aim and (self.before.mu if aim == 1 else self.after.mu)

    def landing_remark(self) -> str:
        """Say how near a full step comes to the centre that it aims at, and why it falls short."""
        after, mu = self.after, self.aimed_mu
        assert after is not None and mu is not None
        miss = number(after.at_mu(mu).delta, 2)
        if self._plan.takes_papers_steps or after.step.kind is StepKind.FALLBACK:
            why = "R = I − V takes V only to about √V, which is half way to I"
        else:
            why = "it only approximates the path"
        return f"The full step ends at δ = {miss} from the centre that it aims at, because {why}."
