"""The numbers of a model for which the solver's doubles do not stand.

A double stands for the shortest decimal that rounds to it. A model lists each number that is
anything else: a longer decimal, a fraction, an entry that is stored with a factor √2, or a term
that was dropped as rounding.
"""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.linalg import Array, Indices, Mask, memory

_LEAST_DOUBLE = math.ulp(0.0)
_NONZERO = re.compile(r"[-+0.]*[1-9]")


class Literals(NamedTuple):
    """Each literal takes the place of the double that is stored for it, which may be 0.

    Only the dropped terms of a complex G have complex values, and those have no texts.
    """

    places: Indices  # a row of indices for each, and no row twice
    values: Array  # the nearest doubles, which are 0 only where the number is
    texts: NDArray[np.bytes_]  # as `Fraction` reads them; empty where the value stands for itself

    @classmethod
    def of_doubles(cls, indices: Sequence[Any], values: Array) -> "Literals":
        """List doubles that stand for themselves. An index may be one number for all of them."""
        places = np.empty((len(values), len(indices)), np.intp)
        for axis, index in enumerate(indices):
            places[:, axis] = index
        return cls(places, values, np.zeros(len(values), "S1"))

    @classmethod
    def of_texts(cls, indices: Sequence[Any], texts: Sequence[str]) -> "Literals":
        check_text_memory(len(texts), max(map(len, texts), default=0))
        values = np.array([nearest_double(text) for text in texts])
        return cls.of_doubles(indices, values)._replace(texts=np.array(texts, np.bytes_))

    @classmethod
    def join(cls, parts: Sequence["Literals"]) -> "Literals":
        """Join lists that have no place in common."""
        parts = [part for part in parts if part.size]
        if len(parts) < 2:
            return parts[0] if parts else NO_LITERALS
        width = max(part.texts.itemsize for part in parts)
        check_text_memory(sum(part.size for part in parts), width)
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.values)

    def along(self, axis: int) -> Indices:
        """Return one index of each place. An empty list need not have that axis."""
        return self.places[:, axis] if self.size else np.zeros(0, np.intp)

    def select(self, which: Mask | Indices) -> "Literals":
        return Literals(self.places[which], self.values[which], self.texts[which])

    def moved(self, *indices: Any) -> "Literals":
        """Return the same numbers at new places."""
        return self._replace(places=Literals.of_doubles(indices, self.values).places)

    def keeping(self, axis: int, is_kept: Mask) -> "Literals":
        """Keep the marked indices of an axis, and number those anew. An index −1 stays."""
        if not self.size or is_kept.all():
            return self
        kept = self.select(np.append(is_kept, True)[self.along(axis)])
        kept.places[:, axis] = np.append(np.cumsum(is_kept) - 1, -1)[kept.along(axis)]
        return kept

    def negated(self, where: Mask) -> "Literals":
        """Change the signs of the marked numbers."""
        if not where.any():
            return self
        old = self.texts[where]
        signs = np.where(np.strings.startswith(old, b"-") | (old == b""), b"", b"-")
        texts = self.texts.astype(f"S{self.texts.itemsize + 1}")
        texts[where] = np.strings.add(signs, np.strings.lstrip(old, b"+-"))
        return Literals(self.places, np.where(where, -self.values, self.values), texts)

    def completed_by(self, others: "Literals") -> "Literals":
        """Add those of the others whose places are free. The result is sorted by its places."""
        both = Literals.join([self, others])
        if not both.size:
            return both
        order = np.lexsort(both.places.T[::-1])
        is_first = np.append(True, np.diff(both.places[order], axis=0).any(axis=1))
        return both.select(order[is_first])

    def exact_texts(self) -> list[str]:
        """Return each number as a text, also where its double stands for it."""
        pairs = zip(self.texts.tolist(), self.values.tolist(), strict=True)
        return [text.decode() or repr(value) for text, value in pairs]

    def agrees_with(self, other: "Literals") -> bool:
        """Whether both say the same beyond double precision, however they spell it."""
        return all(map(np.array_equal, self, other)) or self._longer() == other._longer()

    def _longer(self) -> dict[tuple[int, ...], Fraction]:
        """Map each place to its number, if that is not the shortest decimal of its double."""
        places, values, texts = (part.tolist() for part in self.select(self.texts != b""))
        return {
            tuple(place): number
            for place, value, text in zip(places, values, texts, strict=True)
            if (number := Fraction(text.decode())) != Fraction(repr(value))
        }


NO_LITERALS = Literals(np.zeros((0, 0), np.intp), np.zeros(0), np.zeros(0, np.bytes_))


def nearest_double(text: str) -> float:
    """Round a decimal or a fraction to a double, but never a nonzero one to 0."""
    numerator, _, denominator = text.partition("/")
    value = int(numerator) / int(denominator) if denominator else float(text)
    if value == 0 and _NONZERO.match(text):
        return math.copysign(_LEAST_DOUBLE, value)
    return value


def check_text_memory(count: int, width: int) -> None:
    """Refuse texts that do not fit in memory, where each takes the room of the longest."""
    if count * width > 2**24:
        memory.check_memory(3 * count * width, "keeping every digit of the numbers")
