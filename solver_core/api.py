"""Solving from Python."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Array
from solver_core.errors import InputError
from solver_core.findings import Finding, RunFacts, search_findings
from solver_core.newton import numerics
from solver_core.planning import Settings
from solver_core.problem import Problem
from solver_core.record import Run, ScalarRecord
from solver_core.trace import Row
from solver_core.verdict import Solution, Source, Status


@dataclass(frozen=True, eq=False)
class _Matrices:
    _solution: Solution = field(repr=False)

    @cached_property
    def X(self) -> list[Array]:
        """By block, in the problem's order; a diagonal block as a vector."""
        return self._solution.problem.layout.blocks(self._solution.X)

    @property
    def y(self) -> Array:
        return self._solution.y

    @cached_property
    def S(self) -> list[Array]:
        return self._solution.problem.layout.blocks(self._solution.S)


@dataclass(frozen=True, eq=False)
class Iterate(_Matrices):
    """One iterate: X, y, S and the numbers of its row in the trace."""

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
    v: Array = field(repr=False)  # the eigenvalues of V, ascending


@dataclass(frozen=True, eq=False)
class Result(_Matrices):
    """How a run ended. For an infeasible problem X, y, S hold the certificate."""

    status: Status
    message: str
    method: str
    iterations: int
    objective: float | None  # in the file's own convention
    primal_objective: float | None
    dual_objective: float | None
    dimacs: tuple[float, ...]
    zeta: float
    restarts: int
    seconds: float
    warnings: tuple[str, ...]
    reduced: bool  # the answer is the reduced problem's, as are the multipliers and `dimacs`
    trace: dict[str, Array] = field(repr=False)
    _facts: RunFacts = field(repr=False)
    _record: ScalarRecord = field(repr=False)

    @cached_property
    def findings(self) -> list[Finding]:
        """What is to blame, sought when this is first read. A healthy problem has none."""
        return findings_of(self)

    @cached_property
    def variables(self) -> dict[str, NDArray[Any]]:
        """The solution in the variables of the file that the problem came from."""
        return self._solution.file_variables()


def findings_of(result: Result, is_cancelled: Callable[[], bool] = lambda: False) -> list[Finding]:
    *_, findings = search_findings(result._facts, is_cancelled)
    return findings


def result_of(run: Run, seconds: float) -> Result:
    verdict = run.verdict
    assert verdict is not None
    status, message, k, solution = verdict[:4]
    objectives: tuple[float | None, float | None, float | None] = (None, None, None)
    with numerics(run.problem):
        if not solution.is_ray:
            primal, dual = solution.objectives()
            objectives = (run.problem.origin.objective(primal, dual), primal, dual)
        dimacs = (run.solution_at(k) if solution.is_ray else verdict).dimacs_errors()
    return Result(
        solution,
        status,
        message,
        run.plan.method_name,
        run.last_k,
        *objectives,
        dimacs,
        run.trace.row(-1).zeta,
        len(run.trace.starts) - 1,
        seconds,
        run.warnings,
        verdict.source is Source.REDUCED,
        {name: run.trace.column(name) for name in Row._fields},
        RunFacts.of(run.solver),
        ScalarRecord.of(run),
    )


def _new_run(problem: Problem, method: str, settings: dict[str, Any]) -> Run:
    if not isinstance(problem, Problem):
        raise InputError("the first argument must be a Problem, from load or Problem.from_arrays")
    return Run(problem, Settings(method, **settings), budget=0)


def solve(problem: Problem, method: str = "adaptive", **settings: Any) -> Result:
    """Solve a problem. The settings are kernel, theta, tau, zeta, eps, stop and max_iter."""
    began = time.perf_counter()
    run = _new_run(problem, method, settings)
    run.finish()
    return result_of(run, time.perf_counter() - began)


def iterate(
    problem: Problem, method: str = "adaptive", **settings: Any
) -> Generator[Iterate, None, Result]:
    """The iterates of `solve` from k = 0, each computed when asked for. Returns the `Result`."""
    return _iterates(_new_run(problem, method, settings))


def _iterates(run: Run) -> Generator[Iterate, None, Result]:
    while run.verdict is None:
        with numerics(run.problem):
            found = run.advance()
        if found is not None:
            row = run.trace.row(-1)
            numbers = {name: getattr(row, name) for name in Row._fields if name in _SCALARS}
            solution = Solution.at(run.problem, found.point)
            yield Iterate(solution, k=found.point.k, v=np.sort(found.v), **numbers)
    return result_of(run, run.trace.row(-1).seconds)


_SCALARS = set(Iterate.__annotations__) - {"k", "v"}
