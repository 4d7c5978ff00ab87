"""The exact numbers of a problem's model, as a reader of its literals finds them."""

from fractions import Fraction

import numpy as np

from solver_core.problem.conic import has_root_two, nearest_double


def listed(literals):
    """Map each place to its number, and check what every list of literals promises."""
    texts = literals.exact_texts()
    numbers = dict(zip(map(tuple, literals.places.tolist()), map(Fraction, texts), strict=True))
    assert len(numbers) == len(texts)
    assert literals.values.tolist() == [nearest_double(text) for text in texts]
    return numbers


def exact_numbers(problem):
    """Map the place of each nonzero number of the model to that number."""
    if problem.origin.conversion is None:
        *indices, values = problem.entries()
        stored = dict(
            zip(
                zip(*(each.tolist() for each in indices), strict=True), values.tolist(), strict=True
            )
        )
        stored |= {(i + 1, -1, -1): value for i, value in enumerate(problem.b.tolist())}
    else:
        program = problem.origin.conversion.program
        table = np.block([[program.G.toarray(), program.h[:, None]], [program.c, program.constant]])
        table[:-1][has_root_two(program.row_cones)] /= np.sqrt(2)
        table[:, :-1][:, has_root_two(program.variable_cones)] /= np.sqrt(2)
        stored = {place: float(value) for place, value in np.ndenumerate(table)}
    numbers = {place: Fraction(repr(value)) for place, value in stored.items()}
    numbers |= listed(problem.origin.map.literals)
    return {place: number for place, number in numbers.items() if number}
