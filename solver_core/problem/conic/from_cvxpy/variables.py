"""The user's variables, in the one long vector v that CVXPY compiles them to."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.problem.conic.file_programs import readout_of
from solver_core.problem.conic.from_cvxpy.source_lines import name_of
from solver_core.problem.conic.names import Names
from solver_core.problem.conic.program import Readout, Variables


def variables_of(problem: Any, chain: Any, compiled: Any, length: int) -> tuple[Variables, Readout]:
    """Find the user's variables in v, and the weights that read them out.

    Each real or imaginary part of an entry is 0 or ± one coordinate of v. The coordinates' own
    numbers, sent back through the reductions, show which.
    """
    probes = {
        each.id: (compiled.var_id_to_col[each.id] + 1.0 + np.arange(each.size)).reshape(
            each.shape, order="F"
        )
        for each in compiled.variables
    }
    for reduction in reversed(chain.reductions):
        probes = reduction.var_forward(probes)

    variables = problem.variables()
    found = [probes.get(each.id, np.zeros(each.shape)) for each in variables]
    numbers = np.concatenate([np.ravel(x.toarray() if sp.issparse(x) else x) for x in found])
    parts = np.stack([numbers.real, numbers.imag]).astype(np.intp)
    part, entries = parts.nonzero()
    columns, signs = np.abs(parts[part, entries]) - 1, np.sign(parts[part, entries])
    weights = signs * np.array([1, 1j])[part] if part.any() else signs.astype(float)

    owners = np.full(compiled.x.size, -1)
    sizes = [each.size for each in variables]
    owners[columns] = np.repeat(np.arange(len(variables)), sizes)[entries]
    names = _distinct([name_of(each) for each in variables])
    readout = Readout(
        {name: tuple(map(int, each.shape)) for name, each in zip(names, variables, strict=True)},
        sp.csr_array((weights, (entries, columns)), shape=(len(numbers), length)),
        np.array([each.is_complex() for each in variables], bool),
    )
    return Variables(Names.of(names), owners), readout


def anonymous_variables(width: int, length: int) -> tuple[Variables, Readout]:
    readout = readout_of({"x": ((width,), sp.eye_array(width, length, format="csr"))}, length)
    return Variables(Names.of(["x"]), np.zeros(width, np.intp)), readout


def _distinct(names: list[str]) -> list[str]:
    """CVXPY lets variables share a name. The second x becomes `x (2)`."""
    taken: dict[str, None] = {}
    last_count: dict[str, int] = {}
    for name in names:
        candidate = name
        while candidate in taken:
            last_count[name] = last_count.get(name, 1) + 1
            candidate = f"{name} ({last_count[name]})"
        taken[candidate] = None
    return list(taken)
