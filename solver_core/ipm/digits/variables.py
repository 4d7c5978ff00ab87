"""The user's own variables, with all the digits of a solution."""

import math
from decimal import Decimal

import numpy as np
import scipy.sparse as sp

from solver_core.ipm.digits.data import with_digits
from solver_core.ipm.digits.extended import Decimals, as_decimals
from solver_core.ipm.digits.solution import PreciseSolution
from solver_core.linalg import Sparse
from solver_core.problem.conic import AffineArray, EliminationChain

ComplexDecimals = tuple[Decimals, Decimals]  # the real and the imaginary parts


def precise_variables(solution: PreciseSolution) -> dict[str, ComplexDecimals]:
    """Return the arrays of `Point.file_variables`."""
    with with_digits(solution.digits):
        return _variables(solution)


def _variables(solution: PreciseSolution) -> dict[str, ComplexDecimals]:
    origin = solution.problem.origin
    if origin.conversion is None:
        return {each.name: _value(each, solution) for each in origin.variables}
    v, z = (_value(each, solution) for each in (origin.conversion.v, origin.conversion.z))
    readout, variables, start = origin.conversion.program.readout, {}, 0
    real, imaginary = _product(readout.weights, *map(np.append, v, z))
    for name, shape in readout.shapes.items():
        span = slice(start, start := start + math.prod(shape))
        variables[name] = real[span].reshape(shape), imaginary[span].reshape(shape)
    return variables


def _value(array: AffineArray, solution: PreciseSolution) -> ComplexDecimals:
    source = solution.y
    if array.entries is not None:
        source = solution.entries_of(solution.X, *array.entries)
    if array.chain is not None:
        source = np.append(source, _chained(array.chain, source))
    real, imaginary = _product(array.weights, source, np.full(len(source), Decimal(0)))
    offset = np.asarray(array.offset, complex)
    return (
        (real + as_decimals(offset.real)).reshape(array.shape),
        (imaginary + as_decimals(offset.imag)).reshape(array.shape),
    )


def _chained(chain: EliminationChain, source: Decimals) -> Decimals:
    w = _product(chain.weights, source, 0 * source)[0] + as_decimals(chain.offset)
    links = sp.tril(chain.triangle, -1, format="csr").tocoo()
    for row, column, weight in zip(links.row, links.col, as_decimals(links.data), strict=True):
        w[row] -= weight * w[column]
    return w


def _product(weights: Sparse, real: Decimals, imaginary: Decimals) -> ComplexDecimals:
    entries = sp.coo_array(weights)
    a, b = as_decimals(entries.data.real), as_decimals(entries.data.imag)
    x, y = real[entries.col], imaginary[entries.col]
    totals = np.full((2, entries.shape[0]), Decimal(0))
    np.add.at(totals[0], entries.row, a * x - b * y)
    np.add.at(totals[1], entries.row, a * y + b * x)
    return totals[0], totals[1]
