"""CVXPY compiles a problem to min cᵀv with Gv + h in a product of cones. We add the names."""

import math
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, lies_in
from solver_core.errors import InputError
from solver_core.linalg import Array, Mask, Sparse, row_maxima
from solver_core.problem.conic.from_cvxpy.constraints import constraints_of, written_owners
from solver_core.problem.conic.from_cvxpy.evaluation import CvxpyExpressions
from solver_core.problem.conic.from_cvxpy.hermitian import (
    fold_dilations,
    missing_real_parts,
    real_parts_of,
    without_imaginary_rounding,
)
from solver_core.problem.conic.from_cvxpy.logarithms import (
    marker_columns,
    weighted_cones,
    without_markers,
)
from solver_core.problem.conic.from_cvxpy.target import COMPILATION, Compilation, ConicTarget
from solver_core.problem.conic.from_cvxpy.variables import anonymous_variables, variables_of
from solver_core.problem.conic.from_cvxpy.written_text import WrittenText
from solver_core.problem.conic.literals import NO_LITERALS, Literals
from solver_core.problem.conic.program import Program, has_root_two

_NO_BOUND = 1e30  # people write such a bound for none


class Translation(NamedTuple):
    program: Program
    unfold: Sparse | None  # the multipliers of CVXPY's rows from ours, where they differ
    is_marker: Mask  # the variables of CVXPY's that stand for logarithms, and that ours lack


def program_of(problem: Any) -> Program:
    """Compile a problem with its parameters' present values, and leave the problem untouched."""
    if not isinstance(problem, cp.Problem):
        raise InputError(f"expected a cvxpy.Problem, but got {type(problem).__name__}")
    if not problem.variables():
        raise InputError("the CVXPY problem has no variable")
    copy = cp.Problem(problem.objective, problem.constraints)
    return translate(copy.get_problem_data(ConicTarget(), ignore_dpp=True)[0]).program


def translate(data: dict[str, Any]) -> Translation:
    """Name the compiled data. Where the user's problem was not found, the names are CVXPY's."""
    compilation: Compilation | None = data[COMPILATION]
    dims, compiled, c = data["dims"], data[cp.settings.PARAM_PROB], data["c"]
    cones = [
        Cone(ConeKind.ZERO, int(dims.zero)),
        Cone(ConeKind.NONNEGATIVE, int(dims.nonneg)),
        *(Cone(ConeKind.SECOND_ORDER, int(size)) for size in dims.soc),
        *(Cone(ConeKind.PSD_TRIANGLE, int(size)) for size in dims.psd),
    ]
    G, h = _finite(sp.csr_array(-data["A"]), np.array(data["b"], float), c, cones)
    is_marker = marker_columns(compiled)
    cones = weighted_cones(cones, G, c, is_marker)
    is_scaled = has_root_two(cones)
    literals = _entries_of_rows(G, h, is_scaled)
    unfold = real_parts = None
    if is_scaled.any():
        factors = np.where(is_scaled, math.sqrt(2), 1.0)
        G.data *= np.repeat(factors, np.diff(G.indptr))
        h *= factors
        index = np.arange(len(h) + 1)
        unfold = sp.csr_array((1 / factors, index[:-1], index), shape=(len(h), len(h)))
    sources = np.repeat(
        np.arange(len(compiled.constraints)), [each.size for each in compiled.constraints]
    )
    written, owners, is_imaginary = written_owners(compiled.constraints, compilation)
    if compilation and any(
        hasattr(each, "real2imag") and each.real2imag for each in compilation.inverse_data
    ):
        # Each complex equation gets both of its parts, with 0 = 0 for a missing real part. That is
        # how `Model` later tells which rows are imaginary.
        missing = missing_real_parts(owners[sources], is_imaginary[sources])
        pad = sp.eye_array(len(missing) + len(h), len(h), k=-len(missing), format="csr")
        G, h = (pad @ G).sorted_indices(), pad @ h
        cones[0] = Cone(ConeKind.ZERO, len(missing) + cones[0].size)
        is_imaginary = np.append(np.zeros(len(missing), bool), is_imaginary[sources])
        sources = np.append(sources[missing], sources)
        real_parts = real_parts_of(owners[sources], is_imaginary)[: cones[0].size]
        cleaned = without_imaginary_rounding(G, h, real_parts)
        changed = np.flatnonzero(cleaned != h[: len(cleaned)])
        rounding = Literals.of_doubles((changed, len(c)), h[changed])
        h[changed] = 0
        is_real = np.array([*(each.is_real() for each in written), False])[owners[sources]]
        G, h, cones, rows, unfolding = fold_dilations(G, h, cones, is_real)
        sources, unfolding = sources[rows], pad.T @ unfolding
        literals = Literals.join([rounding, _folded(literals, unfolding, len(c))])
        unfold = unfolding if unfold is None else unfold @ unfolding

    length = len(c) + len(h)
    if compilation is None:
        variables, readout = anonymous_variables(len(c), length)
    else:
        variables, readout = variables_of(compilation.problem, compilation.chain, compiled, length)
    is_maximised = compilation is not None and isinstance(
        compilation.problem.objective, cp.Maximize
    )
    sense = -1.0 if is_maximised else 1.0
    program = Program(
        G,
        h,
        c,
        [Cone(ConeKind.FREE, len(c))],
        cones,
        constraints_of(written, owners, sources, G, c, variables),
        variables,
        readout,
        sense,
        sense * float(data[cp.settings.OFFSET]),
        objective_text=WrittenText(compilation.problem.objective.expr) if compilation else "",
        real_parts=real_parts,
        literals=literals,
        as_written=compilation and CvxpyExpressions(compilation.problem),
    )
    return Translation(without_markers(program, is_marker), unfold, is_marker)


def _entries_of_rows(G: Sparse, h: Array, is_chosen: Mask) -> Literals:
    """List the nonzero entries of [G h] in the marked rows."""
    if not is_chosen.any():
        return NO_LITERALS
    rows = np.repeat(np.arange(len(h)), np.diff(G.indptr))
    in_G = is_chosen[rows]
    in_h = np.flatnonzero(is_chosen & (h != 0))
    places = (
        np.concatenate([rows[in_G], in_h]),
        np.concatenate([G.indices[in_G], np.full(len(in_h), G.shape[1])]),
    )
    return Literals.of_doubles(places, np.concatenate([G.data[in_G], h[in_h]]))


def _folded(literals: Literals, unfolding: Sparse, width: int) -> Literals:
    """Fold the entries as their rows were. Each new one is the mean of two that say the same."""
    places = literals.along(0), literals.along(1)
    old = sp.csr_array((literals.values, places), shape=(unfolding.shape[0], width + 1))
    new = (unfolding.T @ old).tocoo()
    return Literals.of_doubles(new.coords, new.data)


def _finite(G: Sparse, h: Array, c: Array, cones: list[Cone]) -> tuple[Sparse, Array]:
    """Replace an infinite bound by 0 ≤ 1 or 0 ≤ −1, and refuse other infinities and NaN."""
    is_infinite = np.isinf(h) | (h >= _NO_BOUND * np.maximum(1, row_maxima(G)))
    if (is_infinite := is_infinite & lies_in(cones, ConeKind.NONNEGATIVE)).any():
        G = sp.diags_array(np.where(is_infinite, 0.0, 1.0), format="csr") @ G
        h = np.where(is_infinite, np.sign(h), h)
    if not all(np.isfinite(values).all() for values in (G.data, h, c)):
        raise InputError("the CVXPY problem holds a value that is not finite (NaN or infinity)")
    G.eliminate_zeros()
    return G, h
