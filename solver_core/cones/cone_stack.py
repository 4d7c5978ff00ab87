"""What is asked of several equal cones, when a point is held against them.

Each cone has a *diagonal*: some coordinates that are never negative, and that bound the others. A
face is *diagonal* if it only sets some of those to zero.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.linalg import Array, Indices, Mask, RationalMatrix, Rationals

ToFractions = Callable[[Array], Rationals]


class Automorphism(NamedTuple):
    """An exact linear map of a cone onto itself, with its inverse."""

    forward: RationalMatrix
    inverse: RationalMatrix


class ConeStack(ABC):
    """Equal cones within one vector of coordinates. A *stack* has the values of one in each row."""

    def __init__(self, coordinates: Indices | slice, shape: tuple[int, ...]) -> None:
        """A slice spares the indices of large cones that are stored in one piece."""
        self._coordinates = coordinates if isinstance(coordinates, slice) else coordinates.ravel()
        self.shape = shape

    @property
    def coordinates(self) -> Indices:
        own = self._coordinates
        flat = np.arange(own.start, own.stop) if isinstance(own, slice) else own
        return flat.reshape(self.shape)

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[self._coordinates].reshape(self.shape)

    def put(self, values: NDArray[Any], stack: NDArray[Any] | float) -> None:
        values[self._coordinates] = np.ravel(stack)

    def shifted(self, offset: int) -> "ConeStack":
        return type(self)(self.coordinates + offset, self.shape)

    @abstractmethod
    def diagonal(self, stack: NDArray[Any]) -> NDArray[Any]: ...

    @abstractmethod
    def outer(self, d: NDArray[Any]) -> NDArray[Any]:
        """Return the factors that preserve the cones, and that are d² on their diagonals."""

    @abstractmethod
    def largest_beside_diagonal(self, sizes: Array) -> Array:
        """Return for each diagonal entry the largest size among the coordinates that it bounds."""

    @abstractmethod
    def mirrored(self, stack: NDArray[Any]) -> NDArray[Any]:
        """Exchange the coordinates that hold the same number."""

    @abstractmethod
    def negative_part(self, stack: Array) -> Array:
        """Return the least point of the cones whose addition brings the stack into them."""

    @abstractmethod
    def is_inside(self, stack: Array, errors: Array | None, margin: Array | float) -> bool:
        """Prove that the stack is in the interior, less this diagonal and whatever its errors."""

    @abstractmethod
    def is_inside_exactly(self, stack: Rationals, digits: int) -> bool:
        """Prove that a stack of fractions is in the interior, with so many digits at most."""

    @abstractmethod
    def within(self, is_kept: Mask) -> Iterator["ConeStack"]:
        """Yield the smaller cones that the marked diagonal entries span."""

    @abstractmethod
    def straightening(
        self, stack: Array, d: Array, tolerance: float, fractions: ToFractions
    ) -> Iterator[tuple[int, Automorphism, Mask]]:
        """Find the cones whose values, in the units d, lie on a face that is not diagonal.

        For each, yield its number, a map that makes the face diagonal, and the diagonal entries
        that are then left. Entries with d = 0 are zero already.
        """
