"""A polynomial's minimum by sums of squares, which is exact in one variable."""

import numpy as np
from numpy.polynomial import Chebyshev

from solver_core.algebra import Array
from solver_core.problem import Entries, Origin, Problem


def polynomial_minimum(coefficients: Array, name: str) -> Problem:
    """max γ with p − γ = zᵀXz and X ⪰ 0, where p = Σ c_k T_k has the even degree 2d.

    z holds the Chebyshev polynomials T₀ to T_d, which stay well conditioned where powers do not.
    Since T_i T_j = (T_{i+j} + T_{|i−j|})/2, matching T_k gives constraint k, and T₀ gives γ.
    """
    size = len(coefficients) // 2 + 1
    i, j = np.triu_indices(size)
    entries = Entries.join([Entries.of(i + j, i, j, 0.5), Entries.of(j - i, i, j, 0.5)])
    description = "sum of squares: max γ with p − γ a sum of squares"
    origin = Origin(description, sign=-1.0, constant=float(coefficients[0]))
    return Problem([size], entries, coefficients[1:], name=name, origin=origin)


def random_polynomial(rng: np.random.Generator, half_degree: int) -> Chebyshev:
    return Chebyshev(np.append(rng.standard_normal(2 * half_degree), 2.0))
