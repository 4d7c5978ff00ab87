"""The reduced problem as a problem of its own, in the names of the user's model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Sparse
from solver_core.conic import AffineArray, Names
from solver_core.errors import InputError
from solver_core.model import Model
from solver_core.problem import Problem
from solver_core.progress import Check
from solver_core.reduction.facial_reduction import Reduction, reduction_of


def named_reduction(problem: Problem, check: Check) -> Problem:
    if (reduction := reduction_of(problem, check)) is None:
        raise InputError("the data shows no part of this problem that is forced to zero")
    model, reduced = Model(problem), reduction.problem
    to_y, y0 = sp.eye_array(problem.m, format="csr"), np.zeros(problem.m)
    for step in reduction.steps:
        to_y, y0 = sp.csr_array(to_y @ step.y_of_reduced), y0 + to_y @ step.y0
    names = _names_of_parts(model, reduction)
    is_primal = problem.origin.side == "primal"
    if is_primal:
        names = [*_names_of_equations(model, to_y), *names]
    variables = () if is_primal else tuple(_variables(problem, to_y, y0))
    reduced.origin = replace(reduced.origin, constraint_names=Names.of(names), variables=variables)
    return reduced


def _names_of_parts(model: Model, reduction: Reduction) -> list[str]:
    """Name each block, and each row of a diagonal block, by the cone that it is left of."""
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
                names.append(name.removeprefix("domain of "))
    return names


def _names_of_equations(model: Model, to_y: Sparse) -> list[str]:
    """Name each equation by the user's constraint that has the largest share in it."""
    conversion = model.problem.origin.conversion
    own = conversion.z.weights if conversion else sp.eye_array(model.problem.m, format="csr")
    own = own[:, : model.problem.m]  # further columns belong to a chain of eliminated variables
    to_z = sp.csc_array(abs(own @ to_y))
    owners: Indices = model.coordinates.row_owners
    is_written = model.constraints.is_equation[owners] & ~model.constraints.is_domain[owners]
    # An equation that was used to eliminate a variable has a share in many, so it counts less.
    uses = np.diff(sp.csr_array(own).indptr).clip(1)
    shares = sp.csc_array(sp.diags_array(np.where(is_written, 1.0, 1e-9) / uses) @ to_z)
    return list(model.constraints.names.select(owners[shares.argmax(axis=0)])) if to_z.size else []


def _variables(problem: Problem, to_y: Sparse, y0: Array) -> Iterator[AffineArray]:
    """Yield the user's variables as matrices that depend on the reduced problem's y.

    Those of a long chain of equations are left out, since they would be dense in y.
    """
    arrays = [each for each in problem.origin.variables if each.entries is None]
    if (conversion := problem.origin.conversion) and conversion.v.chain is None:
        readout, v, first = conversion.program.readout, conversion.v, 0
        for name, shape in readout.shapes.items():
            own = readout.weights[first : (first := first + int(np.prod(shape)))]
            if not own[:, len(v.offset) :].nnz:  # otherwise it is a multiplier
                own = own[:, : len(v.offset)]
                arrays.append(AffineArray(name, shape, own @ v.weights, own @ v.offset))
    for each in arrays:
        shape = each.shape if len(each.shape) == 2 else (len(each.offset), 1)
        weights = sp.csr_array(each.weights @ to_y)
        yield AffineArray(each.name, shape, weights, each.offset + each.weights @ y0)
