"""The proof that a program has a feasible point, near a candidate and inside its cones.

The objective there bounds the optimum. In double precision, each datum may be off by a few units in
its last place, so the proof holds for the exact data and for any that is as close.
"""

from collections import deque
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.evidence.equations import DATA_ROUNDINGS, ScaledEquations
from solver_core.evidence.redundancy import IndependentEquations
from solver_core.linalg import (
    UNDERFLOW,
    Array,
    Rationals,
    TooLargeToSolveExactly,
    as_doubles,
    as_fraction,
    gamma,
    least_log_det,
    powers_of_two,
    rationals,
    safe_norm,
)
from solver_core.problem.exact import ConeProgram, ExactEquations

_MOST_EXACT_ENTRIES = 500_000  # of G, for a correction in fractions that nobody has asked for
_LOGARITHM_ROUNDINGS = 16  # NumPy's logarithm is within 4 ulps, and two products follow it

_LIKE_UNITS = 64  # the most by which their ratios may vary


class Witness(NamedTuple):
    """A feasible point lies next to `u`, and its objective is at most `bound`."""

    u: Array
    bound: Fraction


class _Enclosure(NamedTuple):
    """An exact solution of the equations is u + units·δ, for some ‖δ‖ ≤ distance."""

    distance: float
    units: Array
    moved_units: Array  # these are 0 where δ is


def _sum_from_above(summands: Array) -> float:
    """Bound a sum of products, in each of which a datum and a logarithm are off by a few ulps."""
    error = gamma(DATA_ROUNDINGS + _LOGARITHM_ROUNDINGS + len(summands)) * np.abs(summands).sum()
    return float(summands.sum() + error + UNDERFLOW)


