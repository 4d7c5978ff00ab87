"""Where a coordinate of (v, Gv + h) stands within its own constraint or variable."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.linalg import Indices, Mask
from solver_core.problem import Problem
from solver_core.problem.conic import Names, Program, plain_constraints
from solver_core.problem.model.coordinates import Coordinates


class Places(NamedTuple):
    """Rows and columns count from 0. A vector's columns are −1, and so are a scalar's rows.

    A second-order cone counts as a scalar, since only a common factor preserves it.
    """

    rows: Indices
    columns: Indices
    is_symmetric: Mask

    def select(self, chosen: Indices) -> "Places":
        return Places(self.rows[chosen], self.columns[chosen], self.is_symmetric[chosen])


def places_of(problem: Problem, coordinates: Coordinates, chosen: Indices) -> Places:
    if problem.origin.conversion is None:
        return _in_standard_form(problem, chosen)
    length = len(coordinates.owners)
    places = Places(np.full(length, -1), np.full(length, -1), np.zeros(length, bool))
    _mark_arrays_of_variables(coordinates, places)
    _mark_arrays_of_rows(coordinates, places)
    for cone, heads in coordinates.groups:
        if cone.is_matrix and cone.size > 1:
            own = heads[:, None] + np.arange(cone.length)
            places.rows[own], places.columns[own] = cone.rows_and_columns()
            places.is_symmetric[own] = True
    return places.select(chosen)


def _in_standard_form(problem: Problem, chosen: Indices) -> Places:
    layout = problem.layout
    positions = chosen - (0 if problem.origin.side == "primal" else problem.m)
    is_entry = (positions >= 0) & (positions < layout.length)
    rows, columns = layout.indices(positions * is_entry)
    block = np.searchsorted(layout.starts, rows, side="right") - 1
    is_entry &= np.array(layout.block_sizes)[block] > 1
    rows, columns = (
        np.where(is_entry, each - layout.starts[block], -1) for each in (rows, columns)
    )
    return Places(rows, columns, is_entry)


def _mark_arrays_of_variables(coordinates: Coordinates, places: Places) -> None:
    """Only CVXPY's variables are whole arrays of free coordinates."""
    program, first = coordinates.program, 0
    if list(program.readout.shapes) != list(program.variables.names):
        return
    for shape in program.readout.shapes.values():
        weights = program.readout.weights[first : (first := first + math.prod(shape))].tocoo()
        if math.prod(shape) > 1 and len(shape) <= 2:
            for own, index in zip(places, np.unravel_index(weights.row, shape), strict=False):
                own[weights.col] = index
            places.is_symmetric[weights.col] = len(np.unique(weights.col)) < len(weights.col)


def _mark_arrays_of_rows(coordinates: Coordinates, places: Places) -> None:
    for constraint, own in _array_constraints(coordinates).items():
        shape = coordinates.program.constraints.shape(constraint)
        if len(shape) <= 2:
            index = np.unravel_index(np.arange(len(own)) % math.prod(shape), shape, order="F")
            for part, numbers in zip(places, index, strict=False):
                part[own] = numbers


def _array_constraints(coordinates: Coordinates) -> dict[int, Indices]:
    """Return the coordinates of each vector or matrix of linear constraints, by column.

    A complex equation has its imaginary parts after its real parts.
    """
    constraints = coordinates.program.constraints
    heads = [heads for cone, heads in coordinates.groups if cone.is_linear]
    linear = np.sort(np.concatenate([np.zeros(0, np.intp), *heads]))
    is_array = np.append((constraints.shapes > 1).any(axis=1) & ~constraints.is_domain, False)
    linear = linear[is_array[coordinates.written[linear]]]
    linear = linear[np.argsort(coordinates.written[linear], kind="stable")]
    owners, starts = np.unique(coordinates.written[linear], return_index=True)
    return dict(zip(owners.tolist(), np.split(linear, starts[1:]), strict=False))


def split_into_entries(
    coordinates: Coordinates,
) -> tuple[Program, dict[int, tuple[int, tuple[int, ...]]]]:
    """Add a constraint for each entry. What is left of a split constraint becomes a domain."""
    program, old = coordinates.program, coordinates.program.constraints
    entries: dict[int, tuple[int, tuple[int, ...]]] = {}
    owners, is_domain = old.owners.copy(), old.is_domain.copy()
    for constraint, own in _array_constraints(coordinates).items():
        shape, first = old.shape(constraint), len(old.names) + len(entries)
        owners[own], is_domain[constraint] = first + np.arange(len(own)) % math.prod(shape), True
        for number, index in enumerate(np.ndindex(shape[::-1]), start=first):
            entries[number] = constraint, index[::-1]
    names = Names.join([old.names, Names.numbered("entry ", len(entries))])
    new = plain_constraints(names, np.append(is_domain, np.zeros(len(entries), bool)), owners)
    return program._replace(constraints=new._replace(is_auxiliary=old.is_auxiliary)), entries
