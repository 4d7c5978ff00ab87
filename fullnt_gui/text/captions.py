"""A run's settings in words."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from fullnt_gui.text.notation import number
from solver_core.expressions import typeset
from solver_core.ipm.methods import KERNELS, METHODS, VARIABLES
from solver_core.ipm.planning import Plan
from solver_core.record import Run

_LEAST_DIGITS = 4
_PHRASES = {
    "kernel": "{} kernel",
    "direction": "R = {}",
    "proximity": "p = {}",
    "order": "order {}",
    "theta": "θ = {}",
    "tau": "τ = {}",
    "zeta": "ζ = {}",
    "eps": "ε = {}",
    "stop": "{} rule",
    "max_iter": "limit {}",
    "digits": "{} digits",
}
_USED = {name: list(filter(method.accepts, _PHRASES)) for name, method in METHODS.items()}


def planned_settings(plan: Plan) -> dict[str, Any]:
    known = plan._asdict() | plan.parameters._asdict()
    if known["direction"] is not None:
        known["kernel"] = None
    return {name: known[name] for name in _PHRASES}


def used_settings(run: Run) -> dict[str, Any]:
    """Return the settings that the run's method uses, with the defaults filled in."""
    plan, known = run.plan, planned_settings(run.plan)
    return {name: known[name] for name in _USED[plan.method_name] if known[name] is not None}


def phrase(name: str, value: Any, digits: int = _LEAST_DIGITS) -> str:
    if name == "kernel" and value not in KERNELS:
        return f"ψ = {typeset(value)}"
    if name in VARIABLES and isinstance(value, str):
        value = typeset(value)
    if isinstance(value, float):
        value = number(value, digits)
    return _PHRASES[name].format(f"{value:,}" if isinstance(value, int) else value)


def typed_formulas(plan: Plan) -> list[str]:
    """Return a phrase for each kernel, direction and proximity that was typed as a formula."""
    known = planned_settings(plan)
    typed = (name for name in ("kernel", "direction", "proximity") if known[name] is not None)
    return [phrase(name, known[name]) for name in typed if known[name] not in KERNELS]


def proximity_symbol(plan: Plan, mark: str = "") -> str:
    """Return the symbol of what τ bounds. The mark ⁺ makes it that of the next iterate."""
    return f"δ{mark}" if plan.parameters.proximity is None else f"‖p(V{mark})‖"


def digits_to_tell(values: Collection[Any]) -> int:
    """Return the fewest digits with which no two of these numbers look alike."""
    floats = [value for value in values if isinstance(value, float)]
    enough = (
        d for d in range(_LEAST_DIGITS, 17) if len({f"{x:.{d}g}" for x in floats}) == len(floats)
    )
    return next(enough, 17)


def distinguishing_settings(runs: Sequence[Run]) -> list[dict[str, str]]:
    """Return, for each run, a phrase for each setting in which the runs of its method differ."""
    used = [(run.plan.method_name, used_settings(run)) for run in runs]
    seen: dict[tuple[str, str], set[Any]] = defaultdict(set)
    for method, settings in used:
        for name in _USED[method]:
            seen[method, name].add(settings.get(name))
    digits = {key: digits_to_tell(values) for key, values in seen.items() if len(values) > 1}
    return [
        {
            name: phrase(name, value, digits[method, name])
            for name, value in settings.items()
            if (method, name) in digits
        }
        for method, settings in used
    ]


def caption(run: Run) -> str:
    """Name the problem and every setting, which is enough to repeat the run."""
    phrases = {name: phrase(name, value) for name, value in used_settings(run).items()}
    for name in ("theta", "tau"):
        if isinstance(formula := getattr(run.settings, name), str):
            phrases[name] = phrases[name].replace("=", f"= {typeset(formula)} =")
    subject = ", ".join(filter(None, (run.problem.name, run.name)))
    return f"{subject}: {', '.join([run.plan.method_name, *phrases.values()])}"
