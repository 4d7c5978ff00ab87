"""A small problem typed or pasted as text: `C = …`, `A1 = …`, `A2 = …` and `b = …`.

A matrix may be written as in MATLAB or NumPy, or as plain rows from a spreadsheet. A text
with an objective or an inequality is read by `typed_model` instead. Either way the user's problem
is (D), whose set is the one that is drawn.
"""

import re
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.expressions import Span, TypingError, exact_number, plain_text, quoted
from solver_core.formats.typed_arithmetic import Arithmetic, shape_of
from solver_core.formats.typed_expression import evaluate
from solver_core.formats.typed_model import TypedModel, is_model
from solver_core.formats.typed_numbers import Calculator, Rationals, array_of, doubles, rational
from solver_core.linalg import Array, Indices
from solver_core.problem import DUAL_ORIGIN, Entries, Problem, entries_of_arrays, upper_triangle
from solver_core.problem.conic import Literals

_LABEL = re.compile(
    r"(?mi)(?:^|(?<=;))[ \t]*(?P<name>[cb]|a(?:_?\d{1,4}|\{\d{1,4}\}|\(:, ?:, ?\d{1,4}\))?)"
    r"[ \t]*(?:[=:]|[, \t]*$)"
)
_IGNORED = re.compile(r"(?m)[#%].*|^(?:import |from |```).*")
_INVISIBLE = re.compile("[\ufeff\u200b]")
_QUOTED_CELL = re.compile(r'"([\w.+-]*)"')
_BRACKETED_CELL = re.compile(r"(?m)(?:^|[\t,])(\([\d.]+\))(?=[\t,]|$)")  # a spreadsheet's negative
_DECIMAL_COMMA = re.compile(r"(?m)^[^\[\n]*?(?:\t[^\t\n\[]*?(\d,\d)|(\d,\d)[^\[\n]*\t)")


class _Definition(NamedTuple):
    exact: Rationals
    value: Array  # the nearest doubles
    name_span: Span
    value_span: Span
    block_sizes: list[int]  # empty unless it is written with blkdiag


def parse_problem(text: str, name: str = "typed problem") -> Problem:
    try:
        if is_model(blanked := _without_comments(text)):
            problem = TypedModel(blanked).problem(name)
        else:
            problem = _standard_form(text, name)
    except TypingError:
        raise
    except InputError as error:
        raise TypingError(str(error)) from error
    problem.origin = replace(problem.origin, typed_text=text)
    return problem


def _standard_form(text: str, name: str) -> Problem:
    calculator = Calculator()
    definitions = _definitions(text, calculator)
    sizes, _, b = entries_of_arrays(*_arrays(definitions))
    keys = ["C", *(f"A{i + 1}" for i in range(len(b)))]
    parts = [_upper_entries(definitions[key].exact, calculator) for key in keys]
    matrices = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    literals = [
        calculator.literals([matrices, rows, columns], values),
        calculator.literals([np.arange(len(b)) + 1, -1, -1], definitions["b"].exact.ravel()),
    ]
    origin = replace(DUAL_ORIGIN, literals=Literals.join(literals), is_exact=calculator.is_exact)
    entries = Entries(matrices, rows, columns, doubles(values))
    return Problem(sizes, entries, b, name=name, origin=origin, drops_negligible=True)


def _upper_entries(matrix: Rationals, calculator: Calculator) -> tuple[Indices, Indices, Rationals]:
    """Return the upper entries of a matrix's symmetric part. A vector is a diagonal."""
    is_nonzero = matrix.astype(bool)
    if matrix.ndim == 1:
        index = np.flatnonzero(is_nonzero)
        return index, index, matrix[index]
    rows, columns = np.triu(is_nonzero | is_nonzero.T).nonzero()
    upper, lower = matrix[rows, columns], matrix[columns, rows]
    if (differs := upper != lower).any():
        total = calculator.entrywise("+", upper[differs], lower[differs])
        upper[differs] = calculator.entrywise("/", total, array_of(rational(2)))
    return rows, columns, upper


def _arrays(definitions: dict[str, _Definition]) -> tuple[Any, Any, Array]:
    C, *A = _matrices(definitions)
    b, span = definitions["b"].value, definitions["b"].name_span
    if b.size != len(A) or b.size != max(b.shape):
        hint = f"; ones({len(A)}, 1) is one" if b.shape == (len(A),) * 2 else ""
        raise TypingError(f"b must be a vector of {len(A)}, one number for each A{hint}", span)
    sizes = next((each.block_sizes for each in definitions.values() if each.block_sizes), [])
    C, *A = _in_blocks([C, *A], sizes)
    return C, A, b.ravel()


