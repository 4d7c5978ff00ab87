"""Solving from Python."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.evidence import Bounds
from solver_core.explain.findings import Finding, RunFacts, search_findings
from solver_core.ipm import Row
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.linalg import Array
from solver_core.problem import Point, Problem
from solver_core.record import Run
from solver_core.solving import Source, Status


@dataclass(frozen=True, eq=False)
class _Matrices:
    _point: Point = field(repr=False)

    @cached_property
    def X(self) -> list[Array]:
        """The blocks of X, in the problem's order. A diagonal block is a vector."""
        return self._point.problem.layout.blocks(self._point.X)

    @property
    def y(self) -> Array:
        """The multipliers of the constraints Aᵢ•X = bᵢ."""
        return self._point.y

    @cached_property
    def S(self) -> list[Array]:
        """The blocks of the dual slack S, like those of X."""
        return self._point.problem.layout.blocks(self._point.S)


@dataclass(frozen=True, eq=False)
class Iterate(_Matrices):
    """One iterate of a run, as `iterate` yields it.

    Attributes
    ----------
    X, y, S
        The point. X and S are lists of blocks.
    k : int
        The number of Newton steps so far, over all restarts.
    mu, nu : float
        The barrier parameter μ, and the share ν of the starting infeasibility that is left.
    theta : float
        The θ of the step that led here, or 0 at a start.
    v : numpy.ndarray
        The eigenvalues of V, in ascending order.
    delta : float
        δ = ‖I − V‖_F, the distance from the μ-centre.
    gap, primal_residual, dual_residual : float
        Tr(XS), ‖b − A(X)‖ and ‖C − Aᵀy − S‖_F.
    primal_objective, dual_objective : float
        C•X and bᵀy.

    Notes
    -----
    With logarithms in the objective, δ, the gap and both objectives are the weighted ones.
    """

    k: int
    mu: float
    nu: float
    theta: float
    delta: float
    gap: float
    primal_residual: float
    dual_residual: float
    primal_objective: float
    dual_objective: float
    v: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class Result(_Matrices):
    """How a run ended, as `solve` returns it.

    Attributes
    ----------
    status : str
        "optimal", "near_optimal", "primal_infeasible", "dual_infeasible", "iteration_limit",
        "stalled" or "stopped".
    message : str
        The status and its reason in plain words.
    X, y, S
        The solution, or the certificate of an infeasible problem. X and S are lists of blocks.
    variables : dict
        The solution in the variables of the file or the CVXPY model, by name.
    objective : float or None
        The value in the convention of the file or the model. It is None for an infeasible problem.
    objective_digits : str or None
        With `digits`, the optimum as a decimal string with so many digits after its first, or
        with so many places if it may be zero. It is None unless the status is "optimal".
    bounds : list
        A lower and an upper bound on the optimum, in the convention of `objective`. Each is proved
        with all rounding allowed for, or else is None.
    primal_objective, dual_objective : float or None
        C•X and bᵀy, each with its logarithms if the objective has any.
    dimacs : tuple of float
        The six DIMACS errors of the solution. For an infeasible problem, those of the last iterate.
    method : str
        The name of the method.
    iterations, restarts : int
        The number of Newton steps over all restarts, and how often ζ was raised.
    zeta, seconds : float
        The last ζ, and the time taken.
    warnings : tuple of str
        What was dropped, relaxed or changed on the way.
    reduced : bool
        Whether the answer, its multipliers and its errors are those of the reduced problem.
    findings : list
        What is to blame. Each finding has a `kind`, a `message` and `parts`.
    trace : dict
        The numbers of every iterate, as one array for each column.
    """

    status: Status
    message: str
    method: str
    iterations: int
    objective: float | None
    objective_digits: str | None
    bounds: list[float | None]
    primal_objective: float | None
    dual_objective: float | None
    dimacs: tuple[float, ...]
    zeta: float
    restarts: int
    seconds: float
    warnings: tuple[str, ...]
    reduced: bool
    trace: dict[str, Array] = field(repr=False)
    _facts: RunFacts = field(repr=False)
    _run: Run = field(repr=False)

    @cached_property
    def findings(self) -> list[Finding]:
        """What is to blame, sought when this is first read. A healthy problem has none."""
        return findings_of(self)

    @cached_property
    def variables(self) -> dict[str, NDArray[Any]]:
        """The solution in the variables of the file or the CVXPY model, by name."""
        return self._point.file_variables()


def findings_of(result: Result, is_cancelled: Callable[[], bool] = lambda: False) -> list[Finding]:
    *_, findings = search_findings(result._facts, is_cancelled)
    return findings


