"""The user's own variables, with all the digits of a solution."""

from solver_core.ipm.digits.solution import PreciseSolution
from solver_core.linalg import Decimals, as_decimals, with_digits
from solver_core.problem.exact import exact_model_of


def precise_variables(solution: PreciseSolution) -> dict[str, tuple[Decimals, Decimals]]:
    """Return the real and the imaginary parts of the arrays of `Point.file_variables`."""
    model = exact_model_of(solution.problem)
    arrays = model.exact_arrays(*solution.in_the_model(model))
    with with_digits(solution.digits):
        return {
            name: (as_decimals(real), as_decimals(imaginary))
            for name, (real, imaginary) in arrays.items()
        }
