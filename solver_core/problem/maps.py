"""The map from the standard form's X and y back to the user's model.

The model has variables v, and multipliers z of its rows. Where the user wrote the standard form
itself, the map is the identity. `Origin.map` makes that choice, so no other code has to.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Layout
from solver_core.linalg import Array
from solver_core.problem.conic import (
    AffineArray,
    AsWritten,
    Conversion,
    Equilibration,
    Literals,
    Side,
    equilibrate,
)


class ModelMap(ABC):
    keeps_rows: ClassVar[bool]  # each A_i is one of the user's own equations or variables
    chooses_units: ClassVar[bool]  # a badly scaled model is rescaled before it is solved

    literals: Literals
    as_written: AsWritten | None = None
    first_index: int  # from which the user counts rows and entries
    is_from_cvxpy: bool
    objective_text: Any  # its `str` is the objective as it was written, or ""

    @abstractmethod
    def v(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> NDArray[Any]:
        """Return the model's variables. A ray is a direction, and gets no offset."""

    @abstractmethod
    def z(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> Array:
        """Return the multipliers of the model's rows."""

    @abstractmethod
    def arrays(
        self, layout: Layout, v: NDArray[Any], z: Array, is_ray: bool
    ) -> dict[str, NDArray[Any]]:
        """Return the arrays that a result has, by the user's names."""

    @abstractmethod
    def variables_in_y(self) -> dict[int, tuple[str, float]]:
        """Map j to the name of a scalar variable that is a multiple of y_j, and to that factor."""

    @abstractmethod
    def owner_name(self, index: int) -> str:
        """Name the constraint behind an index of X and S, or return "" if its block says all."""

    @abstractmethod
    def equilibration(self) -> Equilibration | None:
        """Return the model in the units in which it is solved, if those are not its own."""


class IdentityMap(ModelMap):
    """On side (P), v is X and z is y. On side (D) it is the other way round."""

    keeps_rows = True
    chooses_units = False

    def __init__(self, side: Side, variables: tuple[AffineArray, ...], literals: Literals) -> None:
        self._is_primal = side == "primal"
        self._variables = variables
        self.literals = literals
        self.first_index = 1
        self.is_from_cvxpy = False
        self.objective_text = ""

    def v(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> Array:
        return X if self._is_primal else y

    def z(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> Array:
        return y if self._is_primal else X

    def arrays(self, layout: Layout, v: Array, z: Array, is_ray: bool) -> dict[str, NDArray[Any]]:
        X, y = (v, z) if self._is_primal else (z, v)
        return {each.name: each.value(layout, X, y, is_ray) for each in self._variables}

    def variables_in_y(self) -> dict[int, tuple[str, float]]:
        return {}

    def owner_name(self, index: int) -> str:
        return ""

    def equilibration(self) -> None:
        return None


class ConversionMap(ModelMap):
    """The model is a conic program, whose v and z are affine in X and y."""

    keeps_rows = False
    chooses_units = True

    def __init__(self, side: Side, conversion: Conversion) -> None:
        self._is_primal = side == "primal"
        self.conversion = conversion
        program = conversion.program
        self.literals = program.literals
        self.as_written = program.as_written
        self.objective_text = program.objective_text
        # Only CVXPY and CBF leave the choice of a side to us, and they count from 0.
        self.first_index = int(program.side is not None)
        self.is_from_cvxpy = program.side is None and bool(program.objective_text)

    def v(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> NDArray[Any]:
        return self.conversion.v.value(layout, X, y, is_ray)

    def z(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> Array:
        return self.conversion.z.value(layout, X, y, is_ray)

    def arrays(
        self, layout: Layout, v: NDArray[Any], z: Array, is_ray: bool
    ) -> dict[str, NDArray[Any]]:
        return self.conversion.program.readout.arrays(v, z)

    def variables_in_y(self) -> dict[int, tuple[str, float]]:
        if self._is_primal:
            return {}
        v = self.conversion.v
        names, owners = self.conversion.program.variables
        is_scalar = (owners >= 0) & (np.bincount(owners + 1)[owners + 1] == 1)
        weights = v.weights
        found = {}
        for row in np.flatnonzero(is_scalar & (np.diff(weights.indptr) == 1) & (v.offset == 0)):
            place = weights.indptr[row]
            found[int(weights.indices[place])] = names[owners[row]], float(weights.data[place].real)
        return dict(sorted(found.items()))

    def owner_name(self, index: int) -> str:
        constraints = self.conversion.program.constraints
        coordinate = self.conversion.coordinates[index]
        if coordinate < 0 or (owner := constraints.owners[coordinate]) < 0:
            return ""
        return constraints.names[owner]

    def equilibration(self) -> Equilibration | None:
        return equilibrate(self.conversion.program)
