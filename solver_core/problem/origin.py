"""How the standard form relates to the problem as the user wrote it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver_core.linalg import Array, Indices
from solver_core.problem.conic import NO_LITERALS, AffineArray, Conversion, Literals, Names, Side
from solver_core.problem.maps import ConversionMap, IdentityMap, ModelMap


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

    @cached_property
    def map(self) -> ModelMap:
        """The way back from X and y to the user's model."""
        if self.conversion is None:
            return IdentityMap(self.side, self.variables, self.literals)
        return ConversionMap(self.side, self.conversion)

    @cached_property
    def has_logarithms(self) -> bool:
        """Whether the objective has terms w·log det, which both sides' objectives then include."""
        return self.conversion is not None and self.conversion.program.largest_weight > 0

    @property
    def is_from_cvxpy(self) -> bool:
        return self.map.is_from_cvxpy

    @property
    def first_index(self) -> int:
        """The number from which the user counts rows and entries."""
        return self.map.first_index

    def variables_in_y(self) -> dict[int, tuple[str, float]]:
        """Map j to the name of a scalar variable that is a multiple of y_j, and to that factor."""
        return self.map.variables_in_y()

    def objective(self, primal_objective: float, dual_objective: float) -> float:
        value = primal_objective if self.side == "primal" else dual_objective
        return self.sign * value + self.constant


DUAL_ORIGIN = Origin("max bᵀy with C − Σ yᵢAᵢ ⪰ 0", "dual")
