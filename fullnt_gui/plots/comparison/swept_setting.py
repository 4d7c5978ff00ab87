"""Which setting some runs sweep. It is read from the runs, however they came about."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from fullnt_gui.plots.captions import used_settings
from solver_core.record import Run

NUMERIC_SETTINGS = ("theta", "tau", "order", "zeta", "eps", "max_iter")


def swept_value(run: Run, name: str) -> float | None:
    """An automatic ζ is none: with it the start may be scaled, and the run may restart."""
    return run.settings.zeta if name == "zeta" else used_settings(run).get(name)


def other_settings(run: Run, name: str) -> Hashable:
    """Equal for runs that differ in nothing but this setting."""
    settings = used_settings(run) | {"zeta": run.settings.zeta, name: None}
    return run.plan.method_name, *settings.items()


def swept_setting(runs: Sequence[Run]) -> str | None:
    """The one with the most values among runs that are otherwise alike, if there are two."""

    def most_values(name: str) -> int:
        values = defaultdict(set)
        for run in runs:
            if (value := swept_value(run, name)) is not None:
                values[other_settings(run, name)].add(value)
        return max(map(len, values.values()), default=0)

    name = max(NUMERIC_SETTINGS, key=most_values)
    return name if most_values(name) > 1 else None
