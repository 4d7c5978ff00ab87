"""What all kinds of finding share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.findings.search import Search
from solver_core.model import Model, Parts
from solver_core.verdict import listed

NONE: Indices = np.zeros(0, np.intp)


@dataclass(frozen=True)
class Finding:
    """Something about a problem that the user should know: a `kind`, a `message` and `parts`."""

    kind: ClassVar[str]
    is_cheap: ClassVar[bool] = True  # it needs no verdict, and solves nothing
    is_fault: ClassVar[bool] = False  # it is why there is no solution
    weight_meaning: ClassVar[str] = ""  # what the weight of a part says

    title: str
    advice: str
    parts: list[str]  # the names of the constraints, and then of the variables
    constraints: Indices = field(repr=False, compare=False)
    variables: Indices = field(repr=False, compare=False)
    weights: Array = field(repr=False, compare=False)  # a share for each part, or empty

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
        cls, model: Model, parts: Parts, title: str, advice: str, weights: Array | None = None
    ) -> Self:
        shares = np.zeros(0) if weights is None or not weights.any() else weights / weights.sum()
        return cls(title, advice, model.names_of(parts), *parts, shares)


def support(weights: Array, least: float) -> Indices:
    """Return the indices of the weights that are more than this share of the largest."""
    return np.flatnonzero(weights > least * weights.max(initial=0.0))


def verb(names: Sequence[str], one: str, several: str) -> str:
    return one if len(names) == 1 else several


def subject(names: Sequence[str], one: str, several: str) -> str:
    """List the first few names, followed by the verb that agrees with them."""
    return f"{listed(names, 3)} {verb(names, one, several)}"


def plain_name(name: str) -> str:
    """Return the name without `domain of`, so that a domain is called by its variable."""
    return name.removeprefix("domain of ")
