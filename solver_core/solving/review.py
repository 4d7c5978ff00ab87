"""A run's own verdict, held against all else that is known before anyone sees it.

Without an interior, errors of 10⁻⁸ can go with a wrong objective, or with no solution at all. So
unless the iterates have shown both interiors, the data is searched for faces, and the problem that
they leave is solved. The run's answer stands wherever that one agrees.
"""

from collections.abc import Generator

from solver_core.newton import Workspace
from solver_core.reduction import Reduction, reduce_faces
from solver_core.solving.method_run import MethodRun
from solver_core.solving.side_run import SIDE_METHOD, SideRun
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


class Review:
    """Each `advance` takes one Newton step or finds one face, until there is a `verdict`."""

    def __init__(self, main: MethodRun, side: SideRun | None, are_settings_to_blame: bool) -> None:
        self._main, self._side, self._are_settings_to_blame = main, side, are_settings_to_blame
        self._steps: Generator[None, None, Verdict] | None = None
        self.reduction: Reduction | None = None
        self.verdict: Verdict | None = None

    def advance(self) -> None:
        steps, self._steps = self._steps or self._review(), None  # after an error, start afresh
        try:
            next(steps)
            self._steps = steps
        except StopIteration as end:
            self.verdict = held_to_own_constraints(end.value, self._main.plan.eps).with_errors()

    def _review(self) -> Generator[None, None, Verdict]:
        verdict, judge = self._best_known()
        problem, interiors = verdict.solution.problem, self._main.interiors
        if self._side is not None:
            interiors.share_with(self._side.interiors)
        if verdict.infeasible_side == problem.origin.side or judge.has_strictly_feasible_point:
            return verdict
        if verdict.solution.is_ray and problem.origin.side not in interiors.unseen:
            return verdict
        # Badly scaled data can feign an interior, so a stall is reason enough to search it all.
        is_suspect = verdict.status is Status.STALLED and not self._are_settings_to_blame
        shown = {} if is_suspect else interiors.shown
        self.reduction = reduction = yield from reduce_faces(problem, shown)
        if reduction is None:
            return judge.cautioned(verdict)
        if verdict.status is Status.OPTIMAL and _holds_on_the_face(verdict, reduction, judge):
            return verdict.adding(wording.held_on_the_face(reduction.problem))
        found = yield from self._solve(reduction)
        return self._choose(verdict, found, reduction)

    def _best_known(self) -> tuple[Verdict, MethodRun]:
        """The main run's verdict, or the side run's better point; and the run that has it."""
        main, side, verdict = self._main, self._side, self._main.verdict
        assert verdict is not None
        if (
            verdict.status.is_conclusive
            or self._are_settings_to_blame
            or not (side and side.verdict)
        ):
            return verdict, main
        error = side.verdict.worst_error()
        if error >= verdict.worst_error():
            return verdict, main
        row = side.history.trace.row(side.verdict.k)
        is_within_eps = (
            side.has_strictly_feasible_point or row.error(main.plan.stop) <= main.plan.eps
        )
        status = Status.NEAR_OPTIMAL if error <= NEAR_OPTIMAL else Status.STALLED
        status = Status.OPTIMAL if is_within_eps else status
        message = wording.from_side_run(status, verdict, error, main.plan, SIDE_METHOD)
        return Verdict(status, message, verdict.k, side.verdict.solution, Source.SIDE_RUN), side

    def _solve(self, reduction: Reduction) -> Generator[None, None, Verdict]:
        workspace, plan = Workspace(reduction.problem), self._main.plan
        if (ray := reduction.contradiction) and (proof := dual_certificate(workspace, ray.X)):
            return wording.infeasible(proof, 0)
        run = SideRun(workspace, plan)
        while run.verdict is None:
            yield
            run.advance()
        return run.cautioned(run.verdict)

    def _choose(self, own: Verdict, found: Verdict, reduction: Reduction) -> Verdict:
        if _is_preferred(found, own, self._main.plan.eps) and (
            found.solution.is_ray or not self._is_the_lesson(own)
        ):
            solution = reduction.lift(found.solution)
            message = wording.from_reduced(found, own, reduction.sides, solution)
            errors = None if solution.is_ray else found.dimacs_errors()
            return Verdict(found.status, message, own.k, solution, Source.REDUCED, errors)
        if own.solution.is_ray:
            return own
        return own.adding(wording.beside_reduced(found, own, reduction.sides))

    def _is_the_lesson(self, own: Verdict) -> bool:
        return self._are_settings_to_blame and own.status is Status.STALLED


def _holds_on_the_face(verdict: Verdict, reduction: Reduction, run: MethodRun) -> bool:
    """Whether the run's point, moved onto the face, is an answer to the reduced problem too."""
    if (point := reduction.restrict(verdict.solution)) is None:
        return False
    error = max(verdict.worst_error(), min(run.plan.eps, 1e-7))
    primal, _, dual, _, *gaps = map(abs, point.dimacs_errors())
    return (
        max(gaps) <= _GAP_ON_THE_FACE * error and max(primal, dual) <= _RESIDUAL_ON_THE_FACE * error
    )


def _is_preferred(found: Verdict, own: Verdict, eps: float) -> bool:
    """Whether the reduced problem's verdict contradicts the run's, or is better."""
    if own.solution.is_ray:
        return found.status.is_conclusive and found.status is not own.status
    if found.solution.is_ray:
        return True
    if not found.status.has_objective:
        return False
    errors = found.worst_error(), own.worst_error()
    if own.status is not Status.OPTIMAL and (
        found.status is Status.OPTIMAL or errors[0] < errors[1]
    ):
        return True
    size = 1 + sum(map(abs, own.solution.objectives())) + sum(map(abs, found.solution.objectives()))
    doubt = max(_AGREEMENT * sum(errors), min(10 * eps, _SAME_OBJECTIVE)) * size / 2
    return abs(found.solution.objective() - own.solution.objective()) > doubt
