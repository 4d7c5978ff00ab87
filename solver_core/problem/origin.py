"""How the standard form relates to the problem as its author wrote it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Layout
from solver_core.conic import Link, Names, Program, Side, Variable


class Graph(NamedTuple):
    """Each edge once, with u < v, counted from 0."""

    n: int
    u: Indices
    v: Indices
    weights: Array


class Conic(NamedTuple):
    """The program that was converted, and the way back to it."""

    program: Program
    link: Link


@dataclass(frozen=True)
class Origin:
    """The author's problem is (P) or (D); its objective is sign·(C•X or bᵀy) + constant.

    These are only the facts. `solver_core.model` answers questions from them.
    """

    description: str = "min C•X with Aᵢ•X = bᵢ, X ⪰ 0"
    side: Side = "primal"
    sign: float = 1.0
    constant: float = 0.0
    variables: tuple[Variable, ...] = ()  # a conic program has its own
    constraint_names: Names | None = None  # where they are not just A3, or block 2
    conic: Conic | None = None
    graph: Graph | None = None
    is_max_cut: bool = False
    negligible: tuple[str, ...] = ()  # the parts from which rounding was dropped

    @property
    def is_from_cvxpy(self) -> bool:
        """No file format says how its objective was written."""
        return self.conic is not None and bool(self.conic.program.objective_text)

    def objective(self, primal_objective: float, dual_objective: float) -> float:
        value = primal_objective if self.side == "primal" else dual_objective
        return self.sign * value + self.constant

    def values(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> dict[str, NDArray[Any]]:
        """The author's variables, by name."""
        if self.conic is None:
            return {each.name: each.value(layout, X, y, is_ray) for each in self.variables}
        program, (v, z, _) = self.conic
        return program.readout.arrays(v.value(layout, X, y, is_ray), z.value(layout, X, y, is_ray))
