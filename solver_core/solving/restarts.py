"""When ζ is too small, and what it should be instead."""

from solver_core.planning import Plan
from solver_core.solving.history import History

MOST_RESTARTS = 3
_ZETA_GROWTH = 300.0
_MARGIN = 1.5  # over the size of a known solution; more costs digits where the iterates grow with ζ
_TOO_CLOSE_TO_RESTART = 1e-6  # worst DIMACS error


def larger_zeta(history: History, solution_size: float, suggested_before: float) -> float | None:
    """A ζ to try, if Lemma 4.10 or a solution with X + S of this size speaks against this one.

    Without a known solution the size is 0, and what a saved run suggested stands in for it.
    """
    zeta = history.row.zeta
    if history.monitor.zeta_disproved_at is None and (solution_size or suggested_before) <= zeta:
        return None
    if not solution_size and suggested_before > zeta:
        return suggested_before
    return float(f"{min(1e99, max(_ZETA_GROWTH * zeta, _MARGIN * solution_size)):.2g}")


def may_restart(plan: Plan, history: History) -> bool:
    has_restarts_left = plan.may_restart and len(history.trace.starts) <= MOST_RESTARTS
    return has_restarts_left and history.row.worst_dimacs > _TOO_CLOSE_TO_RESTART