def result_of(run: Run, seconds: float) -> Result:
    """Describe a finished run. Its working memory is freed, since a result may be kept for long."""
    verdict, facts = run.verdict, run.facts()
    assert verdict is not None
    point = verdict.solution
    with numerics(run.problem):
        primal, dual = (None, None) if point.is_ray else point.objectives()
        dimacs = (run.solution_at(verdict.k) if point.is_ray else verdict).dimacs_errors()
    run.release_workspace()
    return Result(
        point,
        status=verdict.status,
        message=verdict.message,
        method=run.plan.method_name,
        iterations=run.last_k,
        objective=None if point.is_ray else point.objective(),
        objective_digits=verdict.digits.objective if verdict.digits else None,
        bounds=(verdict.bounds or Bounds()).in_doubles(),
        primal_objective=primal,
        dual_objective=dual,
        dimacs=tuple(dimacs),
        zeta=run.trace.row(-1).zeta,
        restarts=len(run.trace.starts) - 1,
        seconds=seconds,
        warnings=run.warnings,
        reduced=verdict.source is Source.REDUCED,
        trace={name: run.trace.column(name) for name in Row._fields},
        _facts=facts,
        _run=run,
    )


def _new_run(problem: Problem, method: str, settings: dict[str, Any]) -> Run:
    if not isinstance(problem, Problem):
        raise InputError("the first argument must be a Problem, from load or Problem.from_arrays")
    return Run(problem, Settings.of(method, settings), budget=0)


def solve(problem: Problem, method: str = "adaptive", **settings: Any) -> Result:
    """Solve a semidefinite program.

    Parameters
    ----------
    problem : Problem
        It comes from `load`, `Problem.from_arrays` or `Problem.from_cvxpy`.
    method : {"adaptive", "certified", "centering", "predictor-corrector"}, default "adaptive"
        `certified` is the paper's method, and `adaptive` is a much faster extension of it.
    kernel : str, default "quadratic" for `certified` and "log" for `centering`
        The kernel function ψ of these two methods, whose steps have R = −ψ′(V). It is one of those
        names or a formula in `t`, such as "(t^2 - 1)/2 + 1/t - 1".
    direction : str, optional
        R itself, in place of a kernel, as a formula in `v`, `theta` and `n`, such as "2*(1 - v)".
    proximity : str, default "1 - v"
        A formula in `v`. Its Frobenius norm at V is the trace's `proximity`, which τ bounds.
    theta : float or str, default 1/(15n) for `certified` and 1/(2√n) for `centering`
        The share by which each step of these two methods shrinks μ and the infeasibility. It may
        be a formula in `n`, such as "1/(4*n)".
    tau : float or str, default 1/5, or 1/16 for `centering`
        The limit on the proximity, or a formula in `n`. `predictor-corrector` has none.
    order : int, default 6, 8 or 10 by the problem's sizes
        The order of the curved steps of `adaptive`, from 1 (straight) to 16.
    zeta : float, default from the data
        The run starts at X = S = ζI. Only an automatic ζ is raised if it proves too small.
    stop : {"absolute", "relative"}, default "absolute" for a fixed θ and otherwise "relative"
        Whether ε bounds the gap and the residual norms, or the DIMACS errors.
    eps : float, default 1e-6 for the absolute rule and 1e-7 for the relative one
        The tolerance ε.
    max_iter : int, default 200 for `predictor-corrector` and otherwise no limit
        The largest number of iterations.
    digits : int, default none
        Carry `adaptive` to a relative error of 10^−digits in extended precision, for up to 100
        digits. It takes the place of `eps` and `stop`, and is refused for a large problem.

    Returns
    -------
    Result
        A run that finds no solution says so in its `status`, and raises nothing.

    Raises
    ------
    InputError
        If a setting is out of range or not used by the method, or the problem is too large for
        the memory. For an unknown setting the error is also a `TypeError`.
    """
    began = time.perf_counter()
    run = _new_run(problem, method, settings)
    run.finish()
    return result_of(run, time.perf_counter() - began)


def iterate(
    problem: Problem, method: str = "adaptive", **settings: Any
) -> Generator[Iterate, None, Result]:
    """Solve a semidefinite program one iterate at a time.

    Parameters
    ----------
    problem : Problem
        It comes from `load`, `Problem.from_arrays` or `Problem.from_cvxpy`.
    method : {"adaptive", "certified", "centering", "predictor-corrector"}, default "adaptive"
    **settings
        kernel, direction, proximity, theta, tau, order, zeta, stop, eps, max_iter and digits,
        with the defaults of `solve`.

    Returns
    -------
    Generator
        It yields each `Iterate` from k = 0, computed when asked for, and returns the `Result`.

    Raises
    ------
    InputError
        At once, for the same reasons as `solve`.
    """
    return _iterates(_new_run(problem, method, settings))


def _iterates(run: Run) -> Generator[Iterate, None, Result]:
    while run.verdict is None:
        k = len(run.trace)
        with numerics(run.problem):
            run.advance()
        if run.last_k == k:
            current, row = run.main.current, run.main.row
            numbers = {name: getattr(row, name) for name in _SCALARS}
            yield Iterate(current.point, k=k, v=np.sort(current.v), **numbers)
    return result_of(run, run.trace.row(-1).seconds)


_SCALARS = set(Iterate.__annotations__) - {"k", "v"}
