"""A problem typed as people write it: `maximize x + y`, `[1 x; x 1-y] >= 0`, `x <= 2`.

It becomes (D), with its variables in alphabetical order as y, so that the set that is drawn is the
one that was written.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, total_length
from solver_core.errors import InputError
from solver_core.expressions import Node, Span, TypingError, parse_expression, quoted
from solver_core.formats.typed_affine import CONSTANT, Affine, AffineReader
from solver_core.formats.typed_arithmetic import shape_of
from solver_core.formats.typed_logarithms import Logarithm, split_objective
from solver_core.formats.typed_numbers import Calculator, Rationals, array_of, doubles
from solver_core.linalg import Indices
from solver_core.problem import Origin, Problem, upper_triangle
from solver_core.problem.conic import Names, Program, Variables, plain_constraints, readout_of

_RELATIONS = {
    **dict.fromkeys([">=", ">>", "≥", "⩾", "⪰", "≽"], "≥"),
    **dict.fromkeys(["<=", "<<", "≤", "⩽", "⪯", "≼"], "≤"),
    **dict.fromkeys(["==", "="], "="),
}
_RELATION = re.compile(r"[<>=!~]*[<>=]|[≥⩾⪰≽≤⩽⪯≼≻≺≠]")
_GOAL = re.compile(r"(?i)(max|min)(?:imi[sz]e)?\b(?![ \t]*[<>=])[ \t]*:?")
_LABEL = re.compile(r"(\w[\w \t'-]*):")
# A line goes on after an operator, a relation, three dots or a backslash.
_BOUNDARY = re.compile(
    r"(?i)(?P<goes_on>(?:[-+*/^@<>=≥⩾⪰≽≤⩽⪯≼\\]|\.\.\..*)[ \t]*\n)"
    r"|(?P<open>[\[({])|(?P<close>[\])}])"
    r"|[;,\n]|\b(?:subject[ \t]+to\b|such[ \t]+that\b|s\.[ \t]?t\b\.?)[ \t]*:?"
)
_IS_MODEL = re.compile(r"(?im)[<>≥⩾⪰≽≤⩽⪯≼≻≺]|==|^\s*(?:max|min)(?:imi[sz]e)?\b")
_LONGEST_NAME = 28  # a constraint that is written more briefly is its own name


class _Objective(NamedTuple):
    is_maximised: bool
    value: Affine
    span: Span  # of the expression


class _Constraint(NamedTuple):
    label: str
    text: str
    cone: Cone
    slack: Affine  # which lies in the cone
    is_flipped: bool


def is_model(text: str) -> bool:
    """Whether a text without comments has an objective or an inequality, as C, A and b never do."""
    return _IS_MODEL.search(text) is not None


class TypedModel:
    """The statements of a text whose comments have been blanked."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._calculator = Calculator()
        self._reader = AffineReader(self._calculator)
        self.objective: _Objective | None = None
        self._constraints: list[_Constraint] = []
        self._domains: list[_Constraint] = []  # of the objective's logarithms
        for span in _statements(text):
            self._read(span)

    def _read(self, span: Span) -> None:
        text, (start, stop) = self._text, span
        label = ""
        if goal := _GOAL.match(text, *span):
            self._read_objective(goal, stop)
            return
        if labelled := _LABEL.match(text, *span):
            label, start = labelled[1].strip(), labelled.end()
        relations = list(_RELATION.finditer(text, start, stop))
        if not relations:
            raise TypingError(
                "this is neither an objective nor a constraint with >=, <= or ==", span
            )
        ends = [start, *(end for relation in relations for end in relation.span()), stop]
        sides = list(zip(ends[::2], ends[1::2], strict=True))
        first = text[slice(*sides[0])].strip()
        if [each[0] for each in relations] == ["="] and not label and self._reader.is_new(first):
            value = self._value(sides[1], relations[0].span())
            if self._reader.is_new(first):  # in x = 1 - x it has become a variable
                self._reader.define(first, value)
                return
        for relation, (left, right) in zip(relations, pairwise(sides), strict=True):
            self._constraints.append(self._constraint(label, left, relation, right))

    def _read_objective(self, goal: re.Match[str], stop: int) -> None:
        if self.objective is not None:
            raise TypingError("there is an objective already", goal.span())
        if relation := _RELATION.search(self._text, goal.end(), stop):
            raise TypingError("a constraint needs a line of its own", relation.span())
        span = _stripped(self._text, (goal.end(), stop))
        is_maximised = goal[1].lower() == "max"
        value, logarithms = split_objective(self._tree(span, goal.span()), self._text, self._reader)
        self._domains = [_domain(each, is_maximised) for each in logarithms]
        self.objective = _Objective(is_maximised, value, span)

    def _value(self, span: Span, neighbour: Span) -> Affine:
        return self._reader.value(self._tree(span, neighbour))

    def _tree(self, span: Span, neighbour: Span) -> Node:
        if not self._text[slice(*span)].strip():
            word = quoted(self._text[slice(*neighbour)].strip())
            raise TypingError(f"an expression is missing beside {word}", neighbour)
        return parse_expression(self._text, span, allows_factors=True)

    def _constraint(
        self, label: str, left: Span, relation: re.Match[str], right: Span
    ) -> _Constraint:
        if (sense := _RELATIONS.get(relation[0])) is None:
            raise TypingError("write >=, <= or == here", relation.span())
        span = _stripped(self._text, (left[0], right[1]))
        sides = [self._value(side, relation.span()) for side in (left, right)]
        if any(side[CONSTANT].size == 0 for side in sides):
            raise TypingError("a side of this constraint has no entries", span)
        shape, is_matrix = _common_shape(sides, sense, span)
        greater, less = sides[::-1] if sense == "≤" else sides
        slack = {}
        for name in greater | less:
            terms = (np.squeeze(side.get(name, array_of(0))) for side in (greater, less))
            slack[name] = np.broadcast_to(self._calculator.entrywise("-", *terms), shape)
        kind = ConeKind.ZERO if sense == "=" else ConeKind.NONNEGATIVE
        cone = Cone(ConeKind.PSD, shape[0]) if is_matrix else Cone(kind, slack[CONSTANT].size)
        if is_matrix:
            _check_symmetry(slack, span)
        written = " ".join(self._text[slice(*span)].split())
        return _Constraint(label, written, cone, slack, sense == "≤")

    def problem(self, name: str) -> Problem:
        constraints, objective = self._constraints + self._domains, self.objective
        variables = sorted(self._reader.variables, key=_alphabetical)
        if not variables or not constraints:
            missing = "a constraint, such as x <= 2" if variables else "a variable, such as x"
            raise TypingError(f"the problem needs {missing}")
        sense = -1.0 if objective and objective.is_maximised else 1.0
        parts = [each.slack for each in constraints] + ([objective.value] if objective else [])
        rows, columns, values = _entries(parts, variables)
        m, cones = len(variables), [each.cone for each in constraints]
        height = total_length(cones)
        values[(rows == height) & (columns < m)] *= int(sense)
        data = sp.csr_array((doubles(values), (rows, columns)), shape=(height + 1, m + 1))
        last_row = data[[height]].toarray().ravel()
        names = [
            each.label or (each.text if len(each.text) <= _LONGEST_NAME else f"constraint {number}")
            for number, each in enumerate(constraints, start=1)
        ]
        owners = np.repeat(np.arange(-1, len(cones)), [m, *(cone.length for cone in cones)])
        units = sp.eye_array(m, len(owners), format="csr")
        is_domain = np.arange(len(names)) >= len(self._constraints)
        program = Program(
            data[:height, :m],
            data[:height, [m]].toarray().ravel(),
            last_row[:m],
            [Cone(ConeKind.FREE, m)],
            cones,
            plain_constraints(Names.of(names), is_domain, owners)._replace(
                is_flipped=np.array([each.is_flipped for each in constraints]),
                texts=[each.text for each in constraints],
            ),
            Variables(Names.of(variables), np.arange(m)),
            readout_of({each: ((), units[[i]]) for i, each in enumerate(variables)}, len(owners)),
            sense,
            float(last_row[m]),
            "dual",
            " ".join(self._text[slice(*objective.span)].split()) if objective else "0",
            literals=self._calculator.literals([rows, columns], values),
        )
        description = f"typed, {'minimised' if sense > 0 else 'maximised'}"
        origin = Origin(description, is_exact=self._calculator.is_exact)
        return Problem.converted(program, origin, name, drops_negligible=False)


