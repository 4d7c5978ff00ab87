"""Vectors and sparse matrices of exact fractions.

The fractions are FLINT's, which is imported only when one is first needed.
"""

import math
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.linalg.arrays import Array, Indices, Sparse

Rationals: TypeAlias = NDArray[Any]  # of FLINT's `fmpq`
Decimals: TypeAlias = NDArray[Any]  # of `Decimal`

_SMALLEST_DOUBLE = 5e-324


def with_digits(count: int) -> AbstractContextManager[Context]:
    """Compute with decimals of so many digits, whatever the caller's own context is."""
    return localcontext(decimal_context(count))


def decimal_context(digits: int, rounding: str = "ROUND_HALF_EVEN") -> Context:
    """Return a context in which no field is left to `decimal.DefaultContext`."""
    return Context(digits, rounding, -999_999, 999_999, capitals=1, clamp=0, flags=[], traps=[])


def rationals(numbers: Iterable[Any]) -> Rationals:
    """Convert numbers that have `as_integer_ratio`. A double counts with its binary value."""
    from flint import fmpq

    return np.fromiter((fmpq(*number.as_integer_ratio()) for number in numbers), object)


def rational_zeros(count: int) -> Rationals:
    return np.repeat(rationals([0]), count)


def shortest_decimals(values: Array) -> Rationals:
    """Read each double as the shortest decimal that rounds to it."""
    distinct, places = np.unique(values, return_inverse=True)
    return rationals(map(Decimal, map(repr, distinct.tolist())))[places]


def simplest_fractions(values: Array, largest_denominator: int) -> Rationals:
    distinct, places = np.unique(values, return_inverse=True)
    fractions = (Fraction(x).limit_denominator(largest_denominator) for x in distinct.tolist())
    return rationals(fractions)[places]


def as_fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def as_doubles(values: Rationals) -> Array:
    """Round to the nearest doubles, but so that only zero gives zero."""

    def rounded(value: Any) -> float:
        numerator = int(value.numerator)
        sign = (numerator > 0) - (numerator < 0)
        try:
            return numerator / int(value.denominator) or sign * _SMALLEST_DOUBLE
        except OverflowError:
            return sign * math.inf

    return np.fromiter(map(rounded, values.flat), float).reshape(values.shape)


def as_decimals(values: Rationals) -> Decimals:
    """Round to the precision of the current decimal context."""
    quotients = (Decimal(int(x.numerator)) / int(x.denominator) for x in values.flat)
    return np.fromiter(quotients, object).reshape(values.shape)


@dataclass(frozen=True, eq=False)
class RationalMatrix:
    """The nonzero entries, sorted by row and column."""

    rows: Indices
    columns: Indices
    values: Rationals
    shape: tuple[int, int]

    @classmethod
    def of(
        cls, rows: Indices, columns: Indices, values: Rationals, shape: tuple[int, int]
    ) -> "RationalMatrix":
        """Repeated entries add up."""
        keys = rows.astype(np.intp) * shape[1] + columns
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        sums = np.add.reduceat(values[order], starts)
        is_used = sums.astype(bool)
        rows, columns = np.divmod(keys[order[starts[is_used]]], max(1, shape[1]))
        return cls(rows, columns, sums[is_used], shape)

    @classmethod
    def of_doubles(cls, matrix: Sparse | Array) -> "RationalMatrix":
        """Take each double with its binary value."""
        entries = sp.coo_array(matrix)
        distinct, places = np.unique(entries.data, return_inverse=True)
        return cls.of(entries.row, entries.col, rationals(distinct.tolist())[places], entries.shape)

    @classmethod
    def column(cls, values: Rationals) -> "RationalMatrix":
        rows = np.flatnonzero(values.astype(bool))
        return cls(rows, 0 * rows, values[rows], (len(values), 1))

    @property
    def T(self) -> "RationalMatrix":
        order = np.argsort(self.columns, kind="stable")
        shape = self.shape[1], self.shape[0]
        return RationalMatrix(self.columns[order], self.rows[order], self.values[order], shape)

    def __neg__(self) -> "RationalMatrix":
        return RationalMatrix(self.rows, self.columns, -self.values, self.shape)

    def scaled(self, factor: float) -> "RationalMatrix":
        return RationalMatrix(
            self.rows, self.columns, self.values * rationals([factor]), self.shape
        )

    def __add__(self, other: "RationalMatrix") -> "RationalMatrix":
        return RationalMatrix.of(
            np.append(self.rows, other.rows),
            np.append(self.columns, other.columns),
            np.append(self.values, other.values),
            self.shape,
        )

    def __sub__(self, other: "RationalMatrix") -> "RationalMatrix":
        return self + -other

    def __matmul__(self, other: "RationalMatrix") -> "RationalMatrix":
        own, others = other._entries_in(self.columns)
        products = self.values[own] * other.values[others]
        shape = self.shape[0], other.shape[1]
        return RationalMatrix.of(self.rows[own], other.columns[others], products, shape)

    def _entries_in(self, rows: Indices) -> tuple[Indices, Indices]:
        """List the entries of these rows: each one's place among `rows`, and among the entries."""
        starts = np.searchsorted(self.rows, rows)
        counts = np.searchsorted(self.rows, rows, side="right") - starts
        places = np.repeat(np.arange(len(rows)), counts)
        return places, np.arange(len(places)) + (starts - np.cumsum(counts) + counts)[places]

    def times(self, vector: Rationals) -> Rationals:
        image = rational_zeros(self.shape[0])
        np.add.at(image, self.rows, self.values * vector[self.columns])
        return image

    def select_rows(self, rows: Indices) -> "RationalMatrix":
        places, entries = self._entries_in(rows)
        shape = len(rows), self.shape[1]
        return RationalMatrix(places, self.columns[entries], self.values[entries], shape)

    def select_columns(self, columns: Indices) -> "RationalMatrix":
        return self.T.select_rows(columns).T

    def select_entries(self, is_kept: NDArray[np.bool_]) -> "RationalMatrix":
        rows, columns, values = self.rows[is_kept], self.columns[is_kept], self.values[is_kept]
        return RationalMatrix(rows, columns, values, self.shape)

    def placed(self, shape: tuple[int, int], row: int = 0, column: int = 0) -> "RationalMatrix":
        """Return a larger matrix of zeros that has this one from the given row and column on."""
        return RationalMatrix(self.rows + row, self.columns + column, self.values, shape)

    def dense(self) -> Rationals:
        array = rational_zeros(math.prod(self.shape)).reshape(self.shape)
        array[self.rows, self.columns] = self.values
        return array

    def rounded(self) -> Sparse:
        return sp.csr_array((as_doubles(self.values), (self.rows, self.columns)), self.shape)
