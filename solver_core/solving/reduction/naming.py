"""The reduced problem as a problem of its own, in the names of the user's model."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from solver_core.errors import InputError
from solver_core.linalg import Indices, Sparse
from solver_core.problem import Problem
from solver_core.problem.conic import AffineArray, Names, TooMuchFill, plain_name
from solver_core.problem.model import Model
from solver_core.progress import Check
from solver_core.solving.reduction.facial_reduction import Reduction, reduction_of

_MOST_WEIGHTS = 2e7  # of the variables on (P), which are left out if they need more


def named_reduction(problem: Problem, check: Check) -> Problem:
    if problem.log_terms is not None:
        raise InputError("a problem with a logarithm in its objective cannot be reduced")
    if (reduction := reduction_of(problem, check)) is None:
        raise InputError("the data shows no part of this problem that is forced to zero")
    model, reduced = Model(problem), reduction.problem
    to_y, y0 = sp.eye_array(problem.m, format="csr"), np.zeros(problem.m)
    for step in reduction.steps:
        to_y, y0 = sp.csr_array(to_y @ step.y_of_reduced), y0 + to_y @ step.y0
    names = _names_of_parts(model, reduction)
    if problem.origin.side == "primal":
        names = [*_names_of_equations(model, to_y), *names]
    reduced.origin = replace(reduced.origin, constraint_names=Names.of(names))
    with suppress(TooMuchFill):
        variables = _variables(problem, reduction, AffineArray("", y0.shape, to_y, y0))
        reduced.origin = replace(reduced.origin, variables=tuple(variables))
    return reduced


def _names_of_parts(model: Model, reduction: Reduction) -> list[str]:
    """Name each block, and each row of a diagonal block, after its original constraint."""
    sizes, starts = reduction.problem.block_sizes, reduction.problem.layout.starts.tolist()
    names = []
    for size, start in zip(sizes, starts, strict=False):
        for index in range(start, start + max(1, -size)):
            for step in reversed(reduction.steps):
                index = step.kept_rows[index] if 0 <= index < len(step.kept_rows) else -1
            owner = -1 if index < 0 else model.constraints_of_indices(np.array([index]))[0]
            if owner < 0:
                names.append("(added by the reduction)")
            else:
                name = model.index_name(index) if size < 0 else model.constraints.names[owner]
                names.append(plain_name(name))
    return names


def _names_of_equations(model: Model, to_y: Sparse) -> list[str]:
    """Name each equation by the user's constraint that has the largest share in it."""
    conversion = model.problem.origin.conversion
    own = conversion.z.weights if conversion else sp.eye_array(model.problem.m, format="csr")
    to_z = sp.csc_array(abs(own @ to_y))
    owners: Indices = model.coordinates.row_owners
    is_written = model.constraints.is_equation[owners] & ~model.constraints.is_domain[owners]
    # An equation that was used to eliminate a variable has a share in many, so it counts less.
    uses = np.diff(sp.csr_array(own).indptr).clip(1)
    shares = sp.csc_array(sp.diags_array(np.where(is_written, 1.0, 1e-9) / uses) @ to_z)
    return list(model.constraints.names.select(owners[shares.argmax(axis=0)])) if to_z.size else []


def _variables(problem: Problem, reduction: Reduction, y: AffineArray) -> Iterator[AffineArray]:
    """Yield the user's variables as matrices in the reduced problem's X on (P), or its y on (D)."""
    origin = problem.origin

    def in_reduced_terms(array: AffineArray) -> AffineArray:
        if array.entries is None:
            return array.substituted(y)
        for step in reduction.steps:
            assert array.entries is not None
            array = array.substituted(step.X_of_reduced(*array.entries, _watch))
        return array

    for each in origin.variables:
        if (each.entries is not None) == (origin.side == "primal"):
            yield _as_matrix(in_reduced_terms(each), each.name, each.shape)
    if origin.conversion is None:
        return
    readout, v, first = origin.conversion.program.readout, in_reduced_terms(origin.conversion.v), 0
    if v.entries is not None:  # a file stores the entries and the chain with each variable
        chained = v.chain.weights.nnz + v.chain.triangle.nnz if v.chain else 0
        _watch(len(readout.shapes) * (len(v.entries[0]) + chained))
    for (name, shape), is_complex in zip(readout.shapes.items(), readout.is_complex, strict=True):
        own = readout.weights[first : (first := first + math.prod(shape))]
        if not own[:, len(v.offset) :].nnz:  # otherwise it is a multiplier
            array = v.mapped(own[:, : len(v.offset)])
            if not is_complex:
                array = replace(array, weights=array.weights.real, offset=array.offset.real)
            yield _as_matrix(array, name, shape)


def _as_matrix(array: AffineArray, name: str, shape: tuple[int, ...]) -> AffineArray:
    return replace(array, name=name, shape=shape if len(shape) == 2 else (math.prod(shape), 1))


def _watch(weights: float) -> None:
    if weights > _MOST_WEIGHTS:
        raise TooMuchFill
