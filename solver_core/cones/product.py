"""A product of cones within one vector. A coordinate of no cone is either zero or free."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.cones.cone_stack import ConeStack
from solver_core.linalg import Array, Indices, Mask


@dataclass(frozen=True, eq=False)
class ConeProduct:
    stacks: Sequence[ConeStack]
    is_zero: Mask

    @cached_property
    def is_in_a_cone(self) -> Mask:
        marks = np.zeros(len(self.is_zero), bool)
        for cones in self.stacks:
            cones.put(marks, True)
        return marks

    @property
    def is_free(self) -> Mask:
        return ~(self.is_zero | self.is_in_a_cone)

    @property
    def dual(self) -> "ConeProduct":
        return ConeProduct(self.stacks, self.is_free)

    def followed_by(self, other: "ConeProduct") -> "ConeProduct":
        later = (cones.shifted(len(self.is_zero)) for cones in other.stacks)
        return ConeProduct([*self.stacks, *later], np.append(self.is_zero, other.is_zero))

    def parts(self, values: NDArray[Any]) -> Iterator[tuple[ConeStack, NDArray[Any]]]:
        return ((cones, cones.take(values)) for cones in self.stacks)

    def nearest_of_their_form(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the values with symmetric matrices, and with zeros where they must be."""
        values = values.copy()
        values[self.is_zero] *= 0
        for cones, stack in self.parts(values):
            cones.put(values, (stack + cones.mirrored(stack)) / 2)
        return values

    def mirror(self) -> Indices:
        """Return for each coordinate the one that holds the same number, which may be itself."""
        places = np.arange(len(self.is_zero))
        for cones in self.stacks:
            cones.put(places, cones.mirrored(cones.coordinates))
        return places

    def has_positive_diagonals(self, values: Array) -> bool:
        return all(cones.diagonal(stack).min() > 0 for cones, stack in self.parts(values))

    def sizes_by_diagonals(self, sizes: Array) -> Array:
        """Return factors that preserve the cones, and that equal the sizes on their diagonals."""
        factors = np.abs(sizes)
        for cones, stack in self.parts(factors):
            cones.put(factors, cones.outer(np.sqrt(cones.diagonal(stack))))
        return factors

    def covering_sizes(self, sizes: Array) -> Array:
        """Return factors that preserve the cones, and that are at least the sizes, or else 1."""
        factors = np.where(sizes > 0, sizes, 1.0)
        for cones, stack in self.parts(sizes):
            largest = cones.largest_beside_diagonal(stack)
            cones.put(factors, cones.outer(np.sqrt(np.where(largest > 0, largest, 1.0))))
        return factors

    def within(self, kept: Sequence[Mask], is_rest_zero: bool) -> "ConeProduct":
        """Keep the marked diagonal entries of each stack. What they do not span is zero or free."""
        by_shape = defaultdict(list)
        for cones, is_kept in zip(self.stacks, kept, strict=True):
            for part in [cones] if is_kept.all() else cones.within(is_kept):
                by_shape[type(part), part.shape[1:]].append(part)
        stacks = [_joined(parts) for parts in by_shape.values()]
        is_rest = self.is_in_a_cone & ~ConeProduct(stacks, self.is_zero).is_in_a_cone
        return ConeProduct(stacks, self.is_zero | (is_rest & is_rest_zero))


def _joined(parts: list[ConeStack]) -> ConeStack:
    if len(parts) == 1:
        return parts[0]
    coordinates = np.concatenate([part.coordinates for part in parts])
    return type(parts[0])(coordinates, coordinates.shape)
