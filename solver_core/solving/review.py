"""The review checks a method's answer against all else that is known, before it is returned.

If both bounds are proved, nothing more is needed. Otherwise a side may have no interior, and then
errors of 10⁻⁸ can come with a wrong objective, or with no solution at all. So the data is searched
for faces, and the reduced problem is solved and reviewed in turn. The method's answer is kept if
the reduced problem agrees with it.
"""

from collections.abc import Generator
from typing import NamedTuple

from solver_core.evidence import Bounds
from solver_core.ipm.newton import Workspace
from solver_core.ipm.planning import ZETA_GROWTH, Plan, Settings, modest_zeta, step_cost
from solver_core.problem import Problem
from solver_core.solving.method_run import MethodRun
from solver_core.solving.no_cost import without_cost
from solver_core.solving.reduction import Reduction, other_side, reduce_faces
from solver_core.verdict import (
    NEAR_OPTIMAL,
    Source,
    Status,
    Verdict,
    dual_certificate,
    held_to_bounds,
    held_to_own_constraints,
    wording,
)

Steps = Generator[None, None, Verdict]  # it pauses after each Newton step and each face

_MOST_RETRIED, _OUTGROWN = 40, 10
_QUICK_STEP = 5e6  # nanoseconds
_AGREEMENT = 3  # times the two answers' errors
_SAME_OBJECTIVE = 1e-6  # relative, unless ε asks for more
_GAP_ON_THE_FACE, _RESIDUAL_ON_THE_FACE = 10, 1000  # times the run's own error


