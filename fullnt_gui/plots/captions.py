"""A run's settings in words."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from fullnt_gui.plots.notation import number
from solver_core.methods import METHODS
from solver_core.record import Run

_PHRASES = {
    "kernel": "{} kernel",
    "order": "order {}",
    "theta": "θ = {}",
    "tau": "τ = {}",
    "zeta": "ζ = {}",
    "eps": "ε = {}",
    "stop": "{} rule",
    "max_iter": "limit {}",
}
_USED = {name: list(filter(method.uses, _PHRASES)) for name, method in METHODS.items()}


def used_settings(run: Run) -> dict[str, Any]:
    """Those that the run's method uses, with the defaults filled in."""
    plan = run.plan
    known = plan._asdict() | plan.parameters._asdict()
    return {name: known[name] for name in _USED[plan.method_name] if known[name] is not None}


def phrase(name: str, value: Any, beside: Collection[Any] = ()) -> str:
    """With as many digits as tell the value from those beside it."""
    if isinstance(value, float):
        others = [x for x in beside if x and x != value and math.isclose(x, value, rel_tol=2e-3)]
        digits = (d for d in range(4, 17) if all(f"{x:.{d}g}" != f"{value:.{d}g}" for x in others))
        value = number(value, next(digits, 17))
    return _PHRASES[name].format(f"{value:,}" if isinstance(value, int) else value)


def distinguishing_settings(runs: Sequence[Run]) -> list[dict[str, str]]:
    """For each run, a phrase for each setting in which the runs of its method differ."""
    used = [used_settings(run) for run in runs]
    seen: dict[tuple[str, str], set[Any]] = {}
    for run, settings in zip(runs, used, strict=True):
        for name in _PHRASES:
            seen.setdefault((run.plan.method_name, name), set()).add(settings.get(name))
    return [
        {
            name: phrase(name, value, values)
            for name, value in settings.items()
            if len(values := seen[run.plan.method_name, name]) > 1
        }
        for run, settings in zip(runs, used, strict=True)
    ]


def caption(run: Run) -> str:
    """Enough to repeat the run."""
    phrases = (phrase(*setting) for setting in used_settings(run).items())
    subject = ", ".join(filter(None, (run.problem.name, run.name)))
    return f"{subject}: {', '.join([run.plan.method_name, *phrases])}"
