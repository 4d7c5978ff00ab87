"""The coordinates of a conic program that was converted. Its cones stand one after the other."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem import Point, Problem
from solver_core.problem.conic import Names, Program, plain_constraints
from solver_core.problem.maps import ConversionMap
from solver_core.problem.model import relaxation
from solver_core.problem.model.coordinates import ConstraintMatrix, Coordinates, Places, summaries


class ConvertedCoordinates(Coordinates):
    def __init__(self, problem: Problem, way_back: ConversionMap) -> None:
        super().__init__(problem, way_back.conversion.program, way_back.conversion.coordinates)

    def _heads(self) -> tuple[Indices, Indices]:
        return np.arange(len(self.owners)), starts_of(self.program.cones)

    def entries(self, values: NDArray[Any], cone: Cone, heads: Indices) -> NDArray[Any]:
        return values[heads[:, None] + np.arange(1 if cone.is_linear else cone.length)]

    def real_rows(self, rows: Indices) -> Sparse:
        G = self.program.G[rows]
        transposed = np.arange(G.shape[1])
        for cone, heads in self.groups:
            if cone.kind in (ConeKind.PSD, ConeKind.HERMITIAN):
                of_variables = heads[heads < len(transposed), None, None]
                index = of_variables + np.arange(cone.length).reshape(cone.size, -1)
                transposed[index] = index.mT
        G = (G + G[:, transposed].conj()) / 2
        return sp.hstack([G.real, G.imag], format="csr") if G.dtype.kind == "c" else G

    def places(self, chosen: Indices) -> Places:
        length = len(self.owners)
        places = Places(np.full(length, -1), np.full(length, -1), np.zeros(length, bool))
        _mark_arrays_of_variables(self, places)
        _mark_arrays_of_rows(self, places)
        for cone, heads in self.groups:
            if cone.is_matrix and cone.size > 1:
                own = heads[:, None] + np.arange(cone.length)
                places.rows[own], places.columns[own] = cone.rows_and_columns()
                places.is_symmetric[own] = True
        return places.select(chosen)

    def equation_matrix(self, constraint: int, point: Point) -> ConstraintMatrix:
        values = self.of_constraint(self.values(point), constraint)
        is_flipped = self.program.constraints.is_flipped[constraint]
        return ConstraintMatrix("left − right", -values if is_flipped else values)

    def array_shapes(self) -> dict[str, tuple[int, ...]]:
        return self.program.readout.shapes

    def variable_summaries(self, point: Point) -> Array:
        names, owners = self.program.variables
        shapes, weights, _ = self.program.readout
        v = self.v(point)
        if len(shapes) == len(names) and list(shapes) == list(names):
            # CVXPY stores only a triangle of a symmetric variable, so whole arrays are read.
            sizes = np.array([*map(math.prod, shapes.values())], int)
            owners = np.repeat(np.arange(len(shapes)), sizes)
            v = weights @ np.append(v, np.zeros(len(self.program.h)))
        return summaries(owners, v, len(names))

    def keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        return relaxation.program_keeping(self, is_kept, with_objective)

    def loosened(self, constraint: int, t: float | None) -> Problem:
        return relaxation.loosened_program(self, constraint, t)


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
