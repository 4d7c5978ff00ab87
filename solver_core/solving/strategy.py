"""What is tried on a problem, in order. Each part pauses after every Newton step or face."""

from collections.abc import Generator
from functools import partial

import numpy as np

from solver_core.errors import InputError
from solver_core.evidence import Examiner, LiftedChart
from solver_core.ipm.newton import Workspace
from solver_core.ipm.planning import (
    DEFAULT_EPS,
    ZETA_GROWTH,
    Plan,
    Settings,
    modest_zeta,
    step_cost,
)
from solver_core.linalg import largest_entry, matrices, row_maxima
from solver_core.problem import Point, other_side
from solver_core.problem.exact import ExactModel, MovedModel
from solver_core.solving.ending import End, RunEnding
from solver_core.solving.inquiry import Attempt, Inquiry, Source
from solver_core.solving.judge import Status
from solver_core.solving.method_run import MethodRun
from solver_core.solving.no_cost import examiner_without_cost, without_cost
from solver_core.solving.ray_search import certificate_near, level_ray_near
from solver_core.solving.reduction import Reduction, reduce_faces
from solver_core.solving.restarts import Restarts

Steps = Generator[None, None, None]

_MOST_MOVES = 4  # each gains about six digits
_MOST_SMALL_STEPS, _OUTGROWN = 40, 10
_QUICK_STEP = 5e6  # nanoseconds
_LARGE_CONSTANT = 1e3  # times its row's largest coefficient


def strategy(inquiry: Inquiry, restarts: Restarts) -> Steps:
    yield from _follow_the_method(inquiry, restarts)
    if not inquiry.is_cut_short:
        yield from _look_further(inquiry)


def _look_further(inquiry: Inquiry) -> Steps:
    if inquiry.needs_second_opinion:
        yield from _diagnose(inquiry)
    # A new origin and a reduced problem are made for a linear objective.
    is_linear = inquiry.problem.log_terms is None
    if not (is_linear or inquiry.is_settled):
        _seek_a_level_ray(inquiry)
    if inquiry.needs_rescue and is_linear:
        yield from _move_the_origin(inquiry)
    if inquiry.needs_rescue:
        yield from _start_smaller(inquiry)
    if not inquiry.is_settled and is_linear:
        yield from _reduce_the_faces(inquiry)
    if inquiry.may_be_unbounded:
        yield from _seek_a_feasible_point(inquiry)


def _follow_the_method(inquiry: Inquiry, restarts: Restarts) -> Steps:
    """Take the chosen method's steps, and restart it where ζ turns out too small."""
    main = restarts.run
    ending = main.check_termination() if len(main.trace) else main.start(main.plan.zeta)
    while ending is None:
        yield
        if restarts.needs_diagnostic_run(inquiry.diagnostic):
            yield from _diagnose(inquiry)
            assert inquiry.diagnostic is not None
            if inquiry.diagnostic.ending.point.is_ray:
                ending = main.at_last_iterate(End.TROUBLE)
        elif zeta := restarts.next_zeta(inquiry.diagnostic):
            ending = main.start(zeta)
        else:
            ending = main.give_up() if main.trouble else main.step()
    are_settings_to_blame = restarts.are_settings_to_blame(inquiry.diagnostic)
    inquiry.may_rescue = not (main.plan.digits or are_settings_to_blame)
    inquiry.add(Attempt(Source.RUN, main, ending))
    yield


def _finished(run: MethodRun) -> Generator[None, None, RunEnding]:
    while (ending := run.advance()) is None:
        yield
    return ending


def _diagnose(inquiry: Inquiry) -> Steps:
    """Damped steps find a certificate of infeasibility, or a solution and so the size of one."""
    run = MethodRun.diagnostic(inquiry.workspace, inquiry.examiner)
    inquiry.is_diagnosing = True
    ending = yield from _finished(run)
    inquiry.diagnostic = inquiry.add(Attempt(Source.DIAGNOSTIC_RUN, run, ending))
    inquiry.is_diagnosing = False


def _seek_a_level_ray(inquiry: Inquiry) -> None:
    """Iterates also diverge where only a logarithm is unbounded, or where one has no value."""
    runs = [attempt.run for attempt in inquiry.attempts]
    for side in (inquiry.side, other_side(inquiry.side)):
        for run in [] if inquiry.examiner.has_interior(side) else runs:
            for point in (run.best[1], run.last_point):
                if found := level_ray_near(inquiry.examiner, side, point):
                    ending = RunEnding(End.RAY, int(run.row.k), found.ray, infeasible_side=side)
                    inquiry.add(Attempt(Source.DIAGNOSTIC_RUN, run, ending))
                    return


def _move_the_origin(inquiry: Inquiry) -> Steps:
    """Solve the model about the best point so far, for as long as that makes the answer better."""
    examiner, best = inquiry.examiner, inquiry.best()
    program, model = examiner.program, inquiry.model
    coefficients = row_maxima(matrices.sparse(program.G))
    has_offsets = (np.abs(program.h) > _LARGE_CONSTANT * coefficients)[coefficients > 0].any()
    is_misled = best.attempt.ending.rule_error <= inquiry.plan.eps
    if not (has_offsets or is_misled):
        return
    origin = model.u(best.attempt.ending.point)
    for _ in range(_MOST_MOVES):
        if not np.isfinite(origin).all():
            return
        try:
            moved = MovedModel(program, origin)
            workspace = Workspace(moved.problem)
        except (InputError, MemoryError):  # it is too large
            return
        own = Examiner(moved.program, moved, moved.problem.origin.side, examiner.constant)
        own.learn_from(examiner)
        run = MethodRun.diagnostic(workspace, own, like=inquiry.plan)
        ending = yield from _finished(run)
        lift = partial(_moved_back, model, moved)
        attempt = inquiry.add(Attempt(Source.MOVED_ORIGIN, run, ending, lift))
        is_conclusive = inquiry.answer_of(attempt).status.is_conclusive
        examiner.learn_from(own)
        if is_conclusive or largest_entry(moved.u(ending.point)) < _LARGE_CONSTANT:
            return
        origin, _ = moved.as_given(ending.point)


