"""By how much a candidate misses the model and its optimum, in the user's own units."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.cones import ConeProduct
from solver_core.linalg import ROUNDOFF, Array, Rationals, as_doubles, largest_entry, rationals
from solver_core.problem.exact import ConeProgram

_TINY = 1e-300


class Miss(NamedTuple):
    """A coordinate of (u, Gu + h) that lies outside its cone by this share of its size."""

    share: float = 0.0
    coordinate: int = -1


class ModelErrors(NamedTuple):
    """The first two are in the units of the user's objective."""

    gap: float  # between the value that is reported and each side's objective, with their rounding
    shift: float  # the violations of both sides, each weighted by its multiplier
    miss: Miss  # of the user's own variables


UNKNOWN_ERRORS = ModelErrors(math.inf, math.inf, Miss(math.inf))


def objective_errors(
    program: ConeProgram, u: Array, w: Array, reported: float
) -> tuple[float, float]:
    """Return the `gap` and the `shift` of `ModelErrors`."""
    dual = program.dual
    if not (np.isfinite(u).all() and np.isfinite(w).all()):
        return math.inf, math.inf
    rows, slack = program.G @ u + program.h, dual.G @ w + dual.h
    gaps = (
        abs(side.unit * side.objective(x) - reported)
        + abs(side.unit) * ROUNDOFF * (np.abs(side.c) @ np.abs(x))
        for side, x in ((program, u), (dual, w))
    )
    shift = (
        _weighted(program.variable_cones, u, slack)
        + _weighted(program.row_cones, rows, w)
        + _weighted(dual.variable_cones, w, rows)
        + _weighted(dual.row_cones, slack, u)
    )
    return float(max(gaps)), abs(program.unit) * shift


def own_miss(program: ConeProgram, u: Array, is_feasible: bool) -> Miss:
    """Judge each row by its own terms. Those may hide a conflict, where they nearly cancel.

    So unless the model `is_feasible`, no row is judged by a size above that of its coefficients.
    """
    if not np.isfinite(u).all():
        return Miss(math.inf)
    rows, _, values = program.entries
    np.maximum.at(coefficients := np.zeros(len(program.h)), rows, np.abs(values))
    # Where all the terms of a row tend to zero, as in x ≥ 0, its coefficients give its size.
    is_used = coefficients > 0
    unit = min(1.0, largest_entry(program.h[is_used] / coefficients[is_used]) or 1.0)
    sizes = program.row_cones.covering_sizes(np.where(is_used, coefficients, np.abs(program.h)))
    of_variables = np.abs(u) + unit
    of_rows = program.terms(u) + np.minimum(1, unit * sizes)
    if not is_feasible:
        of_variables = np.minimum(of_variables, 1)
        of_rows = np.minimum(of_rows, np.maximum(1, sizes))
    return worst_miss(program, u, of_variables, of_rows)


def _weighted(product: ConeProduct, values: Array, multipliers: Array) -> float:
    total = np.abs(values[product.is_zero]) @ np.abs(multipliers[product.is_zero])
    for cones, stack in product.parts(values):
        products = cones.negative_part(stack) * cones.take(multipliers)
        total += np.abs(products.reshape(len(stack), -1).sum(axis=1)).sum()
    return float(total)


def worst_miss(program: ConeProgram, u: Array, of_variables: Array, of_rows: Array) -> Miss:
    """Find the coordinate that lies furthest outside its cone, in units of these sizes."""
    shares = np.append(
        _shares(program.variable_cones, u, of_variables),
        _shares(program.row_cones, program.G @ u + program.h, of_rows),
    )
    if not np.isfinite(shares).all():
        return Miss(math.inf)
    return Miss(float(shares.max()), int(shares.argmax())) if shares.any() else Miss()


def _shares(product: ConeProduct, values: Array, sizes: Array) -> Array:
    """A row of a matrix has the size of its diagonal entry. If that is zero, it must all vanish."""
    units = product.sizes_by_diagonals(sizes)
    is_stray = units == 0
    scaled = values / (np.where(is_stray, sizes, units) + _TINY)
    shares = np.abs(scaled) * (product.is_zero | (is_stray & product.is_in_a_cone))
    for cones, stack in product.parts(np.nan_to_num(scaled * ~is_stray)):
        if (outside := cones.negative_part(stack)).any():
            cones.put(shares, np.maximum(cones.take(shares), np.abs(outside)))
    return shares


def exact_errors(
    program: ConeProgram, u: Rationals, w: Rationals, digits: int, tolerance: float
) -> ModelErrors:
    """Measure a point with so many digits. A cone counts as met if it is to within `tolerance`."""
    objectives, shift, misses = [], 0.0, []
    for side, x, multipliers in ((program, u, w), (program.dual, w, u)):
        values = side.exact.matrix.times(np.append(x, rationals([1])))
        objectives.append(values[-1])
        equations = np.flatnonzero(side.row_cones.is_zero)
        residuals = np.abs(as_doubles(values[equations]))
        shift += float(residuals @ np.abs(as_doubles(multipliers[equations])))
        coefficients = (side.G_sizes @ np.ones(len(x)))[equations]
        misses.append(largest_entry(residuals / np.where(coefficients > 0, coefficients, 1)))
        for cones, stack in (*side.variable_cones.parts(x), *side.row_cones.parts(values[:-1])):
            raised = stack.copy()
            raised.flat[cones.diagonal(np.arange(stack.size).reshape(stack.shape))] += rationals(
                [tolerance]
            )[0]
            if not cones.is_inside_exactly(raised, digits):
                misses.append(math.inf)
    gap = float(as_doubles(np.array([sum(objectives)], object))[0])
    return ModelErrors(abs(program.unit * gap), abs(program.unit) * shift, Miss(max(misses)))
