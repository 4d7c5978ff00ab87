"""A problem's model in exact numbers, with the way from the problem's points to it.

That way need not be exact, since all that it gives is checked against the model.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Layout
from solver_core.linalg import (
    Array,
    ExactSolver,
    Indices,
    RationalMatrix,
    Rationals,
    Sparse,
    shortest_decimals,
)
from solver_core.problem import Point, Problem
from solver_core.problem.conic import AffineArray
from solver_core.problem.exact.cone_program import ConeProgram


class ExactForm(NamedTuple):
    """The data of the standard form in fractions, laid out as the problem's own."""

    C: Rationals
    A: RationalMatrix
    b: Rationals


class ExactModel(ABC):
    """u and w are the variables and the multipliers of the model's `program`.

    That lacks the equations which were dropped as rounding, with a warning.
    """

    problem: Problem
    program: ConeProgram

    @abstractmethod
    def u(self, point: Point) -> Array: ...

    @abstractmethod
    def w(self, point: Point) -> Array: ...

    @abstractmethod
    def point(self, u: Array, w: Array, objective: float, is_ray: bool = False) -> Point:
        """Return the point of the problem that stands for these values."""

    @abstractmethod
    def exact_form(self) -> ExactForm:
        """Return data that stands for the model beyond double precision."""

    @abstractmethod
    def exactly(self, X: Rationals, y: Rationals) -> tuple[Rationals, Rationals]:
        """Return u and w at a point of `exact_form`."""

    @abstractmethod
    def exact_arrays(self, u: Rationals, w: Rationals) -> dict[str, tuple[Rationals, Rationals]]:
        """Return the real and the imaginary parts of the arrays that a result names."""

    @abstractmethod
    def owner(self, coordinate: int) -> int:
        """Return the coordinate of the user's (v, Gv + h) that one of (u, Gu + h) comes from."""


def complex_product(weights: Sparse, x: Rationals) -> tuple[Rationals, Rationals]:
    """Multiply a real vector by complex weights, which are taken as the shortest decimals."""
    entries = sp.coo_array(weights)

    def product(values: Array) -> Rationals:
        exact = shortest_decimals(values.astype(float))
        return RationalMatrix.of(entries.row, entries.col, exact, entries.shape).times(x)

    return product(entries.data.real), product(entries.data.imag)


def exact_entries(layout: Layout, X: Rationals, rows: Indices, columns: Indices) -> Rationals:
    """Do as `Layout.gather` does, with fractions."""
    values = X.take(layout.positions(rows, columns), mode="clip")
    values[~layout.is_stored(rows, columns)] *= 0
    return values


def exact_value(
    array: AffineArray, layout: Layout, X: Rationals, y: Rationals
) -> tuple[Rationals, Rationals]:
    """Return an array's real and imaginary parts, with its weights as the shortest decimals."""
    source = y if array.entries is None else exact_entries(layout, X, *array.entries)
    if (chain := array.chain) is not None:
        terms = sp.hstack([chain.weights, sp.csr_array(chain.offset[:, None])])
        rhs, _ = complex_product(terms, np.append(source, 1))
        solver = ExactSolver(RationalMatrix.of_doubles(chain.triangle), np.ones(len(rhs)))
        source = np.append(source, solver.solve(RationalMatrix.column(rhs)).dense())
    weights = sp.hstack([array.weights, sp.csr_array(array.offset[:, None])])
    real, imaginary = complex_product(weights, np.append(source, 1))
    return real.reshape(array.shape), imaginary.reshape(array.shape)
