"""Which setting some runs sweep. It is read from the runs, however they came about."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from fullnt_gui.plots.captions import used_settings
from solver_core.record import Run

NUMERIC_SETTINGS = ("theta", "tau", "order", "zeta", "eps", "max_iter")


def _given_settings(run: Run) -> dict[str, Any]:
    """An automatic ζ is none: with it the start may be scaled, and the run may restart."""
    return used_settings(run) | {"method": run.plan.method_name, "zeta": run.settings.zeta}


def _without(settings: dict[str, Any], name: str) -> Hashable:
    return frozenset(item for item in settings.items() if item[0] != name)


def swept_value(run: Run, name: str) -> float | None:
    return _given_settings(run).get(name)


def other_settings(run: Run, name: str) -> Hashable:
    """Equal for runs that differ in nothing but this setting."""
    return _without(_given_settings(run), name)


def swept_setting(runs: Sequence[Run]) -> str | None:
    """The one with the most values among runs that are otherwise alike, if there are two."""
    given = [_given_settings(run) for run in runs]

    def most_values(name: str) -> int:
        values = defaultdict(set)
        for settings in given:
            if settings.get(name) is not None:
                values[_without(settings, name)].add(settings[name])
        return max(map(len, values.values()), default=0)

    name = max(NUMERIC_SETTINGS, key=most_values)
    return name if most_values(name) > 1 else None
