"""Families of settings to compare."""

from collections.abc import Sequence
from dataclasses import replace

from solver_core.errors import InputError
from solver_core.methods import METHODS
from solver_core.planning import Settings

MOST_SWEPT_VALUES = 20


def with_method(settings: Settings, method: str) -> Settings:
    """Keep only what means the same to every method."""
    return replace(settings, method=method, kernel=None, theta=None, tau=None, order=None)


def all_methods(settings: Settings) -> list[Settings]:
    """Under one stopping rule. The slow ones come last, so that the others need not wait."""
    shared = replace(settings, stop=settings.stop or "relative")
    order = sorted(METHODS, key=lambda name: (METHODS[name].uses("theta"), name == "certified"))
    return [shared if name == shared.method else with_method(shared, name) for name in order]


def sweep(settings: Settings, name: str, values: Sequence[float]) -> list[Settings]:
    if not 1 <= len(values) <= MOST_SWEPT_VALUES:
        raise InputError(f"give 1 to {MOST_SWEPT_VALUES} values, not {len(values)}")
    return [replace(settings, **{name: value}) for value in dict.fromkeys(values)]  # type: ignore[arg-type]