def _domain(term: Logarithm, is_maximised: bool) -> _Constraint:
    """Return the constraint that a logarithm's argument is in its cone, which has the weight."""
    weight = term.factor if is_maximised else -term.factor
    if weight < 0:
        how = "added to what is maximised" if is_maximised else "subtracted from what is minimised"
        raise TypingError(f"the problem is convex only if a logarithm is {how}", term.span)
    cone = Cone(ConeKind.NONNEGATIVE, 1, abs(weight))
    if shape := term.argument[CONSTANT].shape:
        _check_symmetry(term.argument, term.span)
        cone = Cone(ConeKind.PSD, shape[0], abs(weight))
    name = term.text if len(term.text) <= _LONGEST_NAME else f"{term.text[: _LONGEST_NAME - 2]}…)"
    return _Constraint(f"the argument of {name}", term.text, cone, term.argument, False)


def _check_symmetry(matrices: Affine, span: Span) -> None:
    for name, matrix in matrices.items():
        try:
            upper_triangle(
                doubles(matrix), f"the coefficient of {name}" if name else "the constant"
            )
        except InputError as error:
            raise TypingError(str(error), span) from error


def _statements(text: str) -> Iterator[Span]:
    """Part the text at the ends of lines, at commas, at semicolons and at `subject to`."""
    start, openers = 0, []
    for found in _BOUNDARY.finditer(text + "\n"):
        if found["open"]:
            openers.append(found.span())
        elif found["close"]:
            del openers[-1:]
        elif not openers and not (found["goes_on"] and found.end() <= len(text)):
            stop = found.end() - 1 if found["goes_on"] else found.start()
            if text[start:stop].strip():
                yield _stripped(text, (start, stop))
            start = found.end()
    if openers:
        raise TypingError("this bracket is never closed", openers[-1])


