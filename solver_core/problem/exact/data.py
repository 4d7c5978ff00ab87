"""The matrix [G h; c k] of a cone program, in exact fractions. It is built only on demand."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    RationalMatrix,
    Sparse,
    is_computed,
    rationals,
    shortest_decimals,
)
from solver_core.problem.conic import Literals


class WrittenEntries(NamedTuple):
    """The numbers of a matrix as the user gave them. One without a text is a shortest decimal."""

    rows: Indices
    columns: Indices
    values: Array
    texts: NDArray[np.bytes_]
    shape: tuple[int, int]

    @classmethod
    def of(
        cls, rows: Indices, columns: Indices, values: Array, shape: tuple[int, int]
    ) -> "WrittenEntries":
        return cls(rows, columns, values, np.zeros(len(values), np.bytes_), shape)

    def select(self, chosen: Mask) -> "WrittenEntries":
        rows, columns, values, texts, shape = self
        return WrittenEntries(rows[chosen], columns[chosen], values[chosen], texts[chosen], shape)

    def is_among(self, literals: Literals) -> Mask:
        return np.isin(self._keys(self.rows, self.columns), self._keys_of(literals))

    def _keys(self, rows: Indices, columns: Indices) -> Indices:
        return np.intp(self.shape[1]) * rows + columns

    def _keys_of(self, literals: Literals) -> Indices:
        return self._keys(literals.along(0), literals.along(1))

    def without_dropped_terms(self, literals: Literals) -> Literals:
        """Leave out the literals that only record what was dropped as rounding."""
        is_stored = np.isin(self._keys_of(literals), self._keys(self.rows, self.columns))
        kept = literals.select(is_stored & (literals.values != 0))
        return kept._replace(values=kept.values.real)

    def with_literals(self, literals: Literals) -> "WrittenEntries":
        if literals.size == 0:
            return self
        kept = self.select(~self.is_among(literals))
        rows, columns = literals.places.T
        merged = WrittenEntries(
            np.append(kept.rows, rows),
            np.append(kept.columns, columns),
            np.append(kept.values, literals.values),
            np.append(kept.texts, literals.texts),
            self.shape,
        )
        return merged.select(merged.values != 0)

    def negated(self, chosen: Mask) -> "WrittenEntries":
        _, values, texts = Literals(self.rows, self.values, self.texts).negated(chosen)
        return self._replace(values=values, texts=texts)

    def matrix_of(self, values: Array) -> Sparse:
        return sp.csr_array((values, (self.rows, self.columns)), self.shape)

    def exactly(self) -> RationalMatrix:
        values, has_text = shortest_decimals(self.values), self.texts != b""
        distinct, places = np.unique(self.texts[has_text], return_inverse=True)
        values[has_text] = rationals(Fraction(text.decode()) for text in distinct)[places]
        return RationalMatrix.of(self.rows, self.columns, values, self.shape)

    def long_sizes(self) -> Sparse:
        """Return the sizes of the decimals that are so long that they were probably computed."""
        is_long = is_computed(self.values) & (np.strings.find(self.texts, b"/") < 0)
        long = self.select(is_long)
        return long.matrix_of(np.abs(long.values))


class ExactData:
    """A rational matrix, and the sizes of the long decimals that went into each of its entries."""

    def __init__(
        self, matrix: Callable[[], RationalMatrix], long_sizes: Callable[[], Sparse]
    ) -> None:
        self._matrix, self._long_sizes = matrix, long_sizes

    @classmethod
    def of(cls, entries: Callable[[], WrittenEntries]) -> "ExactData":
        return cls(lambda: entries().exactly(), lambda: entries().long_sizes())

    @cached_property
    def matrix(self) -> RationalMatrix:
        return self._matrix()

    @cached_property
    def long_sizes(self) -> Sparse:
        return sp.csr_array(self._long_sizes())

    @property
    def T(self) -> "ExactData":
        return ExactData(lambda: self.matrix.T, lambda: self.long_sizes.T)

    def between(self, factors: Callable[[], tuple[Sparse, Sparse]]) -> "ExactData":
        """Multiply from the left and from the right by two matrices, whose doubles are exact."""

        def matrix() -> RationalMatrix:
            left, right = map(RationalMatrix.of_doubles, factors())
            return left @ self.matrix @ right

        def long_sizes() -> Sparse:
            left, right = (abs(sp.csr_array(factor)) for factor in factors())
            return left @ self.long_sizes @ right

        return ExactData(matrix, long_sizes)
