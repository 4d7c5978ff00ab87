"""Quantities that are affine in the X or the y of the standard form."""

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