def _stripped(text: str, span: Span) -> Span:
    part = text[slice(*span)]
    start = span[0] + len(part) - len(part.lstrip())
    return start, start + len(part.strip())


def _common_shape(sides: list[Affine], sense: str, span: Span) -> tuple[tuple[int, ...], bool]:
    """Return the shape of a constraint, and whether it is a matrix inequality."""
    small, large = sorted(sides, key=lambda side: side[CONSTANT].size)
    own, shape = (np.squeeze(side[CONSTANT]).shape for side in (small, large))
    if own not in ((), shape):
        sizes = " and ".join(shape_of(side[CONSTANT]) for side in sides)
        raise TypingError(f"the sizes of the two sides differ: {sizes}", span)
    if len(shape) < 2 or sense == "=":
        return shape, False
    if shape != (shape[0],) * 2:
        raise TypingError(
            f"a matrix inequality must be square, not {shape_of(large[CONSTANT])}", span
        )
    if own == () and any(part.astype(bool).any() for part in small.values()):
        raise TypingError(
            f"compare a matrix with 0 or with a matrix, such as 2*eye({shape[0]})", span
        )
    return shape, True


def _entries(parts: list[Affine], variables: list[str]) -> tuple[Indices, Indices, Rationals]:
    """Return the nonzeros of a table with a row for each entry of the parts.

    Its columns are the coefficients of the variables, and then the constants.
    """
    column_of = {name: column for column, name in enumerate([*variables, CONSTANT])}
    found = []
    start = 0
    for part in parts:
        for name, array in part.items():
            flat = array.ravel()
            used = np.flatnonzero(flat.astype(bool))
            found.append((start + used, np.full(len(used), column_of[name]), flat[used]))
        start += part[CONSTANT].size
    rows, columns, values = map(np.concatenate, zip(*found, strict=True))
    return rows, columns, values


def _alphabetical(name: str) -> str:
    """Return a key that puts x2 before x10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
