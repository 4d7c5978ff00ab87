"""What all kinds of finding share."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from solver_core.explain.findings.search import Search, Severity
from solver_core.explain.verdict import listed
from solver_core.linalg import Array, Indices
from solver_core.problem.model import Model, Parts

NONE: Indices = np.zeros(0, np.intp)
_MOST_NUMBERS = 12


@dataclass(frozen=True)
class Finding:
    """Something about a problem that the user should know: a `kind`, a `message` and `parts`.

    Its `severity` is "error" if it is why there is no solution, "warning" if the answer may be
    wrong or the run suffered, and "note" if it is harmless here. For a conflict, `repairs` has the
    least t by which relaxing one part alone makes the whole model feasible, if any t does.
    """

    kind: ClassVar[str]
    is_cheap: ClassVar[bool] = True  # it needs no verdict, and solves nothing
    weight_meaning: ClassVar[str] = ""  # what the weight of a part says

    title: str
    advice: str
    severity: Severity
    parts: list[str]  # the names of the constraints, and then of the variables
    constraints: Indices = field(repr=False, compare=False)
    variables: Indices = field(repr=False, compare=False)
    weights: Array = field(repr=False, compare=False)  # a share for each part, or empty
    repairs: dict[str, float] = field(default_factory=dict)
    # By constraint, an amount a little above its repair, which the advice gives.
    relaxations: dict[int, float] = field(default_factory=dict, repr=False)

    @property
    def message(self) -> str:
        return f"{self.title}. {self.advice}"

    def __str__(self) -> str:
        return self.message

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        raise NotImplementedError

    @classmethod
    def about(
        cls,
        model: Model,
        parts: Parts,
        title: str,
        advice: str,
        severity: Severity,
        weights: Array | None = None,
    ) -> Self:
        shares = np.zeros(0) if weights is None or not weights.any() else weights / weights.sum()
        return cls(title, advice, severity, model.names_of(parts), *parts, shares)


def support(weights: Array, least: float) -> Indices:
    """Return the indices of the weights that are more than this share of the largest."""
    return np.flatnonzero(weights > least * weights.max(initial=0.0))


def by_number(names: Sized, one: str, several: str) -> str:
    """Choose the singular or the plural form of a word."""
    return one if len(names) == 1 else several


def subject(names: Sequence[str], one: str, several: str) -> str:
    """List the first few names, followed by the verb that agrees with them."""
    return f"{listed(names, 3)} {by_number(names, one, several)}"


def ranges(numbers: Iterable[int]) -> str:
    """List whole numbers, with a run of four or more as "3 to 9"."""
    ordered = np.unique(list(numbers))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    words = ([f"{run[0]} to {run[-1]}"] if len(run) > 3 else map(str, run) for run in runs)
    return listed((word for each in words for word in each), _MOST_NUMBERS)
