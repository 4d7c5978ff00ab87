"""How the standard form relates to the problem as the user wrote it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Layout
from solver_core.linalg import Array, Indices
from solver_core.problem.conic import NO_LITERALS, AffineArray, Conversion, Literals, Names, Side


class Graph(NamedTuple):
    """A graph that lists each edge once, with u < v and vertices counted from 0."""

    n: int
    u: Indices
    v: Indices
    weights: Array


@dataclass(frozen=True)
class Origin:
    """The user's problem is (P) or (D), and its objective is sign·(C•X or bᵀy) + constant.

    This holds what a file stores of the user's problem. `Model` answers questions from it.
    """

    description: str = "min C•X with Aᵢ•X = bᵢ, X ⪰ 0"
    side: Side = "primal"
    sign: float = 1.0  # plus or minus a power of two
    constant: float = 0.0
    variables: tuple[AffineArray, ...] = ()  # empty for a conic program, which has its own
    # None for the usual A3 or block 2. On (P), names for the parts of X may follow the equations'.
    constraint_names: Names | None = None
    conversion: Conversion | None = None  # None if the user wrote the standard form itself
    graph: Graph | None = None
    is_max_cut: bool = False
    negligible: tuple[str, ...] = ()  # the names of the equations that were only rounding
    typed_text: str = ""  # from which the editor made exactly this problem
    # Of a model in standard form, by (matrix, row, column) as in `Entries`. bᵢ is at (i, −1, −1).
    literals: Literals = NO_LITERALS
    is_exact: bool = False  # it was read from text, so even a long number is meant as it stands

    @property
    def own_literals(self) -> Literals:
        """The literals of the user's model, whether that is a program or the standard form."""
        return self.conversion.program.literals if self.conversion else self.literals

    @property
    def is_from_cvxpy(self) -> bool:
        """Whether the objective's text is known, which no file gives, and it was not typed."""
        program = self.conversion and self.conversion.program
        return program is not None and bool(program.objective_text) and program.side is None

    def variables_in_y(self) -> dict[int, tuple[str, float]]:
        """Map j to the name of a scalar variable that is a multiple of y_j, and to that factor."""
        if self.conversion is None or self.side == "primal":
            return {}
        v, (names, owners) = self.conversion.v, self.conversion.program.variables
        is_scalar = (owners >= 0) & (np.bincount(owners + 1)[owners + 1] == 1)
        weights, found = v.weights, {}
        for row in np.flatnonzero(is_scalar & (np.diff(weights.indptr) == 1) & (v.offset == 0)):
            place = weights.indptr[row]
            found[int(weights.indices[place])] = names[owners[row]], float(weights.data[place].real)
        return dict(sorted(found.items()))

    @property
    def first_index(self) -> int:
        """CVXPY and CBF count from 0. Only they leave the choice of a side to us."""
        return int(self.conversion is None or self.conversion.program.side is not None)

    def objective(self, primal_objective: float, dual_objective: float) -> float:
        value = primal_objective if self.side == "primal" else dual_objective
        return self.sign * value + self.constant

    def values(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> dict[str, NDArray[Any]]:
        """Return the user's variables by name."""
        if self.conversion is None:
            return {each.name: each.value(layout, X, y, is_ray) for each in self.variables}
        v, z = (each.value(layout, X, y, is_ray) for each in (self.conversion.v, self.conversion.z))
        return self.conversion.program.readout.arrays(v, z)


DUAL_ORIGIN = Origin("max bᵀy with C − Σ yᵢAᵢ ⪰ 0", "dual")