def objective_edit(text: str, b: Array) -> tuple[Span, str]:
    """Return a span of the text, and what to write there so that its problem has this b."""
    if not is_model(blanked := _without_comments(text)):
        return _definitions(text, Calculator())[
            "b"
        ].value_span, f"[{' '.join(map(exact_number, b))}]"
    model = TypedModel(blanked)
    owners = model.problem("").origin.variables_in_y()
    if len(owners) != len(b):
        raise InputError("this objective cannot be written in the problem's variables")
    sign = 1 if model.objective is None or model.objective.is_maximised else -1
    terms = " + ".join(
        f"{exact_number(sign * b[j] / factor)}*{name}" for j, (name, factor) in owners.items()
    ).replace("+ -", "- ")
    return (model.objective.span, terms) if model.objective else ((0, 0), f"maximize {terms}\n")


def _without_comments(text: str) -> str:
    """Blank the comments and do not remove them, so that places in the text stay the same."""
    return _IGNORED.sub(lambda m: " " * len(m[0]), plain_text(_INVISIBLE.sub(" ", text)))


def _definitions(text: str, calculator: Calculator) -> dict[str, _Definition]:
    arithmetic = Arithmetic(calculator, imports_numpy="from numpy import" in text)
    text = _QUOTED_CELL.sub(r" \1 ", _without_comments(text))
    if cell := _BRACKETED_CELL.search(text):
        raise TypingError("write this with a minus sign, or without brackets", cell.span(1))
    if comma := _DECIMAL_COMMA.search(text):
        raise TypingError(
            "write decimals with a point, not a comma", comma.span(comma.lastindex or 0)
        )
    labels = list(_LABEL.finditer(text))
    if stray := re.search(r"\S+", text[: labels[0].start() if labels else len(text)]):
        cause = f"start with maximize, minimize, C =, A1 = or b =, not {quoted(stray[0])}"
        raise TypingError(cause, stray.span())

    if not labels:
        raise TypingError("write an objective and constraints, or else C, A1, A2, … and b")

    definitions: dict[str, _Definition] = {}
    for label, following in zip(labels, [*labels[1:], None], strict=False):
        span, arithmetic.block_sizes = label.span("name"), []
        key = label["name"][0].upper().replace("B", "b") + re.sub(r"\D", "", label["name"])
        stop = following.start() if following else len(text)
        value, value_span = evaluate(text, (label.end(), stop), arithmetic)
        if value.size == 0:
            raise TypingError(f"{key} has no numbers", span)
        named = {key: np.atleast_1d(value)}
        if key == "A":
            matrices = value if value.ndim == 3 else [named[key]]
            named = {f"A{i + 1}": matrix for i, matrix in enumerate(matrices)}
        for key, value in named.items():
            if key in definitions:
                raise TypingError(f"{key} is given twice", span)
            definitions[key] = _Definition(
                value, doubles(value), span, value_span, arithmetic.block_sizes
            )
    return definitions


def _matrices(definitions: dict[str, _Definition]) -> list[Array]:
    """Return C, A1, A2, …, checked to be symmetric and of one size. A vector is a diagonal."""
    names = ["C", *(f"A{i + 1}" for i in range(sum(key[0] == "A" for key in definitions)))]
    for key in (*names, "b"):
        if key not in definitions:
            raise TypingError(f"{key} is missing" + (": count from A1" if key[0] == "A" else ""))
    size = len(definitions["C"].value)
    for key in names:
        matrix, span = definitions[key].value, definitions[key].name_span
        if matrix.shape not in ((size, size), (size,)):
            wanted = "square" if key == "C" else f"{size} × {size}, like C"
            hint = "; a semicolon ends a row" if matrix.shape[1:] == (1,) else ""
            raise TypingError(f"{key} is {shape_of(matrix)}, but must be {wanted}{hint}", span)
        try:
            upper_triangle(matrix, key)
        except InputError as error:
            raise TypingError(str(error), span) from error
    return [definitions[key].value for key in names]


def _in_blocks(matrices: list[Array], sizes: list[int]) -> list[Any]:
    """Cut each matrix into blocks of these sizes, provided that all are zero outside them."""
    if sum(sizes) != len(matrices[0]) or any(matrix.ndim == 1 for matrix in matrices):
        return matrices
    whole, blocks = np.array(matrices), []
    for size, stop in zip(sizes, accumulate(sizes), strict=True):
        block = whole[:, stop - size : stop, stop - size : stop]
        diagonal = np.einsum("kii->ki", block)
        blocks.append(diagonal if np.count_nonzero(diagonal) == np.count_nonzero(block) else block)
    is_all = sum(map(np.count_nonzero, blocks)) == np.count_nonzero(whole)
    return list(map(list, zip(*blocks, strict=True))) if is_all else matrices
