"""Long lists of names, each made only when it is asked for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver_core.linalg import Indices, Mask

DOMAIN_OF = "domain of "  # a domain's name is this, followed by the name of its variable


def plain_name(name: str) -> str:
    """Return a constraint's name, or for a domain the name of its variable."""
    return name.removeprefix(DOMAIN_OF)


@dataclass(frozen=True, eq=False)
class Names:
    """Name i is stems[which[i]], followed by numbers[i] unless that is negative."""

    stems: Sequence[str]
    which: Indices
    numbers: Indices

    @classmethod
    def of(cls, names: Sequence[str]) -> "Names":
        return cls(names, np.arange(len(names)), np.full(len(names), -1))

    @classmethod
    def numbered(cls, stem: str, count: int) -> "Names":
        return cls([stem], np.zeros(count, np.intp), np.arange(1, count + 1))

    @classmethod
    def join(cls, parts: Iterable["Names"]) -> "Names":
        stems: list[str] = []
        which, numbers = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
        for part in parts:
            which.append(part.which + len(stems))
            numbers.append(part.numbers)
            stems += part.stems
        return cls(stems, np.concatenate(which), np.concatenate(numbers))

    def select(self, chosen: Mask | Indices) -> "Names":
        return Names(self.stems, self.which[chosen], self.numbers[chosen])

    def __len__(self) -> int:
        return len(self.which)

    def __getitem__(self, index: int | np.integer[Any]) -> str:
        return self._name(self.which[index], self.numbers[index])

    def __iter__(self) -> Iterator[str]:
        return map(self._name, self.which.tolist(), self.numbers.tolist())

    def _name(self, stem: int, number: int) -> str:
        return self.stems[stem] if number < 0 else f"{self.stems[stem]}{number}"
