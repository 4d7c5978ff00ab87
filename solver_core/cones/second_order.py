"""Second-order cones in rotated coordinates: (a, b, x) with 2ab ≥ ‖x‖² and a, b ≥ 0.

In these, a square t ≥ ‖x‖² loses no digits to cancellation, however large or small t is.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.cones.cone_stack import Automorphism, ConeStack, ToFractions
from solver_core.cones.semidefinite import SemidefiniteCones
from solver_core.linalg import UNDERFLOW, Array, Indices, Mask, RationalMatrix, Rationals, gamma

_TURN = np.array([[1, 1], [1, -1]]) / math.sqrt(2)  # between (a, b) and (t, x₁) of t ≥ ‖x‖
_SMALLEST_DIAGONAL = 1e-280  # beside which an underflow stays negligible


class RotatedCones(ConeStack):
    """A stack has the shape (count, length), and its diagonal is (a, b)."""

    def diagonal(self, stack: NDArray[Any]) -> NDArray[Any]:
        return stack[:, :2]

    def outer(self, d: NDArray[Any]) -> NDArray[Any]:
        return np.hstack([d * d, np.repeat(d[:, :1] * d[:, 1:], self.shape[1] - 2, axis=1)])

    def largest_beside_diagonal(self, sizes: Array) -> Array:
        return np.maximum(sizes[:, :2], sizes[:, 2:].max(axis=1, keepdims=True, initial=0.0))

    def mirrored(self, stack: NDArray[Any]) -> NDArray[Any]:
        return stack

    def negative_part(self, stack: Array) -> Array:
        (a, b), squares = stack[:, :2].T, (stack[:, 2:] ** 2).sum(axis=1)
        turned = np.hstack([stack[:, :2] @ _TURN, stack[:, 2:]])
        t, radius = turned[:, 0], np.linalg.norm(turned[:, 1:], axis=1)
        # The eigenvalues are t ± radius. Their product gives the lesser without cancellation.
        lesser = np.where(
            t > 0, (2 * a * b - squares) / (np.abs(t) + radius + UNDERFLOW), t - radius
        )
        low, high = np.maximum(-lesser, 0), np.maximum(-(t + radius), 0)
        part = turned * ((high - low) / (2 * radius + UNDERFLOW))[:, None]
        part[:, 0] = (low + high) / 2
        part[:, :2] = part[:, :2] @ _TURN
        return part

    def is_inside(self, stack: Array, errors: Array | None, margin: Array | float) -> bool:
        errors = np.zeros(stack.shape) if errors is None else errors
        # The margin bounds a change of x too, by its geometric mean.
        margins = np.broadcast_to(margin, (len(stack), 2))
        least = stack[:, :2] * (1 - gamma(4)) - 1.01 * (errors[:, :2] + margins)
        if not (least.min() > _SMALLEST_DIAGONAL and np.isfinite(least).all()):
            return False
        sizes = np.sqrt(least).prod(axis=1)
        lengths = np.linalg.norm((np.abs(stack[:, 2:]) + errors[:, 2:]) / sizes[:, None], axis=1)
        lengths += 1.01 * np.sqrt(margins).prod(axis=1) / sizes
        return bool((lengths**2 < 2 * (1 - gamma(self.shape[1] + 24))).all())

    def is_inside_exactly(self, stack: Rationals, digits: int) -> bool:
        return all(a > 0 and 2 * a * b > sum(each * each for each in x) for a, b, *x in stack)

    def within(self, is_kept: Mask) -> Iterator[ConeStack]:
        is_whole, coordinates = is_kept.all(axis=1), self.coordinates
        if is_whole.any():
            yield RotatedCones(coordinates[is_whole], coordinates[is_whole].shape)
        if len(single := coordinates[~is_whole, :2][is_kept[~is_whole]]):
            yield SemidefiniteCones(single, (len(single), 1, 1))

    def straightening(
        self, stack: Array, d: Array, tolerance: float, fractions: ToFractions
    ) -> Iterator[tuple[int, Automorphism, Mask]]:
        """The shear to (a, b − sᵀx + a‖s‖²/2, x − as) takes a point with x = as to (a, 0, 0)."""
        whole = np.flatnonzero(d.all(axis=1))
        unit = stack[whole] / self.outer(d[whole])
        determinants = 2 * unit[:, 0] * unit[:, 1] - (unit[:, 2:] ** 2).sum(axis=1)
        for place in np.flatnonzero(determinants <= tolerance).tolist():
            number = int(whole[place])
            x = stack[number, 2:] * (np.abs(unit[place, 2:]) > tolerance)
            s = fractions(x / stack[number, 0])
            yield number, Automorphism(_shear(s), _shear(-s)), np.array([True, False])


def _shear(s: Rationals) -> RationalMatrix:
    length = len(s) + 2
    index = np.arange(2, length)
    rows = np.concatenate([index, np.ones(len(s) + len(s), np.intp)])
    columns = np.concatenate([0 * index, index, 0 * index])
    change = RationalMatrix.of(rows, columns, np.concatenate([-s, -s, s * s / 2]), (length, length))
    return RationalMatrix.of_doubles(sp.eye_array(length)) + change


class TwoRowCones(ConeStack):
    """The same cones as a standard form stores them: the rows (a, x) and (b, x), with ab ≥ ‖x‖²."""

    def __init__(self, coordinates: Indices | slice, shape: tuple[int, ...]) -> None:
        super().__init__(coordinates, shape)
        self._rotated = RotatedCones(slice(0), (shape[0], shape[2] + 1))

    @staticmethod
    def _as_rotated(stack: NDArray[Any], of_a: Any, of_x: Any) -> NDArray[Any]:
        return np.hstack([stack[:, :1, 0] * of_a, stack[:, 1:, 0], stack[:, 0, 1:] * of_x])

    def diagonal(self, stack: NDArray[Any]) -> NDArray[Any]:
        return stack[:, :, 0]

    def outer(self, d: NDArray[Any]) -> NDArray[Any]:
        factors = (d[:, :1] * d[:, 1:])[:, :, None].repeat(2, axis=1).repeat(self.shape[2], axis=2)
        factors[:, :, 0] = d * d
        return factors

    def largest_beside_diagonal(self, sizes: Array) -> Array:
        return sizes.max(axis=2)

    def mirrored(self, stack: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([stack[:, :, :1], stack[:, ::-1, 1:]], axis=2)

    def negative_part(self, stack: Array) -> Array:
        part = self._rotated.negative_part(self._as_rotated(stack, 1, math.sqrt(2)))
        x = part[:, None, 2:].repeat(2, axis=1) / math.sqrt(2)
        return np.concatenate([part[:, :2, None], x], axis=2)

    def is_inside(self, stack: Array, errors: Array | None, margin: Array | float) -> bool:
        """(2a, b, 2x) lies in the rotated cone, and doubling rounds nothing."""
        errors = None if errors is None else self._as_rotated(errors, 2, 2)
        margins = np.broadcast_to(margin, (len(stack), 2)) * [2, 1]
        return self._rotated.is_inside(self._as_rotated(stack, 2, 2), errors, margins)

    def is_inside_exactly(self, stack: Rationals, digits: int) -> bool:
        return self._rotated.is_inside_exactly(self._as_rotated(stack, 2, 2), digits)

    def within(self, is_kept: Mask) -> Iterator[ConeStack]:
        is_whole, coordinates = is_kept.all(axis=1), self.coordinates
        if is_whole.any():
            yield TwoRowCones(coordinates[is_whole], coordinates[is_whole].shape)
        if len(single := coordinates[~is_whole, :, 0][is_kept[~is_whole]]):
            yield SemidefiniteCones(single, (len(single), 1, 1))

    def straightening(
        self, stack: Array, d: Array, tolerance: float, fractions: ToFractions
    ) -> Iterator[tuple[int, Automorphism, Mask]]:
        """Only a reduced problem is a model of this form, so no further face is sought."""
        return iter(())
