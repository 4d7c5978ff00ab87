"""Terms w·log(x) and w·log_det(M) of an objective, as weights on the cones of x and M.

CVXPY would spell them out with exponential cones. For FullNT alone, each is compiled instead to a
*marker* t, with x − t ≥ 0 or M − tE₁₁ ⪰ 0. The marker's cost is then the weight, and its column
shows the cone. The markers are removed before the program is solved.
"""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.reductions.dcp2cone.canonicalizers import CANON_METHODS

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.errors import InputError
from solver_core.linalg import Array, Mask, Sparse
from solver_core.problem.conic.program import Program, Variables

LOGARITHMS = (cp.log, cp.log_det)
ONLY_AS_TERMS = "log and log_det are taken only as terms of the objective, with constant weights."


class _Marker(cp.Variable):
    """It stands for a logarithm, and is no variable of the program."""


def _marked_log(x: Any) -> tuple[Any, list[Any]]:
    t = _Marker(x.shape)
    return t, [cp.constraints.NonNeg(x - t)]


def _marked_log_det(M: Any) -> tuple[Any, list[Any]]:
    t, corner = _Marker(), sp.csc_array(([1.0], ([0], [0])), shape=M.shape)
    return t, [cp.constraints.PSD(M - t * corner)]


def compile_logarithms_for(solver_name: str) -> None:
    """Make CVXPY use markers for this solver. For every other, it compiles as before."""

    def choosing(usual: Callable[..., Any], marked: Callable[[Any], Any]) -> Callable[..., Any]:
        def canonical_form(atom: Any, arguments: list[Any], solver_context: Any = None) -> Any:
            if solver_context is not None and solver_context.solver_name == solver_name:
                return marked(arguments[0])
            return usual(atom, arguments, solver_context=solver_context)

        return canonical_form

    for atom, marked in zip(LOGARITHMS, (_marked_log, _marked_log_det), strict=True):
        CANON_METHODS[atom] = choosing(CANON_METHODS[atom], marked)


def logarithmic_terms(expression: Any) -> list[Any]:
    """Return the logarithms on which an expression depends only through affine atoms."""
    if type(expression) in LOGARITHMS:
        return [expression]
    if not isinstance(expression, AffAtom):
        return []
    return [term for argument in expression.args for term in logarithmic_terms(argument)]


def atoms_beside_terms(expression: Any) -> list[type]:
    """Return the atoms of an expression that are neither affine nor its logarithmic terms."""
    if type(expression) in LOGARITHMS:
        return list(expression.args[0].atoms())
    if not isinstance(expression, AffAtom):
        return list(expression.atoms())
    return [atom for argument in expression.args for atom in atoms_beside_terms(argument)]


def marker_columns(compiled: Any) -> Mask:
    is_marker = np.zeros(compiled.x.size, bool)
    for variable in compiled.variables:
        if isinstance(variable, _Marker):
            start = compiled.var_id_to_col[variable.id]
            is_marker[start : start + variable.size] = True
    return is_marker


def weighted_cones(cones: list[Cone], G: Sparse, c: Array, is_marker: Mask) -> list[Cone]:
    """Give each cone its marker's weight. Linear rows are parted where their weights differ."""
    if not is_marker.any():
        return cones
    columns, costs = G[:, is_marker].tocsc(), c[is_marker]
    counts = np.diff(columns.indptr)
    # An infinite argument, as in log(x + inf), has lost its row.
    if (counts != 1).any() or (costs > 0).any():
        raise InputError(f"a logarithm here needs an exponential cone. {ONLY_AS_TERMS}")
    weights = np.zeros(G.shape[0] + 1)
    weights[columns.indices] -= costs
    weighted = []
    for cone, start in zip(cones, starts_of(cones), strict=False):
        if cone.kind is ConeKind.NONNEGATIVE and cone.size:
            runs = groupby(weights[start : start + cone.size].tolist())
            weighted += [Cone(cone.kind, len(list(run)), weight) for weight, run in runs]
        else:
            weighted.append(cone._replace(weight=float(weights[start])) if cone.is_matrix else cone)
    return weighted


def without_markers(program: Program, is_marker: Mask) -> Program:
    if not is_marker.any():
        return program
    is_kept, (names, owners) = ~is_marker, program.variables
    coordinates = np.append(is_kept, np.ones(len(program.h), bool))
    every_constraint = np.ones(len(program.constraints.names), bool)
    return program._replace(
        G=program.G[:, is_kept],
        c=program.c[is_kept],
        variable_cones=[Cone(ConeKind.FREE, int(is_kept.sum()))],
        constraints=program.constraints.select(every_constraint, coordinates),
        variables=Variables(names, owners[is_kept]),
        readout=program.readout._replace(weights=program.readout.weights[:, coordinates]),
        literals=program.literals.keeping(1, np.append(is_kept, True)),
    )
