"""How the standard form relates to the problem as its author wrote it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Layout, Sparse

Side = Literal["primal", "dual"]


@dataclass(frozen=True)
class Variable:
    """One of the author's variables: (weights @ source + offset), reshaped.

    The source is y, or else X at `entries`, which are (rows, columns) of the whole matrix.
    """

    name: str
    shape: tuple[int, ...]
    weights: Sparse
    offset: NDArray[Any]
    entries: tuple[Indices, Indices] | None = None

    def value(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> NDArray[Any]:
        source = y if self.entries is None else layout.gather(X, *self.entries)
        linear_part = np.asarray(self.weights @ source)
        return (linear_part if is_ray else linear_part + self.offset).reshape(self.shape)


@dataclass(frozen=True)
class Origin:
    """The author's problem is (P) or (D); its objective is sign·(C•X or bᵀy) + constant."""

    description: str = "min C•X with Aᵢ•X = bᵢ, X ⪰ 0"
    side: Side = "primal"
    sign: float = 1.0
    constant: float = 0.0
    variables: tuple[Variable, ...] = ()

    def objective(self, primal_objective: float, dual_objective: float) -> float:
        value = primal_objective if self.side == "primal" else dual_objective
        return self.sign * value + self.constant
