"""The caption of a comparison, which gives the settings and says where the runs are unequal."""

from collections.abc import Sequence

import numpy as np

from fullnt_gui.text.captions import distinguishing_settings, phrase, used_settings
from fullnt_gui.text.notation import number
from solver_core.record import Run


def comparison_caption(runs: Sequence[Run], titles: Sequence[str]) -> list[str]:
    """Return lines that, with the titles in the legend, give every setting of every run."""
    by_method, problem = _by_method(runs), runs[0].problem
    common = _common_settings(runs)
    subject = next(iter(by_method)) if len(by_method) == 1 else "all runs"
    lines = [
        f"{problem.name} (n = {problem.n:,}, m = {problem.m:,})"
        + (f", {subject}: {', '.join(common)}." if common else ".")
    ]
    own_settings = [
        f"{method}: {', '.join(own)}."
        for method, peers in by_method.items()
        if (own := [text for text in _common_settings(peers) if text not in common])
    ]
    # A name takes the place of these in the legend.
    own_settings += [
        f"“{run.name}”: {', '.join([run.plan.method_name, *own.values()])}."
        for run, own in zip(runs, distinguishing_settings(runs), strict=True)
        if run.name
    ]
    return list(filter(None, [*lines, " ".join(own_settings), unequal_conditions(runs, titles)]))


def unequal_conditions(runs: Sequence[Run], titles: Sequence[str]) -> str:
    """Name the differences in start and accuracy, which a reader might blame on the methods."""
    sentences = []
    if len({(run.plan.zeta, _is_scaled(run)) for run in runs}) > 1:
        methods: dict[str, list[str]] = {}
        for method, peers in _by_method(runs).items():
            methods.setdefault(_starts(peers), []).append(method)
        starts = (f"{start} for {', '.join(names)}" for start, names in methods.items())
        sentences.append(f"The starts differ: {'; '.join(starts)}.")
    if restarts := [
        f"{title} (to {phrase('zeta', run.trace.row(-1).zeta)})"
        for run, title in zip(runs, titles, strict=True)
        if run.last_k > 0 and len(run.trace.starts) > 1
    ]:
        sentences.append(f"Restarted, with all attempts counted: {'; '.join(restarts)}.")
    if len({(run.plan.stop, run.plan.eps) for run in runs}) > 1:
        sentences.append("The runs stop at different accuracies.")
    return " ".join(sentences)


def _by_method(runs: Sequence[Run]) -> dict[str, list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.plan.method_name, []).append(run)
    return groups


def _common_settings(runs: Sequence[Run]) -> list[str]:
    first, *others = (used_settings(run).items() for run in runs)
    return [phrase(*setting) for setting in first if all(setting in other for other in others)]


def _is_scaled(run: Run) -> bool:
    return bool(np.any(run.plan.balance != 1))


def _starts(runs: Sequence[Run]) -> str:
    least, most = (extreme(run.plan.zeta for run in runs) for extreme in (min, max))
    text = phrase("zeta", least) + (f" to {number(most)}" if most > least else "")
    if scaled := [run for run in runs if _is_scaled(run)]:
        which = "" if len(scaled) == len(runs) else f" at {phrase('zeta', scaled[0].plan.zeta)}"
        text += f" (X and S scaled to the data{which}, with XS = ζ²I)"
    return text
