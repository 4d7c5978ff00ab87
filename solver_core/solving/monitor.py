"""Follow a run's scalars: the best iterate, a ζ that is too small, and the end of progress."""

import math

from solver_core.ipm import Row, rounding_in_v, trace_bound
from solver_core.ipm.newton import StepKind, Workspace
from solver_core.ipm.planning import Plan
from solver_core.solving.judge import NEAR_OPTIMAL

_GAIN = 0.8  # a new low must be below this share of the last one
_MOST_CENTERING_STEPS = 50
_MOST_STEPS_WITHIN_EPS = 40  # in which a long-step run may still seek a proof
_LOST, _MOST_LOST_STEPS = 100, 4  # times the least primal residual, for so many steps in a row


class ConvergenceMonitor:
    def __init__(self, workspace: Workspace, plan: Plan) -> None:
        self._workspace, self._plan = workspace, plan
        self._has_full_steps = plan.method.full_steps
        self._watches_tau = plan.method.has_fixed_theta and plan.method.keeps_to_neighbourhood
        self.best: Row | None = None
        self._begin_attempt()

    def _begin_attempt(self) -> None:
        self.zeta_disproved_at: int | None = None  # the first k that breaks Lemma 4.10
        self.first_beyond_tau: Row | None = None  # only where a fixed θ is meant to keep within τ
        self._lows = [math.inf] * 4
        self._idle_steps, self._mu_at_progress = 0, math.inf
        self._centering_steps = self._lost_steps = self._steps_within_eps = 0

    def see(self, row: Row) -> None:
        if row.kind == StepKind.RESTART:
            self._begin_attempt()
        if self.best is None or row.worst_dimacs < self.best.worst_dimacs:
            self.best = row
        if self._has_full_steps and self.zeta_disproved_at is None:
            allowance = 1 + rounding_in_v(row.trace_X, row.trace_S, row.mu)
            bound = trace_bound(row.delta, self._workspace.layout.n, row.zeta)
            if (terms := self._workspace.problem.log_terms) is not None:
                bound += terms.trace_allowance(row.delta, row.zeta)
            if row.trace_X + row.trace_S > bound * allowance:
                self.zeta_disproved_at = int(row.k)
        if self._watches_tau and row.proximity > self._plan.parameters.tau:
            self.first_beyond_tau = self.first_beyond_tau or row
        self._centering_steps = self._centering_steps + 1 if row.kind == StepKind.CENTERING else 0
        self._lost_steps = self._lost_steps + 1 if self._has_lost_feasibility(row) else 0
        self._steps_within_eps += row.error(self._plan.stop) <= self._plan.eps
        self._idle_steps += 1
        if self._gains(row):
            self._idle_steps, self._mu_at_progress = 0, row.mu

    def _has_lost_feasibility(self, row: Row) -> bool:
        """Whether rounding in a sparse factor, which QR cannot replace, has undone the run."""
        workspace = self._workspace
        has_risen = row.primal_residual > _LOST * self._lows[1]
        matters = row.primal_residual / workspace.b_scale > row.gap / row.objective_scale
        return has_risen and matters and workspace.sparse_schur is not None

    def _gains(self, row: Row) -> bool:
        """Whether the worst error, or a measure that matters to it, has reached a new low.

        The measures are absolute, because the relative gap stays flat while the objectives shrink.
        """
        error, scales = row.error(self._plan.stop), (1.0, 1.0, 1.0, 1.0)
        if self._plan.stop == "relative":
            scales = (1.0, self._workspace.b_scale, self._workspace.C_scale, row.objective_scale)
        gains, relevant = False, 0.1 * error if self.is_near_optimal else self._plan.eps
        for number, value in enumerate((error, row.primal_residual, row.dual_residual, row.gap)):
            if value < _GAIN * self._lows[number] and value >= relevant * scales[number]:
                self._lows[number], gains = value, True
        return gains

    @property
    def is_near_optimal(self) -> bool:
        return self.best is not None and self.best.worst_dimacs <= NEAR_OPTIMAL

    def has_stalled(self, row: Row) -> bool:
        plan, idle = self._plan, self._idle_steps
        if self._lost_steps >= _MOST_LOST_STEPS:
            return True
        if self._steps_within_eps > _MOST_STEPS_WITHIN_EPS:
            return True
        mu_fell_by = self._mu_at_progress / row.mu
        if not self._has_full_steps:
            # If μ falls and the errors do not, they are rounding, and more steps cannot help.
            return idle >= 25 or (self.is_near_optimal and idle >= 3 and mu_fell_by > 100)
        patience = 1 if row.worst_dimacs <= NEAR_OPTIMAL else 5  # one curved step can go that far
        if self._centering_steps > _MOST_CENTERING_STEPS or (idle >= patience and mu_fell_by > 1e4):
            return True
        # With ζ too small, a θ that is searched for can dwindle without ever quite failing.
        dwindles = self.zeta_disproved_at is not None and not plan.method.has_fixed_theta
        return dwindles and idle >= (12 if self.is_near_optimal else 100)
