"""Batches of settings to compare: all the methods, or a sweep of one setting."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_DOWN, Context

from solver_core.ipm.methods import METHODS, VARIABLES
from solver_core.ipm.planning import Plan, Settings


def with_method(settings: Settings, method: str) -> Settings:
    """Change the method, and keep only the settings that mean the same to every method."""
    return replace(settings, method=method, **dict.fromkeys(VARIABLES), order=None, digits=None)


def all_methods(settings: Settings) -> list[Settings]:
    """Return settings for every method under one stopping rule, with the slow methods last."""
    shared = replace(settings, stop=settings.stop or "relative")
    order = sorted(METHODS.values(), key=lambda method: (method.has_fixed_theta, method.is_papers))
    return [
        shared if each.name == shared.method else with_method(shared, each.name) for each in order
    ]


def sweep(settings: Settings, name: str, values: Sequence[float]) -> list[Settings]:
    typed = (int(x) if name in ("order", "max_iter") and x.is_integer() else x for x in values)
    return [replace(settings, **{name: value}) for value in typed]  # type: ignore[arg-type]


def suggested_values(plan: Plan, name: str) -> str:
    """Suggest values as the user would type them. Those of θ and ζ lie around the plan's own."""
    if name == "theta":
        thetas = (factor * plan.parameters.theta for factor in (0.5, 1, 3, 10, 30, 100, 300))
        return ", ".join([*(_rounded_down(theta) for theta in thetas if theta < 0.8), "0.8"])
    if name == "zeta":
        return f"{plan.zeta / 100:.2g}:*10:{100 * float(f'{plan.zeta:.2g}'):g}"
    return {"tau": "0.1:0.1:0.9", "order": "1:12", "eps": "1e-9:*10:1e-3", "max_iter": "5:5:40"}[
        name
    ]


def _rounded_down(theta: float) -> str:
    """Round down to two digits, so that the paper's θ stays within its theorem."""
    return f"{Context(prec=2, rounding=ROUND_DOWN).create_decimal(f'{theta:.12g}'):g}"