class Prover:
    def __init__(self, program: ConeProgram) -> None:
        self.program = program
        self._rescaled: deque[ScaledEquations] = deque(maxlen=2)
        self._has_equations = bool(program.row_cones.is_zero.any())

    def witness(self, u: Array) -> Witness | None:
        """The residuals are removed in the data's units, in the point's, or else exactly."""
        cones = self.program.variable_cones
        u = cones.nearest_of_their_form(u)
        if not (np.isfinite(u).all() and cones.has_positive_diagonals(u)):
            return None
        if not self._has_equations:
            return self._inside(u, None)
        equations = self._equations
        if equations.imply_the_others:
            found = self._near(equations.scaled, u)
            if found is None and self._inside(u, None):
                units = (choose(u) for choose in (self._units_by_room, self._units_by_terms))
                others = map(self._in_units, units)
                found = next(filter(None, (self._near(each, u) for each in others)), None)
            if found is not None or equations.scaled.sigma > 0:
                return found
        u = self._projected(u)
        if self._has_doubtful_equations or not self._inside(u, None):
            return None
        return None if (exact := self._corrected(u)) is None else self._around(exact)

    @cached_property
    def _equations(self) -> IndependentEquations:
        return IndependentEquations(self.program)

    def _in_units(self, units: Array) -> ScaledEquations:
        """Any units give a valid proof, so those of a like point spare a factorisation."""
        for known in self._rescaled:
            ratios = known.units / units
            if ratios.max() <= _LIKE_UNITS * ratios.min():
                return known
        self._rescaled.append(ScaledEquations(self.program, self._equations.is_kept, units))
        return self._rescaled[-1]

    def _projected(self, u: Array) -> Array:
        scaled = self._equations.scaled
        return self.program.variable_cones.nearest_of_their_form(scaled.projected(u))

    def _near(self, equations: ScaledEquations, u: Array) -> Witness | None:
        if equations.sigma == 0:
            return None
        u = self.program.variable_cones.nearest_of_their_form(equations.projected(u))
        units = equations.units
        return self._inside(u, _Enclosure(equations.distance(u), units, units * equations.is_moved))

    def _around(self, exact: Array) -> Witness | None:
        """Prove it of an exact solution that has been rounded."""
        units = self.program.variable_cones.sizes_by_diagonals(exact) + UNDERFLOW
        distance = float(gamma(2)) * safe_norm(exact / units)
        return self._inside(exact, _Enclosure(distance, units, units))

    def _units_by_terms(self, u: Array) -> Array:
        """Return for each variable the size at which it would outweigh one of its equations."""
        program, (rows, columns, values) = self.program, self.program.entries
        terms = program.terms(u)[rows]
        is_counted = self._equations.is_kept[rows] & (terms > 0)
        units = np.full(len(u), np.inf)
        np.minimum.at(units, columns[is_counted], (terms / np.abs(values))[is_counted])
        units = np.where(np.isfinite(units), units, np.abs(u) + UNDERFLOW)
        return program.variable_cones.sizes_by_diagonals(units)

    def _units_by_room(self, u: Array) -> Array:
        """Return for each variable about how far it can move before it leaves a cone."""
        program, (rows, columns, values) = self.program, self.program.entries
        room = program.row_cones.sizes_by_diagonals(program.G @ u + program.h)
        is_bounded = program.row_cones.is_in_a_cone[rows]
        of_free = np.abs(u) + self._equations.scaled.units
        np.minimum.at(of_free, columns[is_bounded], (room[rows] / np.abs(values))[is_bounded])
        cones = program.variable_cones
        return np.where(cones.is_in_a_cone, cones.sizes_by_diagonals(u), powers_of_two(of_free))

    def _inside(self, u: Array, enclosure: _Enclosure | None) -> Witness | None:
        """Prove that all of the enclosure lies inside the cones, and bound its objective."""
        program = self.program
        distance, units, moved = enclosure or (0.0, zero := np.zeros(len(u)), zero)
        for cones, stack in program.variable_cones.parts(u):
            if not cones.is_inside(
                stack, None, 1.01 * distance * cones.diagonal(cones.take(units))
            ):
                return None
        sizes = np.abs(u)
        values = errors = np.zeros(0)
        if program.row_cones.stacks:
            values = program.G @ u + program.h
            if not program.row_cones.has_positive_diagonals(values):
                return None
            errors = self._roundings * program.terms(u) + program.h_doubt
            errors += UNDERFLOW * (1 + sizes.sum()) + 1.01 * distance * (program.G_sizes @ moved)
            for cones, stack in program.row_cones.parts(values):
                if not cones.is_inside(stack, cones.take(errors), 0.0):
                    return None
        c = program.c
        error = gamma(np.count_nonzero(c) + DATA_ROUNDINGS) * (np.abs(c) @ sizes + abs(program.k))
        error += 1.01 * (distance * safe_norm(c * moved) + np.sum(program.c_doubt * sizes))
        error += program.k_doubt + UNDERFLOW * (1 + sizes.sum()) * bool(c[sizes > 0].any())
        bound = float(c @ u + program.k + error)
        for terms in program.logarithms:
            take = terms.cones.take
            if terms.is_of_rows:
                least = least_log_det(take(values), take(errors), 0.0)
            else:
                margin = 1.01 * distance * terms.cones.diagonal(take(units))
                least = least_log_det(take(u), None, margin)
            if least is None:
                return None
            bound = _sum_from_above(np.append(terms.summands(least), bound))
        return Witness(u, Fraction(bound)) if np.isfinite(bound) else None

    @cached_property
    def _roundings(self) -> Array:
        lengths = np.bincount(self.program.entries[0], minlength=len(self.program.h))
        return gamma(lengths + DATA_ROUNDINGS)

    @cached_property
    def _has_long_equations(self) -> bool:
        program = self.program
        return bool(program.exact.long_sizes[np.flatnonzero(program.row_cones.is_zero)].nnz)

    @property
    def _has_doubtful_equations(self) -> bool:
        """An exact solution of nearly dependent equations would not survive a change of an ulp."""
        return not self.program.is_text and self._has_long_equations

    @cached_property
    def _exact_equations(self) -> ExactEquations | None:
        with suppress(TooLargeToSolveExactly):
            return ExactEquations(self.program, self._equations.scaled.units)
        return None

    @property
    def _is_exactness_affordable(self) -> bool:
        is_small = len(self.program.entries[0]) + len(self.program.c) <= _MOST_EXACT_ENTRIES
        return is_small and self._exact_equations is not None

    def _corrected(self, u: Array) -> Array | None:
        if not (self._is_exactness_affordable and self._exact_equations):
            return None
        solution = self._exact_equations.solution_near(rationals(u.tolist()))
        return None if solution is None else as_doubles(solution)

    def hidden_error(self, u: Array) -> Array | None:
        """Return the change that the equations ask for, although doubles see no residual.

        That happens where they are nearly dependent. None means that they have no solution.
        """
        if not self._has_equations or not np.isfinite(u).all():
            return 0 * u
        equations = self._equations
        is_resolved = equations.scaled.sigma > 0 and equations.imply_the_others
        if is_resolved or self._has_long_equations or not self._is_exactness_affordable:
            return 0 * u
        exact = self._corrected(projected := self._projected(u))
        return None if exact is None else exact - projected

    def exact_bound(self, u: Rationals, digits: int) -> Fraction | None:
        """Prove a bound in fractions, from a point that has so many digits."""
        program = self.program
        if program.logarithms:
            return None
        if self._has_equations:
            equations = self._exact_equations
            if equations is None or (solution := equations.solution_near(u)) is None:
                return None
            u = solution
        u = program.variable_cones.nearest_of_their_form(u)
        values = program.exact.matrix.times(np.append(u, rationals([1])))
        parts = [*program.variable_cones.parts(u), *program.row_cones.parts(values[:-1])]
        is_inside = all(cones.is_inside_exactly(stack, digits) for cones, stack in parts)
        return as_fraction(values[-1]) if is_inside else None
