"""What every model can say about itself, in the user's own constraints and variables."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Mask, Sparse
from solver_core.conic import Names
from solver_core.problem import Problem

RANK_TOLERANCE = 1e-6  # of the largest eigenvalue, or of 1 if that is more


class ConstraintTable(NamedTuple):
    """One entry for each constraint. The domains come last."""

    names: Names
    relations: Names  # "=", "≥", "≤", "⪰", "⪯" or "in a second-order cone"
    sizes: Indices  # the rows of a vector, or the order of a matrix
    right_sides: Array  # of one that is not a single row, the norm
    shared_right_sides: Array  # the one number that all rows of a vector have, as in x ≤ 1, or NaN
    is_domain: Mask  # a variable's cone, such as X ⪰ 0, which is never left out
    has_bounded_slack: Mask  # it is not affine, and its slack is known only to be at least ours


class Reading(NamedTuple):
    """The constraints at one point. NaN stands where a number has no meaning."""

    residuals: Array  # by how much each is violated, in its worst row or eigenvalue
    slacks: Array  # the least slack or eigenvalue; none for an equation
    ranks: Array  # of a matrix
    multipliers: Array  # of one that is not a single row, the norm


class Equations(NamedTuple):
    """Linear equations Ax = b, with the constraint that owns each row."""

    A: Sparse
    b: Array
    owners: Indices


class Parts(NamedTuple):
    """Some constraints and some variables, by number."""

    constraints: Indices
    variables: Indices


class Model(ABC):
    """The problem as its author wrote it. Get one from `model_of`.

    X and S are flat, as in a `Solution`. Constraints and variables are numbered from 0. Nothing is
    computed until it is asked for.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def is_maximised(self) -> bool:
        origin = self.problem.origin
        return (origin.sign < 0) == (origin.side == "primal")

    @cached_property
    def constraints(self) -> ConstraintTable:
        return self._constraints()

    @cached_property
    def variables(self) -> Names:
        return self._variables()

    @abstractmethod
    def _constraints(self) -> ConstraintTable: ...

    @abstractmethod
    def _variables(self) -> Names: ...

    def objective_text(self) -> str:
        """The objective as it was written, where that is known."""
        return ""

    def text(self, constraint: int) -> str:
        """The constraint as it was written, where that is known."""
        return ""

    @abstractmethod
    def read(self, X: Array, y: Array, S: Array) -> Reading: ...

    @abstractmethod
    def multipliers(self, X: Array, y: Array, S: Array, is_ray: bool = False) -> Array:
        """Of each constraint that is a single row, and the norm for each other."""

    @abstractmethod
    def multiplier_value(
        self, constraint: int, X: Array, y: Array, S: Array, is_ray: bool = False
    ) -> NDArray[Any]: ...

    @abstractmethod
    def constraint_matrix(self, constraint: int, X: Array, y: Array) -> tuple[str, NDArray[Any]]:
        """What best shows a constraint: a caption, and a matrix or a vector."""

    @abstractmethod
    def variable_summaries(self, X: Array, y: Array, is_ray: bool = False) -> Array:
        """The value of each scalar variable, and the norm of each other."""

    @abstractmethod
    def variable_value(
        self, variable: int, X: Array, y: Array, is_ray: bool = False
    ) -> NDArray[Any]: ...

    @abstractmethod
    def variable_shape(self, variable: int) -> tuple[int, ...]: ...

    @abstractmethod
    def constraint_weights(self, X: Array, y: Array) -> Array:
        """Each constraint's share in a combination of them, such as a certificate.

        The combination is the direction y if the user's side is (P), and X if it is (D); the other
        is ignored. Equations that were eliminated get their share too. The shares add up to 1, a
        domain has none, and scaling a constraint does not change them.
        """

    @abstractmethod
    def variable_weights(self, X: Array, y: Array) -> Array:
        """Each variable's share in a ray: X if the user's side is (P), and y if it is (D)."""

    @abstractmethod
    def equations(self) -> Equations:
        """The user's own linear equations, before any was eliminated."""

    @abstractmethod
    def constraint_scales(self) -> Array:
        """The largest coefficient in each constraint; 0 for a domain."""

    def least_row_scales(self) -> Array:
        """Of a constraint that is several linear rows, the scale of the smallest row."""
        return self.constraint_scales()

    @abstractmethod
    def variable_scales(self) -> Array:
        """The largest coefficient of each variable in the constraints."""

    @abstractmethod
    def constraints_of_indices(self, indices: Indices) -> Indices:
        """The constraint or domain whose cone holds each index of X and S, or −1."""

    @abstractmethod
    def index_name(self, index: int) -> str:
        """An index of X and S in the user's words, such as `block 2, row 4`."""

    def parts_of_rows(self, rows: Iterable[int]) -> Parts:
        """What some A_i, counted from 0, stand for: constraints on (P), and variables on (D)."""
        y, X = np.zeros(self.problem.m), np.zeros(self.problem.layout.length)
        chosen = np.fromiter(rows, np.intp)
        y[chosen] = np.random.default_rng(0).uniform(1, 2, len(chosen))  # so that none cancel
        none = np.zeros(0, np.intp)
        if self.problem.origin.side == "primal":
            return Parts(np.flatnonzero(self.constraint_weights(X, y)), none)
        return Parts(none, np.flatnonzero(self.variable_weights(X, y)))

    def names_of(self, parts: Parts) -> list[str]:
        constraints = self.constraints.names.select(parts.constraints)
        return [*constraints, *self.variables.select(parts.variables)]

    def keeping(self, constraints: Mask | Indices, *, with_objective: bool = True) -> Problem:
        """The relaxed problem with only these constraints and the domains, in the same order.

        Names and variables stay as they are. A conic program is converted anew, so its side may
        change. Without the objective, only feasibility is asked for.
        """
        is_kept = self.constraints.is_domain.copy()
        is_kept[constraints] = True
        return self._keeping(is_kept, with_objective)

    @abstractmethod
    def _keeping(self, is_kept: Mask, with_objective: bool) -> Problem: ...

    def _negligible_in(self, is_kept: Mask) -> tuple[str, ...]:
        negligible = self.problem.origin.negligible
        gone = set(self.constraints.names.select(~is_kept)) if negligible else set()
        return tuple(name for name in negligible if name not in gone)


def shares(amounts: Array) -> Array:
    total = amounts.sum()
    return amounts / total if total > 0 else amounts


def sums(owners: Indices, values: Array, count: int) -> Array:
    """Over the values of each owner. The owner −1 is nobody."""
    return np.bincount(owners + 1, values, count + 1)[1:].astype(float)


def maxima(owners: Indices, values: Array, count: int) -> Array:
    """Over the values of each owner, and 0."""
    largest = np.zeros(count + 1)
    np.maximum.at(largest, owners, values)
    return largest[:-1]


def summaries(owners: Indices, values: NDArray[Any], count: int) -> Array:
    """An owner's one real value, or else the norm of its values."""
    norms = np.sqrt(sums(owners, np.abs(values) ** 2, count))
    is_scalar = sums(owners, 1.0 + (values.imag != 0), count) == 1
    return np.where(is_scalar, sums(owners, values.real, count), norms)


def ranks(eigenvalues: Array) -> Array:
    """From a row of eigenvalues for each matrix."""
    threshold = RANK_TOLERANCE * np.abs(eigenvalues).max(axis=1, keepdims=True, initial=1.0)
    return (np.abs(eigenvalues) > threshold).sum(axis=1)
