"""The review holds a method's answer against all else that is known before anyone sees it.

Without an interior, errors of 10⁻⁸ can go with a wrong objective, or with no solution at all. So
unless the iterates have shown both interiors, the data is searched for faces, and the problem that
they leave is solved. The run's answer stands wherever that one agrees.
"""

from collections.abc import Generator
from typing import NamedTuple

from solver_core.newton import Workspace
from solver_core.reduction import Reduction, reduce_faces
from solver_core.solving.method_run import DIAGNOSTIC_METHOD, MethodRun
from solver_core.verdict import (
    NEAR_OPTIMAL,
    Source,
    Status,
    Verdict,
    dual_certificate,
    held_to_own_constraints,
    wording,
)

_AGREEMENT = 3  # times the two answers' errors
_SAME_OBJECTIVE = 1e-6  # relative, unless ε asks for more
_GAP_ON_THE_FACE, _RESIDUAL_ON_THE_FACE = 10, 1000  # times the run's own error


class Diagnosis(NamedTuple):
    """A diagnostic run that has ended."""

    run: MethodRun
    verdict: Verdict

    @property
    def solution_size(self) -> float:
        """The least ζ with X + S ⪯ ζI at its solution, or 0 if it found none."""
        return self.verdict.solution.least_zeta() if self.verdict.status.has_objective else 0.0


class Review:
    """Each `advance` takes one Newton step or finds one face. The last one returns the verdict."""

    def __init__(
        self,
        answer: Verdict,
        main: MethodRun,
        diagnosis: Diagnosis | None,
        are_settings_to_blame: bool,
    ) -> None:
        self.answer, self._main, self._diagnosis = answer, main, diagnosis
        self._are_settings_to_blame = are_settings_to_blame
        self._steps: Generator[None, None, Verdict] | None = None
        self.reduction: Reduction | None = None

    def advance(self) -> Verdict | None:
        steps, self._steps = self._steps or self._review(), None  # after an error, start afresh
        try:
            next(steps)
        except StopIteration as end:
            return held_to_own_constraints(end.value, self._main.plan.eps).with_errors()
        self._steps = steps
        return None

    def _review(self) -> Generator[None, None, Verdict]:
        verdict, judge = self._best_known()
        problem, interiors = verdict.solution.problem, self._main.interiors
        if self._diagnosis is not None:
            interiors.share_with(self._diagnosis.run.interiors)
        if verdict.infeasible_side == problem.origin.side or judge.has_strictly_feasible_point:
            return verdict
        if verdict.solution.is_ray and problem.origin.side not in interiors.unseen:
            return verdict
        # Badly scaled data can feign an interior, so a stall is reason enough to search it all.
        is_suspect = verdict.status is Status.STALLED and not self._are_settings_to_blame
        signs = {} if is_suspect else interiors.signs
        self.reduction = reduction = yield from reduce_faces(problem, signs)
        if reduction is None:
            return judge.cautioned(verdict)
        if verdict.status is Status.OPTIMAL and _holds_on_the_face(verdict, reduction, judge):
            return verdict.with_remark(wording.held_on_the_face(reduction.problem))
        found = yield from self._solve(reduction)
        return self._choose(verdict, found, reduction)

    def _best_known(self) -> tuple[Verdict, MethodRun]:
        """Return the method's answer or the diagnostic run's better one, and the run behind it."""
        own, plan = self.answer, self._main.plan
        if own.status.is_conclusive or self._are_settings_to_blame or self._diagnosis is None:
            return own, self._main
        run, found = self._diagnosis
        if (error := found.dimacs_errors().worst) >= own.dimacs_errors().worst:
            return own, self._main
        status = Status.NEAR_OPTIMAL if error <= NEAR_OPTIMAL else Status.STALLED
        if run.has_strictly_feasible_point or run.trace.row(found.k).error(plan.stop) <= plan.eps:
            status = Status.OPTIMAL
        reason, remark = wording.from_diagnostic_run(own, error, plan, DIAGNOSTIC_METHOD)
        source = Source.DIAGNOSTIC_RUN
        return Verdict(status, own.k, found.solution, reason, remarks=(remark,), source=source), run

    def _solve(self, reduction: Reduction) -> Generator[None, None, Verdict]:
        workspace = Workspace(reduction.problem)
        if (ray := reduction.contradiction) and (proof := dual_certificate(workspace, ray.X)):
            return wording.infeasible(proof, 0)
        run, verdict = MethodRun.diagnostic(workspace, like=self._main.plan), None
        while verdict is None:
            yield
            verdict = run.advance()
        return run.cautioned(verdict)

    def _choose(self, own: Verdict, found: Verdict, reduction: Reduction) -> Verdict:
        stalled_by_users_settings = self._are_settings_to_blame and own.status is Status.STALLED
        may_replace = found.solution.is_ray or not stalled_by_users_settings
        if may_replace and _is_preferred(found, own, self._main.plan.eps):
            return wording.from_reduced(found, own, reduction.sides, reduction.lift(found.solution))
        return own if own.solution.is_ray else wording.beside_reduced(found, own, reduction.sides)


def _holds_on_the_face(verdict: Verdict, reduction: Reduction, run: MethodRun) -> bool:
    """Whether the run's point, moved onto the face, is an answer to the reduced problem too."""
    if (point := reduction.restrict(verdict.solution)) is None:
        return False
    error = max(verdict.dimacs_errors().worst, min(run.plan.eps, 1e-7))
    errors = point.dimacs_errors()
    gap = max(abs(errors.objective_gap), abs(errors.complementarity))
    residual = max(errors.primal_residual, errors.dual_residual)
    return gap <= _GAP_ON_THE_FACE * error and residual <= _RESIDUAL_ON_THE_FACE * error


def _is_preferred(found: Verdict, own: Verdict, eps: float) -> bool:
    """Whether the reduced problem's verdict contradicts the run's, or is better."""
    if own.solution.is_ray:
        return found.status.is_conclusive and found.status is not own.status
    if found.solution.is_ray:
        return True
    if not found.status.has_objective:
        return False
    found_error, own_error = found.dimacs_errors().worst, own.dimacs_errors().worst
    if own.status is not Status.OPTIMAL and (
        found.status is Status.OPTIMAL or found_error < own_error
    ):
        return True
    size = 1 + sum(map(abs, own.solution.objectives())) + sum(map(abs, found.solution.objectives()))
    doubt = max(_AGREEMENT * (found_error + own_error), min(10 * eps, _SAME_OBJECTIVE)) * size / 2
    return abs(found.solution.objective() - own.solution.objective()) > doubt