def _moved_back(model: ExactModel, moved: MovedModel, point: Point) -> Point:
    return model.point(*moved.as_given(point), point.objective(), point.is_ray)


def _start_smaller(inquiry: Inquiry) -> Steps:
    """Where the solutions are unbounded, the iterates end as large as ζ, which costs digits."""
    own, problem = inquiry.attempts[0], inquiry.problem
    trace, k = own.run.trace, own.ending.k
    start, best = trace.row(trace.start_of(k)), trace.row(k)
    has_outgrown = best.trace_X + best.trace_S > _OUTGROWN * (start.trace_X + start.trace_S)
    if has_outgrown and inquiry.best().status.has_objective and step_cost(problem, 1) > _QUICK_STEP:
        return  # their size does not come from the start, so this seldom helps
    like = inquiry.plan
    plan = Plan.of(problem, Settings(eps=like.eps, stop=like.stop, max_iter=_MOST_SMALL_STEPS))
    plan = plan._replace(zeta=modest_zeta(problem) / ZETA_GROWTH, shortcuts=like.shortcuts)
    run = MethodRun(inquiry.workspace, plan, inquiry.examiner)
    while (ending := run.advance()) is None and not run.needs_larger_zeta:
        yield
    if ending is not None:
        inquiry.add(Attempt(Source.DIAGNOSTIC_RUN, run, ending))


def _reduce_the_faces(inquiry: Inquiry) -> Steps:
    """Remove what is forced to zero, on the user's side first, and solve what is left.

    Reducing the other side relaxes the user's problem. That keeps its value only if the user's side
    has an interior, which must first be proved.
    """
    examiner, problem, reduction = inquiry.examiner, inquiry.problem, Reduction(())
    for side in (inquiry.side, other_side(inquiry.side)):
        if examiner.has_interior(side) or not (
            side == inquiry.side or examiner.has_interior(inquiry.side)
        ):
            continue
        if (found := (yield from reduce_faces(problem, side))) is None:
            continue
        reduction = Reduction(reduction.steps + found.steps)
        if _solves_the_reduced_problem(inquiry, reduction):
            inquiry.reduction = reduction
            return
        if (on_the_face := _verified(inquiry.examiner, reduction)) is None:
            return
        inquiry.reduction = reduction
        examiner, problem = on_the_face, found.problem
        run = MethodRun.diagnostic(Workspace(problem), examiner, like=inquiry.plan)
        ray = found.contradiction
        if certificate := ray and certificate_near(examiner, "dual", ray):
            run.start(run.plan.zeta)
            ending = RunEnding(End.RAY, 0, certificate.ray, infeasible_side=certificate.side)
        else:
            ending = yield from _finished(run)
        inquiry.add_reduced(Attempt(Source.REDUCED, run, ending, reduction.lift))
        if ending.infeasible_side == inquiry.side:
            return


def _solves_the_reduced_problem(inquiry: Inquiry, reduction: Reduction) -> bool:
    """Whether the best answer stays one on the face, so that no second solve is needed."""
    attempt, evidence, status = inquiry.best()
    if status is not Status.OPTIMAL or attempt.source is Source.MOVED_ORIGIN or inquiry.plan.digits:
        return False
    error = max(evidence.dimacs_error, min(inquiry.plan.eps, DEFAULT_EPS["relative"]))
    return reduction.keeps_solution(attempt.ending.point, error)


def _verified(examiner: Examiner, reduction: Reduction) -> Examiner | None:
    """Return the examiner of the reduced problem, if the model itself shows each of the faces."""
    left: Examiner | None = examiner
    for face in reduction.exposed():
        if (left := left and left.on_the_face(face.side, face.direction)) is None:
            return None
    assert left is not None
    left.chart = LiftedChart(left.chart, reduction.lift_linearly)
    return left


def _seek_a_feasible_point(inquiry: Inquiry) -> Steps:
    """The other side is infeasible, and the user's side may be too."""
    bare = without_cost(inquiry.problem, inquiry.side)
    examiner = examiner_without_cost(inquiry.model, inquiry.side)
    run = MethodRun.diagnostic(Workspace(bare), examiner, like=inquiry.plan)
    other = Inquiry(run, inquiry.model)
    other.add(Attempt(Source.DIAGNOSTIC_RUN, run, (yield from _finished(run))))
    yield from _look_further(other)
    best = other.best()
    inquiry.is_feasible = best.status is Status.OPTIMAL
    if inquiry.problem.log_terms is not None:  # a logarithm has no value on the boundary
        inquiry.is_feasible &= examiner.has_interior(inquiry.side)
    if best.status.infeasible_side == inquiry.side:
        attempt = best.attempt
        inquiry.reduction = other.reduction
        inquiry.attempts.append(
            attempt._replace(lift=lambda ray: attempt.lift(ray)._replace(problem=inquiry.problem))
        )
