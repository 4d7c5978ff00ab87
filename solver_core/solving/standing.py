"""What a run has to say at one moment."""

from typing import NamedTuple

from solver_core.solving.method_run import MethodRun
from solver_core.verdict import Verdict, wording


class Standing(NamedTuple):
    """Replaced whole, so that another thread never reads half of a change."""

    warnings: tuple[str, ...]
    verdict: Verdict | None = None
    suggested_zeta: float | None = None


def warnings_of(run: MethodRun, suggested_zeta: float | None) -> tuple[str, ...]:
    notes, trace = list(run.workspace.problem.warnings), run.history.trace
    dependence, broken_at = run.workspace.dependence, run.history.monitor.zeta_disproved_at
    conic = run.workspace.problem.origin.conic
    # An equation of symmetric matrices repeats its rows. The findings tell that from a mistake.
    may_repeat = conic is not None and conic.program.constraints.heights.any()
    if len(dependence.dropped) and dependence.contradiction is None and not may_repeat:
        notes.append(wording.dependent(run.workspace.problem, dependence.dropped))
    for k in trace.starts[1:]:
        notes.append(wording.restarted(k, trace.row(k - 1).zeta, trace.row(k).zeta))
    if suggested_zeta is not None and broken_at is not None:
        notes.append(wording.guarantee_void(broken_at, trace.row(-1).zeta, suggested_zeta))
    return tuple(notes)
