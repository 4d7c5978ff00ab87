"""The problem that is left when some of the user's constraints are left out."""

from dataclasses import replace

import numpy as np

from solver_core.linalg import Indices, Mask
from solver_core.problem import Entries, Problem
from solver_core.problem.conic import Names
from solver_core.problem.model.standard import NO_CONSTRAINT


def relaxation(
    problem: Problem, names: Names, is_kept: Mask, owners: Indices, with_objective: bool
) -> Problem:
    """Keep the marked constraints. `owners` holds the constraint of each index of X and S."""
    origin = replace(problem.origin, typed_text="")
    if origin.negligible:
        gone = set(names.select(~is_kept))
        origin = replace(origin, negligible=tuple(n for n in origin.negligible if n not in gone))
    if origin.conversion is not None:
        program = origin.conversion.program.keeping(is_kept)
        if not with_objective:
            program = program.without_costs()
        return Problem.converted(program, origin, problem.name, drops_negligible=False)

    entries, is_primal = problem.entries(), origin.side == "primal"
    if is_primal:
        rows = np.flatnonzero(is_kept[: problem.m])
        entries = entries.select(np.append(with_objective, is_kept)[entries.matrices])
        entries = entries._replace(matrices=np.append(0, np.cumsum(is_kept))[entries.matrices])
        sizes, b, names = list(problem.block_sizes), problem.b[rows], names.select(rows)
        literals = origin.literals.keeping(0, np.append(with_objective, is_kept[: problem.m]))
        origin = replace(origin, graph=None, is_max_cut=False)
    else:
        sizes, entries = (
            problem.layout.sizes_within(is_kept[owners]),
            entries.within(is_kept[owners]),
        )
        b, names = problem.b if with_objective else np.zeros(problem.m), names.select(is_kept)
        literals = origin.literals.keeping(1, is_kept[owners]).keeping(2, is_kept[owners])
        literals = literals.select(with_objective | (literals.along(1) >= 0))
        if not sizes:
            sizes, entries, names = [-1], Entries.of(0, 0, 0, 1.0), Names.of([NO_CONSTRAINT])
    # Arrays that are read from the other side's variables no longer fit.
    variables = tuple(each for each in origin.variables if (each.entries is not None) == is_primal)
    origin = replace(origin, variables=variables, constraint_names=names, literals=literals)
    return Problem(sizes, entries, b, name=problem.name, origin=origin)
