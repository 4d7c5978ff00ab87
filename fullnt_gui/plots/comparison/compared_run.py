"""The label, colour and symbol of each run in a comparison, and the setting that they sweep."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from fullnt_gui.plots.colours import METHOD_INKS, Colour, Ink, Shade
from fullnt_gui.plots.description import Dash, Shape, Symbols
from fullnt_gui.text.captions import distinguishing_settings, used_settings
from fullnt_gui.text.notation import verbatim
from solver_core.ipm.methods import METHODS
from solver_core.record import Run
from solver_core.solving import Source, Status

DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted")
_SYMBOL_SIZE = 10.0
NUMERIC_SETTINGS = ("theta", "tau", "order", "zeta", "eps", "max_iter")


class Ending(Enum):
    """How a run ended. Each ending has a label for the legend and a shape for its symbol."""

    SOLVED = "", "disc"
    CERTIFICATE = "ended with a certificate", "square"
    FAILED = "failed", "cross"
    UNFINISHED = "unfinished", "triangle"

    def __init__(self, label: str, shape: Shape) -> None:
        self.label, self.shape = label, shape

    @classmethod
    def of(cls, run: Run) -> "Ending":
        """A method has failed if a diagnostic run or a reduced problem had to find the optimum."""
        if (verdict := run.verdict) is None or verdict.status is Status.STOPPED:
            return cls.UNFINISHED
        if verdict.status is Status.ITERATION_LIMIT and run.plan.has_users_limit:
            return cls.UNFINISHED
        if verdict.status.is_infeasible:
            return cls.CERTIFICATE
        is_own = verdict.source in (Source.RUN, Source.FEASIBLE_POINT)
        return cls.SOLVED if verdict.status is Status.OPTIMAL and is_own else cls.FAILED

    def symbol(self, ink: Colour, x: list[float], y: list[float], label: str = "") -> Symbols:
        return Symbols(
            label,
            ink,
            np.array(x),
            np.array(y),
            0.75 * _SYMBOL_SIZE if self is Ending.SOLVED else _SYMBOL_SIZE,
            is_hollow=self is Ending.UNFINISHED,
            shape=self.shape,
        )


class ComparedRun(NamedTuple):
    run: Run
    number: int
    status: str
    title: str  # plain text: its name, or else what tells it from the others
    ink: Colour
    dash: Dash
    ending: Ending

    def stamp(self) -> Hashable:
        """Return a value that changes whenever the run's row or curve does."""
        run = self.run
        return run.token, run.last_k, self.number, self.status, self.title, self.ink, self.dash

    @property
    def label(self) -> str:
        if self.ending is Ending.SOLVED:
            return verbatim(self.title)
        state = "unfinished" if self.run.verdict is None else self.status
        return verbatim(f"{self.title} ({state})")


def method_ink(run: Run) -> Ink:
    return METHOD_INKS[list(METHODS).index(run.plan.method_name) % len(METHOD_INKS)]


def compared_runs(listed: Iterable[tuple[Run, int, str]]) -> list[ComparedRun]:
    """From each run with its number and status. A sweep is put in the order of its values.

    A method has one colour. Several of its runs go from a pale to a strong shade of it, and take
    turns with the dashes, so that neighbours differ in print too.
    """
    listed = list(listed)
    if name := swept_setting([run for run, _, _ in listed]):
        methods = list(dict.fromkeys(run.plan.method_name for run, _, _ in listed))

        def order(item: tuple[Run, int, str]) -> tuple[int, float]:
            run, _, _ = item
            return methods.index(run.plan.method_name), swept_value(run, name) or 0

        listed.sort(key=order)
    counts = Counter(run.plan.method_name for run, _, _ in listed)
    titles = _titles([run for run, _, _ in listed])
    ranks: Counter[str] = Counter()
    compared = []
    for (run, number, status), title in zip(listed, titles, strict=True):
        rank, count = ranks[run.plan.method_name], counts[run.plan.method_name]
        ranks[run.plan.method_name] += 1
        strength = (2 * rank - count + 1) / max(count - 1, 3)
        ink = Shade(method_ink(run), strength) if strength else method_ink(run)
        title += f", #{number}" if titles.count(title) > 1 else ""
        dash = DASHES[rank % len(DASHES)]
        compared.append(ComparedRun(run, number, status, title, ink, dash, Ending.of(run)))
    return compared


def runs_and_titles(compared: Sequence[ComparedRun]) -> tuple[list[Run], list[str]]:
    return [each.run for each in compared], [each.title for each in compared]


def _titles(runs: Sequence[Run]) -> list[str]:
    is_one_method = len({run.plan.method_name for run in runs}) == 1
    return [
        run.name
        or ", ".join([run.plan.method_name] * (not own or not is_one_method) + [*own.values()])
        for run, own in zip(runs, distinguishing_settings(runs), strict=True)
    ]


def ending_keys(compared: Sequence[ComparedRun]) -> list[Symbols]:
    """Return marks without points, which explain in the legend the symbols that are in use."""
    used = {each.ending for each in compared} - {Ending.SOLVED}
    return [ending.symbol(Ink.TEXT, [], [], ending.label) for ending in Ending if ending in used]


def _given_settings(run: Run) -> dict[str, Any]:
    """Return the settings with an automatic ζ as None, since it may scale the start or restart."""
    return used_settings(run) | {"method": run.plan.method_name, "zeta": run.settings.zeta}


def _without(settings: dict[str, Any], name: str) -> Hashable:
    return frozenset(item for item in settings.items() if item[0] != name)


def swept_value(run: Run, name: str) -> float | None:
    return _given_settings(run).get(name)


def other_settings(run: Run, name: str) -> Hashable:
    """Return a key that is equal for runs that differ only in this setting."""
    return _without(_given_settings(run), name)


def swept_setting(runs: Sequence[Run]) -> str | None:
    """Return the setting with the most values among runs that are otherwise alike, if any."""
    given = [_given_settings(run) for run in runs]

    def most_values(name: str) -> int:
        values = defaultdict(set)
        for settings in given:
            if settings.get(name) is not None:
                values[_without(settings, name)].add(settings[name])
        return max(map(len, values.values()), default=0)

    name = max(NUMERIC_SETTINGS, key=most_values)
    return name if most_values(name) > 1 else None
