"""The numbers of a model for which the solver's doubles do not stand.

A double stands for the shortest decimal that rounds to it. A model lists each number that is
anything else: a longer decimal, a fraction, an entry that is stored with a factor √2, or a term
that was dropped as rounding.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.linalg import Array, Indices


class Literals(NamedTuple):
    """Each literal takes the place of the double that is stored for it, which may be 0."""

    places: Indices  # a row of indices for each, and no row twice
    values: Array  # the nearest doubles
    texts: NDArray[np.bytes_]  # as `Fraction` reads them; empty where the value stands for itself


NO_LITERALS = Literals(np.zeros((0, 0), np.intp), np.zeros(0), np.zeros(0, np.bytes_))
