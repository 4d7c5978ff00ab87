"""FullNT as a solver for CVXPY: `problem.solve(solver=FullNT())`. It needs `fullnt[cvxpy]`."""

import inspect
import textwrap
import time
from collections.abc import Generator
from typing import Any, NamedTuple

import cvxpy as cp
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from solver_core.algebra import Array
from solver_core.api import Iterate, Result, iterate, solve
from solver_core.conic.from_cvxpy import Compilation, ConicTarget, translate
from solver_core.methods import METHODS
from solver_core.model import Model
from solver_core.planning import Settings
from solver_core.problem import Problem
from solver_core.verdict import Status, meets_own_constraints

__all__ = ["FullNT"]

_STATUSES = {
    Status.OPTIMAL: cp.OPTIMAL,
    Status.NEAR_OPTIMAL: cp.OPTIMAL_INACCURATE,
    Status.ITERATION_LIMIT: cp.USER_LIMIT,
}
_CVXPY_OPTIONS = ("use_quad_obj",)  # CVXPY passes these on, although they are its own
# The iterates of a damped method lie far from the central path, where variables and multipliers
# are off by about √ε. CVXPY's users expect four digits of them, so it aims beyond the usual ε.
_TIGHTER_EPS = 1e-9
_USUAL_EPS = 1e-7


class _Answer(NamedTuple):
    result: Result
    status: str
    v: Array
    z: Array
    setup_seconds: float


class FullNT(ConicTarget):
    """A solver for CVXPY's LP, QP, SOCP and SDP models: `problem.solve(solver=FullNT())`.

    After a solve, `problem.solver_stats.extra_stats` is the `solver_core.Result`.

    Parameters
    ----------
    method : {"adaptive", "certified", "centering", "predictor-corrector"}, default "adaptive"
    **settings
        kernel, direction, proximity, theta, tau, order, zeta, stop, eps, max_iter and digits,
        with the defaults of
        `solver_core.solve`. Here `predictor-corrector` aims at ε = 1e-9 unless eps or stop is set.

    Raises
    ------
    InputError
        If a setting is unknown, out of range or not used by the method.
    cvxpy.SolverError
        From `problem.solve`, for integer variables, exponential or power cones, or a stalled run.
    """

    def __init__(self, method: str = "adaptive", **settings: Any) -> None:
        super().__init__()
        self._checked = Settings.of(method, settings)
        self._method, self._settings = method, settings

    # CVXPY compiles a problem with parameters only once for solvers that are equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, FullNT) and self._checked == other._checked

    def __hash__(self) -> int:
        return hash(self._method)

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> _Answer:
        began = time.perf_counter()
        program, unfold = translate(data, _compilation())
        problem = Problem.of_cvxpy_program(program)
        setup_seconds = time.perf_counter() - began
        options = {key: value for key, value in solver_opts.items() if key not in _CVXPY_OPTIONS}
        settings = self._settings | options
        aims_beyond = not METHODS[self._method].full_steps and not settings.keys() & {"eps", "stop"}
        if aims_beyond:
            settings["eps"] = _TIGHTER_EPS
        if verbose:
            result = _printed(problem, iterate(problem, self._method, **settings))
        else:
            result = solve(problem, self._method, **settings)

        if result.status.is_infeasible:
            verdict = result._run.verdict
            assert verdict is not None
            status = cp.UNBOUNDED if verdict.is_unbounded else cp.settings.INFEASIBLE_OR_UNBOUNDED
            status = cp.INFEASIBLE if verdict.infeasible_side == problem.origin.side else status
        elif (
            aims_beyond and result.status is Status.NEAR_OPTIMAL and _is_within(result, _USUAL_EPS)
        ):
            status = cp.OPTIMAL
        elif (status := _STATUSES.get(result.status)) is None:
            raise cp.SolverError(
                f"Solver '{self.name()}' failed. {result.message} "
                "To see why, call fullnt_gui.show(problem)."
            )
        coordinates = Model(problem).coordinates
        v, z = coordinates.v(result._point), coordinates.z(result._point)
        return _Answer(result, status, v, z if unfold is None else unfold @ z, setup_seconds)

    def invert(self, solution: _Answer, inverse_data: Any) -> Any:
        result, status, v, z, setup_seconds = solution
        stats = {
            cp.settings.SOLVE_TIME: result.seconds,
            cp.settings.SETUP_TIME: setup_seconds,
            cp.settings.NUM_ITERS: result.iterations,
            cp.settings.EXTRA_STATS: result,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(z, extract_dual_value, constraints)
        if result.status.is_infeasible:
            return failure_solution(status, stats, duals)
        value = float(Model(result._point.problem).program.c @ v + inverse_data[cp.settings.OFFSET])
        return Solution(status, value, {inverse_data[self.VAR_ID]: v}, duals, stats)


def _is_within(result: Result, eps: float) -> bool:
    return max(map(abs, result.dimacs)) <= eps and meets_own_constraints(result._point, eps)


def _compilation() -> Compilation | None:
    """Find the problem that is being solved in the frame of CVXPY's `solve`, which calls us.

    CVXPY hands a solver only numbers, and the names are there.
    """
    frame = inspect.currentframe()
    for _ in range(6):
        if frame is None:
            break
        if frame.f_code.co_name == "_solve":
            found = frame.f_locals
            compilation = [found.get(name) for name in ("self", "solving_chain", "inverse_data")]
            if (
                isinstance(compilation[0], cp.Problem)
                and all(compilation[1:])
                and not found.get("gp")
            ):
                return Compilation(*compilation)  # type: ignore[arg-type]
            break
        frame = frame.f_back
    return None


def _printed(problem: Problem, iterates: Generator[Iterate, None, Result]) -> Result:
    print(f"FullNT: n = {problem.n:,}, m = {problem.m:,}")
    print(f"{'k':>6}{'objective':>17}{'gap':>10}{'primal':>10}{'dual':>10}{'delta':>8}")
    while True:
        try:
            step = next(iterates)
        except StopIteration as end:
            result: Result = end.value
            break
        objective = problem.origin.objective(step.primal_objective, step.dual_objective)
        errors = (step.gap, step.primal_residual, step.dual_residual)
        print(
            f"{step.k:6}{objective:17.8e}{''.join(f'{e:10.1e}' for e in errors)}{step.delta:8.3f}"
        )
    findings = (finding.message for finding in result.findings)
    for paragraph in (result.message, *result.warnings, *findings):
        print(textwrap.fill(paragraph, 79))
    return result
