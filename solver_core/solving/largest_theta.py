"""The largest fixed θ with which a whole run stays within τ, found by trial runs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver_core.evidence import Examiner
from solver_core.ipm import paper_theta
from solver_core.ipm.newton import Workspace
from solver_core.ipm.planning import Plan
from solver_core.problem import Problem
from solver_core.progress import Check, never_cancelled
from solver_core.solving.ending import End
from solver_core.solving.method_run import MethodRun

_FIRST_THETA, _FALL = 0.99, 0.7
_LEAST_SHARE = 1 / 8  # of the paper's θ; a trial's length grows like 1/θ


class ThetaTrial(NamedTuple):
    """A run with one θ. It is cut short at the first iterate beyond τ."""

    theta: float
    iterations: int
    largest_proximity: float
    is_within_tau: bool  # at every iterate, all the way to a solution
    trouble: str | None  # why it could not go on, as a clause


def theta_trials(
    problem: Problem, plan: Plan, check: Check = never_cancelled
) -> Iterator[ThetaTrial]:
    """Lower θ until a run stays within τ, then bisect to three digits. Use it within `numerics`.

    Every trial starts from the plan's ζ, and has no restart, centering step or iteration limit.
    """
    workspace, least = Workspace(problem, plan.shortcuts), _LEAST_SHARE * paper_theta(problem.n)
    within, beyond, theta = 0.0, 1.0, _FIRST_THETA
    while least <= theta and within < theta < beyond:
        yield (trial := _trial(workspace, plan, theta, check))
        within, beyond = (theta, beyond) if trial.is_within_tau else (within, theta)
        theta = float(f"{(within + beyond) / 2 if within else _FALL * beyond:.3g}")


def largest_within_tau(trials: Sequence[ThetaTrial]) -> ThetaTrial | None:
    return max((trial for trial in trials if trial.is_within_tau), default=None)


def _trial(workspace: Workspace, plan: Plan, theta: float, check: Check) -> ThetaTrial:
    tau, parameters = plan.parameters.tau, plan.parameters._replace(theta=theta)
    run = MethodRun(
        workspace,
        plan._replace(parameters=parameters, max_iter=None),
        Examiner.of(workspace.problem),
    )
    ending = run.start(plan.zeta)
    while ending is None and run.trouble is None and run.row.proximity <= tau:
        check()
        ending = run.step()
    largest = float(run.trace.column("proximity").max())
    if ending is None:
        # Where ε is beyond double precision, every run ends short of it, whatever its θ.
        is_solved, trouble = (
            run.monitor.is_near_optimal and run.monitor.has_stalled(run.row),
            run.trouble,
        )
    else:
        is_solved = ending.reason is not End.RAY
        trouble = None if is_solved else "the problem is infeasible"
    return ThetaTrial(theta, int(run.row.k), largest, is_solved and largest <= tau, trouble)
