"""A small problem typed or pasted as text: `C = …`, `A1 = …`, `A2 = …` and `b = …`.

A matrix may be written as in MATLAB or NumPy, or as plain rows from a spreadsheet.
"""

import math
import re
from typing import Any

import numpy as np

from solver_core.algebra import Array
from solver_core.errors import InputError
from solver_core.formats.source import NUMBER, plain_text, quoted
from solver_core.problem import Problem, upper_triangle

_LABEL = re.compile(
    r"(?mi)(?:^|(?<=;))[ \t]*(?P<name>[cb]|a(?:_?\d{1,4}|\{\d{1,4}\}|\(:, ?:, ?\d{1,4}\))?)"
    r"[ \t]*(?:[=:]|$)"
)
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER.pattern}(?:/{NUMBER.pattern})?)(?![\w.+-])|(?P<call>[A-Za-z_.]+)\("
    r"|(?P<open>[\[({])|(?P<close>[\])}]'?)|(?P<row>[;\n])|(?P<skip>[,\s]|\.\.\..*\n)"
    r"|(?P<other>[^\s,;\[\](){}]+)"
)
_DECIMAL_COMMA = re.compile(r"(?m)^[^\[\n]*?(?:\t[^\t\n\[]*?(\d,\d)|(\d,\d)[^\[\n]*\t)")
_MOST_NESTING, _LARGEST_EYE = 8, 200


class TypingError(InputError):
    """An error with its place in the text."""

    def __init__(self, cause: str, span: tuple[int, int] = (0, 0)) -> None:
        super().__init__(cause)
        self.span = span


def parse_problem(text: str, name: str = "typed problem") -> Problem:
    text = re.sub(r"[#%].*|(?m:^(?:import|from) .*)", lambda m: " " * len(m[0]), plain_text(text))
    if comma := _DECIMAL_COMMA.search(text):
        raise TypingError(
            "write decimals with a point, not a comma", comma.span(comma.lastindex or 0)
        )
    labels = list(_LABEL.finditer(text))
    if stray := re.search(r"\S+", text[: labels[0].start() if labels else len(text)]):
        raise TypingError("start with a name: C =, A1 = or b =", stray.span())

    values: dict[str, tuple[Array, tuple[int, int]]] = {}
    for label, following in zip(labels, [*labels[1:], None], strict=False):
        span = label.span("name")
        key = label["name"][0].upper().replace("B", "b") + re.sub(r"\D", "", label["name"])
        value = _value(text, label.end(), following.start() if following else len(text), key, span)
        named = {key: value}
        if key == "A":
            named = {
                f"A{i + 1}": part for i, part in enumerate(value if value.ndim == 3 else [value])
            }
        for key, part in named.items():
            if key in values:
                raise TypingError(f"{key} is given twice", span)
            values[key] = (part, span)
    return _assemble(values, name)


def _assemble(values: dict[str, tuple[Array, tuple[int, int]]], name: str) -> Problem:
    names = ["C", *(f"A{i + 1}" for i in range(sum(key[0] == "A" for key in values)))]
    for key in (*names, "b"):
        if key not in values:
            raise TypingError(f"{key} is missing" + (": count from A1" if key[0] == "A" else ""))
    for key in names:
        matrix, span = values[key]
        size, shape = len(values["C"][0]), " × ".join(map(str, matrix.shape))
        if matrix.shape not in ((size, size), (size,)):
            wanted = "square" if key == "C" else f"{size} × {size}, like C"
            raise TypingError(f"{key} is {shape}, but must be {wanted}", span)
        try:
            upper_triangle(matrix, key)
        except InputError as error:
            raise TypingError(str(error), span) from error
    C, *A = (values[key][0] for key in names)
    b, span = values["b"]
    if b.size != len(A) or b.size != max(b.shape):
        raise TypingError(f"b must be a vector of {len(A)}, one number for each A", span)
    try:
        return Problem.from_arrays(C, A, b, name=name)
    except InputError as error:
        raise TypingError(str(error)) from error


def _value(text: str, start: int, stop: int, key: str, span: tuple[int, int]) -> Array:
    value = _group(iter(_TOKEN.finditer(text, start, stop)), None, 0)
    if value.size == 0:
        raise TypingError(f"{key} has no numbers", span)
    return np.atleast_1d(value)


def _group(tokens: Any, opener: re.Match[str] | None, depth: int) -> Array:
    """What stands between a bracket and its partner: rows of numbers, or a list of groups."""
    rows: list[list[tuple[Any, re.Match[str]]]] = [[]]
    for token in tokens:
        kind = token.lastgroup
        if kind == "close" and opener is not None:
            return _stack(rows, is_bracket=opener[0] == "[")
        if kind == "number":
            rows[-1].append((_number(token), token))
        elif kind in ("open", "call") and depth < _MOST_NESTING:
            inner = _group(tokens, token, depth + 1)
            rows[-1].append((_call(token, inner) if kind == "call" else inner, token))
        elif kind == "row":
            rows.append([])
        elif kind != "skip":
            raise TypingError(f"{quoted(token[0])} is not a number", token.span())
    if opener is not None:
        raise TypingError("this bracket is never closed", opener.span())
    return _stack(rows, is_bracket=False)


def _stack(rows: list[list[tuple[Any, re.Match[str]]]], is_bracket: bool) -> Array:
    rows = [row for row in rows if row]
    items = [item for row in rows for item in row]
    if len(items) == 1 and not is_bracket:
        return np.asarray(items[0][0])
    if len(rows) > 1 and all(isinstance(value, float) for value, _ in items):
        items = [([value for value, _ in row], row[0][1]) for row in rows]
    for value, token in items:
        if np.shape(value) != np.shape(items[0][0]):
            cause = f"this has length {np.size(value)}, but the first has {np.size(items[0][0])}"
            raise TypingError(cause, token.span())
    return np.array([value for value, _ in items], dtype=float)


def _number(token: re.Match[str]) -> float:
    value, *divisor = map(float, token[0].lower().replace("d", "e").split("/"))
    if divisor:
        value = value / divisor[0] if divisor[0] else math.nan
    if not math.isfinite(value):
        raise TypingError(f"{quoted(token[0])} is not a finite number", token.span())
    return value


def _call(token: re.Match[str], argument: Array) -> Array:
    function = token["call"].rpartition(".")[2]
    if function in ("array", "asarray", "matrix"):
        return argument
    if function == "diag" and argument.ndim == 1:
        return np.diag(argument)
    if function == "eye" and argument.ndim == 0 and float(argument) in range(1, _LARGEST_EYE + 1):
        return np.eye(int(argument))
    cause = f"{function}(…) is not understood; array(…), diag(vector) and eye(n) are"
    raise TypingError(cause, token.span())
