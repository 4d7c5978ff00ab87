"""The terms −w·log det of a cone program's objective."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.cones import Cone, SemidefiniteCones, weights_of
from solver_core.linalg import Array
from solver_core.problem.exact.real_cones import RealCones


class WeightedCones(NamedTuple):
    """Equal cones, each of which adds −weight·log det of its matrix to the objective.

    In a dual program the term is the conjugate one, −weight·(log det + order·(1 − log weight)).
    """

    cones: SemidefiniteCones
    weights: Array
    is_of_rows: bool  # or else of the variables
    is_conjugate: bool = False

    @property
    def dual(self) -> "WeightedCones":
        return self._replace(is_of_rows=not self.is_of_rows, is_conjugate=not self.is_conjugate)

    def summands(self, logarithms: Array) -> Array:
        """Return the numbers that add up to the terms. Each cone's row adds up to its log det."""
        weights, order = self.weights[:, None], self.cones.shape[1]
        if self.is_conjugate:
            constants = order * np.hstack([np.ones_like(weights), -np.log(weights)])
            logarithms = np.hstack([logarithms, constants])
        return (-weights * logarithms).ravel()

    def value(self, u: Array, rows: Array) -> float:
        """Return the terms at these variables and rows. Outside the cones they are infinite."""
        stack = self.cones.take(rows if self.is_of_rows else u)
        try:
            pivots = self.cones.diagonal(np.linalg.cholesky((stack + stack.mT) / 2))
        except np.linalg.LinAlgError:
            return np.inf
        return float(self.summands(2 * np.log(pivots)).sum())


def weighted_cones(
    written: list[Cone], real: RealCones, is_of_rows: bool
) -> Iterator[WeightedCones]:
    """Find the cones with a weight, each of which is a real matrix or a scalar as it stands."""
    if not any(cone.weight for cone in written):
        return
    of_coordinates = np.zeros(len(real.norms))
    of_coordinates[real.columns] = weights_of(written)[real.rows]
    for cones, stack in real.product.parts(of_coordinates):
        weights = cones.diagonal(stack)[:, 0]
        if len(own := cones.coordinates[weights > 0]):
            yield WeightedCones(SemidefiniteCones(own, own.shape), weights[weights > 0], is_of_rows)
