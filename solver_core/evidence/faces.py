"""The face of the cones on which a point seems to lie, in an exact basis that makes it diagonal.

A face is only a guess. Whatever is then proved on it holds for the program itself.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Automorphism, ConeProduct, ToFractions
from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    RationalMatrix,
    Sparse,
    TooLargeToSolveExactly,
    as_doubles,
    rationals,
    simplest_fractions,
)
from solver_core.problem.exact import ConeProgram, ExactData

_VANISHING = 1e-9  # a value, as a share of its terms
_LARGEST_DENOMINATOR = 10_000
_CANCELLED = 1e-11  # a sum of long decimals, as a share of its terms
_MOST_ENTRIES = 200_000  # of a program whose basis is changed


class FaceBasis(NamedTuple):
    """A change of a program's variables and rows. Each map also has a 1 for the constants."""

    variables: Automorphism
    rows: Automorphism

    def applied_to(self, program: ConeProgram) -> ConeProgram:
        left, right, old = self.rows.forward, self.variables.inverse, program.exact
        matrix = left @ old.matrix @ right
        long_sizes = abs(left.rounded()) @ old.long_sizes @ abs(right.rounded())
        if long_sizes.nnz:  # such a face is exact only to rounding, and so are its zeros
            terms = abs(left.rounded()) @ abs(old.matrix.rounded()) @ abs(right.rounded())
            sizes = np.abs(as_doubles(matrix.values))
            matrix = matrix.select_entries(sizes > _CANCELLED * terms[matrix.rows, matrix.columns])
        exact = ExactData(lambda: matrix, lambda: long_sizes)
        return program.with_data(matrix.rounded(), exact=exact)

    def to_u(self) -> Sparse:
        return self.variables.forward.rounded()[:-1, :-1]

    def to_w(self) -> Sparse:
        return self.rows.inverse.rounded()[:-1, :-1].T


class GuessedFace(NamedTuple):
    """In the basis, the face has the marked diagonal entries of each stack of cones."""

    basis: FaceBasis | None
    in_variables: list[Mask]
    in_rows: list[Mask]

    def _with_cones(self, program: ConeProgram, is_inside: bool) -> ConeProgram:
        def part(cones: ConeProduct, marks: list[Mask]) -> ConeProduct:
            return cones.within([each == is_inside for each in marks], is_rest_zero=is_inside)

        return replace(
            self.basis.applied_to(program) if self.basis else program,
            variable_cones=part(program.variable_cones, self.in_variables),
            row_cones=part(program.row_cones, self.in_rows),
        )

    def restricted(self, program: ConeProgram) -> ConeProgram:
        """Return the program whose points must lie on the face."""
        return self._with_cones(program, True)

    def relaxed(self, program: ConeProgram) -> ConeProgram:
        """Return the program whose points are free along the face, so that its dual's vanish."""
        return self._with_cones(program, False)

    def mapped(self, u: Array) -> Array:
        return self.basis.to_u() @ u if self.basis else u


def face_of(program: ConeProgram, u: Array, floors: Array) -> GuessedFace:
    """Guess the face of a point whose entries count as if they were at least the `floors`.

    This may raise `TooLargeToSolveExactly`.
    """
    sizes = np.abs(u) + floors
    fractions: ToFractions = partial(simplest_fractions, largest_denominator=_LARGEST_DENOMINATOR)
    if program.exact.long_sizes[:-1, :-1].nnz:
        fractions = rationals
    in_variables, of_variables = _face_in(program.variable_cones, u, sizes, fractions)
    values = program.G @ u + program.h
    in_rows, of_rows = _face_in(program.row_cones, values, program.terms(sizes), fractions)
    if not (of_variables or of_rows):
        return GuessedFace(None, in_variables, in_rows)
    if len(program.entries[0]) + len(u) + len(values) > _MOST_ENTRIES:
        raise TooLargeToSolveExactly
    basis = FaceBasis(_whole(of_variables, len(u)), _whole(of_rows, len(values)))
    return GuessedFace(basis, in_variables, in_rows)


_Changes = list[tuple[Indices, Automorphism]]  # each with the coordinates of its cone


def _face_in(
    product: ConeProduct, values: Array, terms: Array, fractions: ToFractions
) -> tuple[list[Mask], _Changes]:
    marks, changes = [], []
    for cones, stack in product.parts(values):
        sizes = cones.diagonal(cones.take(terms))
        is_kept = cones.diagonal(stack) > _VANISHING * sizes
        d = np.sqrt(sizes) * is_kept
        for number, change, is_left in cones.straightening(stack, d, _VANISHING, fractions):
            is_kept[number] = is_left
            changes.append((cones.coordinates[number].ravel(), change))
        marks.append(is_kept)
    return marks, changes


def _whole(changes: _Changes, length: int) -> Automorphism:
    """Put the changes of single cones into the identity."""
    is_same = np.ones(length + 1)
    for coordinates, _ in changes:
        is_same[coordinates] = 0

    def joined(direction: int) -> RationalMatrix:
        same = RationalMatrix.of_doubles(sp.diags_array(is_same))
        parts = [(same.rows, same.columns, same.values)]
        for coordinates, change in changes:
            own = change[direction]
            parts.append((coordinates[own.rows], coordinates[own.columns], own.values))
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        return RationalMatrix.of(rows, columns, values, same.shape)

    return Automorphism(joined(0), joined(1))
