"""A problem's numbers for a text, in their own digits where the notation has them."""

import numpy as np

from solver_core.formats.long_numbers import MOST_CHARACTERS
from solver_core.formats.writers.equivalent_matrices import as_matrices
from solver_core.problem import Problem
from solver_core.problem.conic import Literals


def written_numbers(problem: Problem, allows_fractions: bool) -> tuple[Literals, Literals]:
    """Return the nonzero entries of C and the A_i in order, and all of b.

    A number has a text only if that can be written and read back. Otherwise its double stands in.
    """
    *indices, values = as_matrices(problem.layout, problem.entries())
    entries = Literals.of_doubles(indices, values)
    b = Literals.of_doubles((np.arange(problem.m) + 1, -1, -1), problem.b)
    if not (own := problem.origin.literals).size:
        return entries, b
    numerators, bars, denominators = np.strings.partition(own.texts, b"/")
    lengths = np.maximum(np.strings.str_len(numerators), np.strings.str_len(denominators))
    is_writable = (lengths < MOST_CHARACTERS) & (allows_fractions | (bars == b""))
    own = own._replace(texts=np.where(is_writable, own.texts, b""))
    is_in_b = own.along(1) < 0
    entries = own.select(~is_in_b).completed_by(entries)
    return entries.select(entries.values != 0), own.select(is_in_b).completed_by(b)
