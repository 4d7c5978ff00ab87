"""FullNT as a solver for CVXPY: `problem.solve(solver=FullNT())`. It needs `fullnt[cvxpy]`."""

import pickle
import textwrap
import time
import warnings
from collections.abc import Generator, Mapping
from numbers import Real
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from solver_core.api import Iterate, Result, iterate, solve
from solver_core.explain.verdict import UNVERIFIED, listed
from solver_core.expressions import printable
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings
from solver_core.linalg import Array
from solver_core.problem import Problem
from solver_core.problem.conic.from_cvxpy import (
    COMPILATION,
    NAME,
    ConicTarget,
    UnsupportedModel,
    recording_source_lines,
    refusing_as_a_solver,
    translate,
)
from solver_core.problem.model import Model
from solver_core.solving import Status, judge

__all__ = ["FullNT", "UnsupportedModel", "latest_result", "recording_source_lines"]

_STATUSES = {
    Status.OPTIMAL: cp.OPTIMAL,
    Status.NEAR_OPTIMAL: cp.OPTIMAL_INACCURATE,
    Status.ITERATION_LIMIT: cp.USER_LIMIT,
}
_CVXPY_OPTIONS = ("use_quad_obj",)  # CVXPY passes these on, although they are its own
_OTHER_SOLVERS_OPTIONS = {
    "max_iter": ("max_iters", "maxiters", "maxiter", "maxit", "max_iterations"),
    "eps": (
        *("eps_abs", "eps_rel", "abstol", "reltol", "feastol", "tol"),
        *("tol_gap_abs", "tol_gap_rel", "tol_feas"),
    ),
}
# The iterates of a damped method lie far from the central path, where variables and multipliers
# are off by about √ε. CVXPY's users expect four digits of them, so it aims beyond the usual ε.
_TIGHTER_EPS = 1e-9
_USUAL_EPS = 1e-7
_TO_THE_CALLER = 5  # frames, through CVXPY's `solve`


class _Answer(NamedTuple):
    result: Result
    status: str
    v: Array
    z: Array
    setup_seconds: float


class FullNT(ConicTarget):
    """A solver for CVXPY's LP, QP, SOCP and SDP models: `problem.solve(solver=FullNT())`.

    The objective may also have terms w·log_det(M) and w·log(x), with constant weights.
    After a solve, `problem.solver_stats.extra_stats` is the `solver_core.Result`.

    Parameters
    ----------
    method : {"adaptive", "certified", "centering", "predictor-corrector"}, default "adaptive"
    **settings
        kernel, direction, proximity, theta, tau, order, zeta, stop, eps, max_iter and digits,
        with the defaults of
        `solver_core.solve`. Here `predictor-corrector` aims at ε = 1e-9 unless eps or stop is set.
        Other solvers' names for max_iter and eps, such as `max_iters` and `eps_abs`, work too.

    Raises
    ------
    cvxpy.SolverError
        From `problem.solve`, for a stalled run. Also for a refusal, which is an `InputError` too:
        of a setting, of integer variables, of power cones, of exponential cones other than for
        those terms, or of too large a model.

    Warns
    -----
    UserWarning
        Once for a solve whose answer is unverified or the reduced problem's, or that dropped an
        equation.
    """

    def __init__(self, method: str = "adaptive", **settings: Any) -> None:
        super().__init__()
        self._method, self._settings = method, _in_our_names(settings)
        with refusing_as_a_solver():
            self._checked = Settings.of(method, self._settings)

    # CVXPY compiles a problem with parameters only once for solvers that are equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, FullNT) and self._checked == other._checked

    def __hash__(self) -> int:
        return hash(self._method)

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> _Answer:
        settings = self._settings | _in_our_names(solver_opts)
        aims_beyond = not METHODS[self._method].full_steps and not settings.keys() & {"eps", "stop"}
        if aims_beyond:
            settings["eps"] = _TIGHTER_EPS
        with refusing_as_a_solver():
            began = time.perf_counter()
            program, unfold, is_marker = translate(data)
            problem = Problem.of_cvxpy_program(program)
            setup_seconds = time.perf_counter() - began
            if verbose:
                result = _printed(problem, iterate(problem, self._method, **settings))
            else:
                result = solve(problem, self._method, **settings)
        if solver_cache is not None and (compilation := data[COMPILATION]):
            solver_cache[NAME] = result, _parameter_values(compilation.problem)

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
        if doubts := _doubts(result):
            advice = "For the details, see problem.solver_stats.extra_stats."
            warnings.warn(f"FullNT: {' '.join(doubts)} {advice}", stacklevel=_TO_THE_CALLER)
        coordinates = Model(problem).coordinates
        v, z = np.zeros(len(is_marker)), coordinates.z(result._point)
        v[~is_marker] = coordinates.v(result._point)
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
        value = Model(result._point.problem).program.sense * result._point.objective()
        return Solution(status, value, {inverse_data[self.VAR_ID]: v}, duals, stats)


def _is_within(result: Result, eps: float) -> bool:
    evidence = result._run.evidence
    return evidence is not None and judge(evidence, eps) is Status.OPTIMAL


def _in_our_names(options: Mapping[str, Any]) -> dict[str, Any]:
    """Map other solvers' options to our settings. Of several tolerances, the least counts."""
    settings = {key: value for key, value in options.items() if key not in _CVXPY_OPTIONS}
    for ours, theirs in _OTHER_SOLVERS_OPTIONS.items():
        given = [settings.pop(name) for name in theirs if name in settings]
        if given and ours not in settings:
            are_numbers = all(isinstance(value, Real) for value in given)
            settings[ours] = (
                min((x for x in given if x > 0), default=0) if are_numbers else given[0]
            )
    return settings


def _doubts(result: Result) -> list[str]:
    """Return a sentence for each reason not to take the answer at face value."""
    doubts = []
    if result.reduced:
        doubts.append("The model has no interior point, so the answer is the reduced problem's.")
    if result._run.verdict is not None and result._run.verdict.is_unverified:
        doubts.append(f"{UNVERIFIED}.")
    if dropped := result._point.problem.origin.negligible:
        doubts.append(
            f"Terms of {listed(dropped)} were dropped because they are only rounding errors."
        )
    return doubts


def _parameter_values(problem: Any) -> bytes:
    return pickle.dumps([parameter.value for parameter in problem.parameters()])


def latest_result(problem: Any) -> Result | None:
    """Return FullNT's last result for a CVXPY problem, unless a parameter has changed since."""
    result, values = problem._solver_cache.get(NAME, (None, None))
    return result if values == _parameter_values(problem) else None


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
        print(textwrap.fill(printable(paragraph), 79))
    return result
