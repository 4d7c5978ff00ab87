"""A run's settings in a line."""

from collections.abc import Sequence
from dataclasses import asdict

from fullnt_gui.plots.notation import number
from solver_core.record import Run

SYMBOLS = {"theta": "θ", "tau": "τ", "zeta": "ζ", "eps": "ε"}


def _chosen_settings(run: Run) -> dict[str, str]:
    """The settings that the user gave, each as a phrase."""
    phrases = {
        "kernel": "{} kernel",
        "stop": "{} ε",
        "order": "order {}",
        "max_iter": "≤ {:,} steps",
    }
    return {
        name: phrases[name].format(value)
        if name in phrases
        else f"{SYMBOLS[name]} = {number(value, 3)}"
        for name, value in asdict(run.settings).items()
        if value is not None and name != "method"
    }


def run_labels(runs: Sequence[Run]) -> list[str]:
    """Each run's method, and the settings that tell it from the other runs of that method."""
    phrases = {run: list(_chosen_settings(run).values()) for run in runs}

    def label(run: Run) -> str:
        peers = [set(phrases[peer]) for peer in runs if peer.plan.method is run.plan.method]
        own = [phrase for phrase in phrases[run] if phrase not in set.intersection(*peers)]
        return ", ".join([run.plan.method_name, *own])

    return [label(run) for run in runs]


def caption(run: Run) -> str:
    """Enough to repeat the run."""
    plan, (kernel, theta, tau, order) = run.plan, run.plan.parameters
    values = {"theta": theta, "tau": tau, "zeta": plan.zeta, "eps": plan.eps}
    parts = [plan.method_name, *([f"{kernel} kernel"] if plan.method.has_kernel else [])]
    parts += [f"order {order}"] if plan.method.has_order else []
    parts += [
        f"{SYMBOLS[name]} = {number(value)}"
        for name, value in values.items()
        if plan.method.uses(name)
    ]
    return f"{run.problem.name}: {', '.join(parts)} ({plan.stop})"
