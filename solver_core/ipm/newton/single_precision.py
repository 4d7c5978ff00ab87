"""The Newton system with r = 0 and Z = 0 in single precision, for solutions that only steer.

Its D_S is the projection of R on the span of the GᵀA_iG. The products with G are rounded, while M's
factor stays in double precision.
"""

import math

import numpy as np

from solver_core.ipm.newton.system import NewtonSystem
from solver_core.linalg import Array, scattered_signs

_SINGLE_ROUNDOFF = float(np.finfo(np.float32).eps)
_MOST_ERROR = 3e-4  # of R
_RANGE = 1e9  # of G's rows, so that neither G² nor Δy can overflow


class SingleProjection:
    def __init__(self, system: NewtonSystem) -> None:
        self._factor, self._workspace = system.factor, system.iterate.homotopy.workspace
        layout, split = self._workspace.layout, self._workspace.split_constraints
        G = system.iterate.scaling.G
        pairs = list(zip(layout.stacks, G, strict=True))
        self._G = [G if s.algebra.has_sparse_root else G.astype(np.float32) for s, G in pairs]
        self._A = split.rest if split else self._workspace.problem.flat_A
        self._algebras = split.algebras if split else self._workspace.algebras
        blocks = (stack.algebra.factor_as_blocks(G) for stack, G in pairs)
        self._row_sizes = layout.join([np.sqrt(np.vecdot(part, part)) for part in blocks])
        # Gᵀa may be far smaller than its terms, so it is formed before it is rounded.
        self._rank_ones = [
            (each, (each.a @ G[each.stack][each.block]).astype(np.float32))
            for each in (split.rank_ones if split else ())
        ]

    def is_accurate(self) -> bool:
        """Whether M is conditioned well enough, by a solve with errors like those of rounding.

        Entry (a, b) of GRGᵀ is off by up to about ε‖R‖ times the sizes of G's rows a and b.
        """
        layout, sizes = self._workspace.layout, self._row_sizes
        if not 1 / _RANGE < sizes.min() <= sizes.max() < _RANGE:
            return False
        errors = self._A @ layout.outer(sizes * scattered_signs(layout.n))
        errors *= scattered_signs(len(errors))
        return _SINGLE_ROUNDOFF * math.sqrt(abs(errors @ self._factor.solve(errors))) <= _MOST_ERROR

    def dual_part(self, R: Array) -> Array:
        """Return the D_S of D_X + D_S = R."""
        layout, R_parts = self._workspace.layout, self._workspace.layout.split(R)
        parts = zip(self._algebras, self._G, R_parts, strict=True)
        image = self._A @ layout.join([algebra.newton_image(G, R, None) for algebra, G, R in parts])
        for (constraint, stack, block, _, sign), w in self._rank_ones:
            image[constraint] += sign * (w @ R_parts[stack][block] @ w)
        y = self._factor.solve(image)
        parts = zip(self._algebras, self._G, layout.split(y @ self._A), strict=True)
        scaled = [algebra.scale(G, Z) for algebra, G, Z in parts]
        for (constraint, stack, block, _, sign), w in self._rank_ones:
            scaled[stack][block] += np.outer(w, w) * np.float32(sign * y[constraint])
        return layout.join([part.astype(np.float32, copy=False) for part in scaled])