class FinishedRun(NamedTuple):
    """A diagnostic run or a retry that has ended."""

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
        diagnostic_result: FinishedRun | None,
        are_settings_to_blame: bool,
    ) -> None:
        self.answer, self._main, self._diagnostic_result = answer, main, diagnostic_result
        self._are_settings_to_blame = are_settings_to_blame
        self._steps: Steps | None = None
        self.reduction: Reduction | None = None

    def advance(self) -> Verdict | None:
        steps, self._steps = self._steps or self._review(), None  # after an error, start afresh
        try:
            next(steps)
        except StopIteration as end:
            eps = self._main.plan.eps
            verdict = held_to_bounds(held_to_own_constraints(end.value, eps), eps)
            return wording.with_consequence(verdict).with_errors()
        self._steps = steps
        return None

    def _review(self) -> Steps:
        verdict, judge, runs = self.answer, self._main, [self._main]
        if self._diagnostic_result is not None:
            runs.append(self._diagnostic_result.run)
            verdict, judge = self._better(verdict, judge, self._diagnostic_result)
        if self._has_fallen_short(verdict) and (retry := (yield from self._with_smaller_zeta())):
            runs.append(retry.run)
            verdict, judge = self._better(verdict, judge, retry)
        problem = verdict.solution.problem
        if verdict.infeasible_side == problem.origin.side:
            return verdict
        bounds = Bounds()
        for run in runs:
            bounds = bounds if bounds.are_both_proved else bounds.tightened(run.bounds())
        is_feasible = bounds.proves_feasible(problem.origin.side)
        is_settled = bounds.are_both_proved or judge.has_strictly_feasible_point
        if not (is_settled or (verdict.solution.is_ray and is_feasible)):
            verdict = yield from self._held_against_reduction(verdict, bounds)
        if verdict.infeasible_side not in (None, problem.origin.side) and not verdict.is_unbounded:
            return (yield from self._unbounded_or_infeasible(verdict, is_feasible))
        exclusion = next(filter(None, (run.certificates.exclusion for run in runs)), None)
        is_open = verdict.status in (Status.STALLED, Status.ITERATION_LIMIT)
        if is_open and exclusion and not bounds.proves_feasible(exclusion.side):
            verdict = verdict.with_remark(wording.excluded(exclusion))
        if bounds == Bounds() and verdict.status.has_objective and not verdict.is_confirmed:
            verdict = verdict._replace(is_confirmed=judge.lacks_a_bound_only_by_rounding())
        return verdict.with_bounds(bounds)

    def _has_fallen_short(self, verdict: Verdict) -> bool:
        return not (verdict.status.is_conclusive or self._are_settings_to_blame)

    def _with_smaller_zeta(self) -> Generator[None, None, FinishedRun | None]:
        """Where the solutions are unbounded, the iterates end as large as ζ, which costs digits."""
        main, (k, _) = self._main, self._main.best
        problem, plan = main.workspace.problem, main.plan
        start, best = main.trace.row(main.trace.start_of(k)), main.trace.row(k)
        has_outgrown = best.trace_X + best.trace_S > _OUTGROWN * (start.trace_X + start.trace_S)
        if has_outgrown and step_cost(problem, 1) > _QUICK_STEP:
            return None  # their size does not come from the start, so a retry seldom helps
        retry = Plan.of(problem, Settings(eps=plan.eps, stop=plan.stop, max_iter=_MOST_RETRIED))
        retry = retry._replace(zeta=modest_zeta(problem) / ZETA_GROWTH, shortcuts=plan.shortcuts)
        run, found = MethodRun(main.workspace, retry), None
        while found is None and run.monitor.zeta_disproved_at is None:
            yield
            found = run.advance()
        return None if found is None else FinishedRun(run, found)

    def _better(
        self, known: Verdict, judge: MethodRun, diagnostic_result: FinishedRun
    ) -> tuple[Verdict, MethodRun]:
        """Return the better of two answers, and the run that found it."""
        (run, found), plan = diagnostic_result, self._main.plan
        if not self._has_fallen_short(known) or found.solution.is_ray:
            return known, judge
        error = found.dimacs_errors().worst
        is_final = run.ended_at_rounding and known.status is Status.STALLED
        if error >= known.dimacs_errors().worst and not is_final:
            return known, judge
        status = Status.NEAR_OPTIMAL if error <= NEAR_OPTIMAL else Status.STALLED
        if run.has_strictly_feasible_point or run.trace.row(found.k).error(plan.stop) <= plan.eps:
            status = Status.OPTIMAL
        elif run.ended_at_rounding and run.plan.eps <= plan.eps:
            status = found.status
        reason, remark = wording.from_diagnostic_run(self.answer, error, plan, run.plan)
        k, source = self.answer.k, Source.DIAGNOSTIC_RUN
        return Verdict(status, k, found.solution, reason, remarks=(remark,), source=source), run

    def _held_against_reduction(self, own: Verdict, bounds: Bounds) -> Steps:
        """Reducing the other side relaxes the user's problem.

        That keeps its value only if the user's side has an interior, which must first be proved.
        """
        problem = own.solution.problem
        side = problem.origin.side
        side = other_side(side) if bounds.proves_feasible(side) else side
        self.reduction = reduction = yield from reduce_faces(problem, side)
        if reduction is None:
            return own
        if own.status is Status.OPTIMAL and _holds_on_the_face(own, reduction, self._main.plan.eps):
            return own.with_remark(wording.held_on_the_face(reduction.problem))
        ray, whole = reduction.contradiction, reduction
        if certificate := ray and dual_certificate(reduction.problem, ray.X):
            found = wording.infeasible(certificate, 0)
        else:
            found, further = yield from self._solve(reduction.problem)
            self.reduction = whole = Reduction(reduction.steps + (further.steps if further else ()))

        stalled_by_users_settings = self._are_settings_to_blame and own.status is Status.STALLED
        may_replace = found.solution.is_ray or not stalled_by_users_settings
        lifted, sides = reduction.lift(found.solution), whole.sides
        if may_replace and _is_preferred(found, own, self._main.plan.eps):
            return wording.from_reduced(found, own, whole.problem, sides, lifted)
        return own if own.solution.is_ray else wording.beside_reduced(found, own, sides)

    def _unbounded_or_infeasible(self, verdict: Verdict, is_feasible: bool) -> Steps:
        """The other side is infeasible, and the user's side may be too."""
        problem = verdict.solution.problem
        if not is_feasible:
            found, reduction = yield from self._solve(without_cost(problem, problem.origin.side))
            if found.infeasible_side == problem.origin.side:
                self.reduction = reduction
                ray = found.solution._replace(problem=problem)
                return found._replace(k=verdict.k, solution=ray).with_remark(
                    wording.BOTH_INFEASIBLE
                )
            is_feasible = found.status is Status.OPTIMAL
        return verdict._replace(is_unbounded=is_feasible)

    def _solve(self, problem: Problem) -> Generator[None, None, tuple[Verdict, Reduction | None]]:
        run, answer = MethodRun.diagnostic(Workspace(problem), like=self._main.plan), None
        while answer is None:
            yield
            answer = run.advance()
        review = Review(answer, run, None, are_settings_to_blame=False)
        verdict = yield from review._review()
        return verdict, review.reduction


def _holds_on_the_face(verdict: Verdict, reduction: Reduction, eps: float) -> bool:
    """Whether the run's point, moved onto the face, is an answer to the reduced problem too."""
    if (point := reduction.restrict(verdict.solution)) is None:
        return False
    error = max(verdict.dimacs_errors().worst, min(eps, 1e-7))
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
