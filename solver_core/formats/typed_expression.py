"""A parser for one value of typed text, by recursive descent. Nothing is run as code.

As in MATLAB, spaces part the entries of a row: `1 -2` is two entries, `1 - 2` and `1-2` are one.
"""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array
from solver_core.errors import InputError
from solver_core.formats.source import NUMBER, quoted
from solver_core.formats.typed_arithmetic import Arithmetic, shape_of

Span = tuple[int, int]

_TOKEN = re.compile(
    r"(?P<space>\.\.\..*\n|\\\r?\n|[^\S\n]+|,\s*dtype\s*=\s*(?:np\.)?(?:float|int)\d*)"
    r"|(?P<dash>(?<=\t)[-+](?=[\t\r\n]))"  # a spreadsheet's empty cell
    r"|(?P<transpose>\.?'|\.T\b)|(?P<operator>\*\*|\.?[*/^]|[-+@])"
    rf"|(?P<number>{NUMBER.pattern})(?!\w|\.[\w.])|(?P<pi>(?:(?:np|numpy|math)\.)?pi\b)"
    r"|(?P<call>[A-Za-z_][\w.]{0,40}) ?\(|(?P<open>[\[({])|(?P<close>[\])}])"
    r"|(?P<row>[;\n])|(?P<comma>,)|(?P<other>[^\s,;\[\](){}]+)"
)
_PARTNERS = {"[": "]", "(": ")", "{": "}"}
_MOST_NESTING = 12


class TypingError(InputError):
    """An error with its place in the text."""

    def __init__(self, cause: str, span: Span = (0, 0)) -> None:
        super().__init__(cause)
        self.span = span


class _Token(NamedTuple):
    kind: str  # a group of the pattern, or "end"
    text: str
    span: Span
    follows_space: bool


class _Item(NamedTuple):
    value: Array
    span: Span
    follows_semicolon: bool


def evaluate(text: str, span: Span, arithmetic: Arithmetic) -> tuple[Array, Span]:
    """The value within the span, and where it stands without the space around it."""
    rows = _Parser(text, span, arithmetic).rows(None)
    items = [item for row in rows for item in row]
    if not items:
        return np.empty(0), span
    value = items[0].value if len(items) == 1 else _stacked(rows)
    return value, (items[0].span[0], items[-1].span[1])


class _Parser:
    def __init__(self, text: str, span: Span, arithmetic: Arithmetic) -> None:
        self._arithmetic = arithmetic
        self._tokens: list[_Token] = []
        follows_space = False
        for match in _TOKEN.finditer(text, *span):
            if match.lastgroup != "space":
                kind = match.lastgroup or "other"
                self._tokens.append(_Token(kind, match[0], match.span(), follows_space))
            follows_space = match.lastgroup == "space"
        self._tokens.append(_Token("end", "", (span[1], span[1]), True))
        self._place = 0
        self._openers: list[_Token] = []

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _take(self) -> _Token:
        self._place += 1
        return self._tokens[self._place - 1]

    def rows(self, opener: _Token | None) -> list[list[_Item]]:
        """Read rows up to the closing bracket, which is not taken, or up to the end of the text."""
        rows: list[list[_Item]] = [[]]
        follows_semicolon = False
        while (token := self._next).kind != "end" and not (opener and token.kind == "close"):
            if token.kind == "row":
                follows_semicolon |= self._take().text == ";"
                rows.append([])
            elif token.kind == "comma":
                self._take()
                if self._next.kind == "comma" and self._tokens[self._place + 1].kind == "number":
                    raise TypingError("a number is missing between these commas", token.span)
            else:
                value = self._sum()
                span = token.span[0], self._tokens[self._place - 1].span[1]
                rows[-1].append(_Item(value, span, follows_semicolon))
                self._refuse_juxtaposed()
        if opener and token.text != _PARTNERS[opener.text[-1]]:
            raise TypingError("this bracket is never closed", opener.span)
        return [row for row in rows if row]

    def _refuse_juxtaposed(self) -> None:
        token, last = self._next, self._tokens[self._place - 1]
        is_value = token.kind in ("number", "pi", "call", "open")
        if is_value and not token.follows_space and last.text + token.text != "][":
            raise TypingError("an operator or a space is missing before this", token.span)

    def _sum(self) -> Array:
        value = self._product()
        while self._next.kind == "operator" and not self._starts_an_entry(value):
            value = self._applied(value, self._product)
        return value

    def _starts_an_entry(self, before: Array) -> bool:
        """Whether the sign ahead is that of the next entry, and not a sum's."""
        if not self._next.follows_space or self._tokens[self._place + 1].follows_space:
            return False
        if self._openers:
            return self._openers[-1].text in ("[", "{")
        return before.ndim == 0

    def _product(self) -> Array:
        value = self._signed()
        while self._next.text in ("*", "/", ".*", "./", "@"):
            value = self._applied(value, self._signed)
        return value

    def _signed(self) -> Array:
        """A power binds more tightly than a sign."""
        sign, value = self._sign(), self._transposed()
        if self._next.text in ("^", ".^", "**"):
            value = self._applied(value, lambda: self._sign() * self._transposed())
            if self._next.text in ("^", ".^", "**"):
                raise TypingError("put brackets around one of the powers", self._next.span)
        return np.asarray(sign * value)

    def _sign(self) -> float:
        sign = 1.0
        while self._next.kind == "operator" and self._next.text in ("+", "-"):
            sign *= -1 if self._take().text == "-" else 1
        return sign

    def _applied(self, left: Array, operand: Callable[[], Array]) -> Array:
        operator = self._take()
        while self._next.text == "\n":
            self._take()
        right = np.asarray(operand())
        return _at(operator, lambda: self._arithmetic.apply(operator.text, left, right))

    def _transposed(self) -> Array:
        value = self._atom()
        while self._next.kind == "transpose":
            is_matlab = self._take().text != ".T"
            value = value[:, None] if is_matlab and value.ndim == 1 else value.T
        return value

    def _atom(self) -> Array:
        token = self._next
        if token.kind in ("end", "close", "row", "comma"):
            last = next((t for t in self._tokens[: self._place][::-1] if t.text != "\n"), token)
            if last.kind == "operator":
                raise TypingError(f"a number is missing after {last.text}", last.span)
            raise TypingError("this bracket is never opened", token.span)
        self._take()
        if token.kind in ("open", "call"):
            return self._bracketed(token)
        if token.kind == "pi":
            return np.asarray(math.pi)
        if token.kind != "number":
            raise TypingError(f"{quoted(token.text)} is not a number", token.span)
        if not math.isfinite(value := float(token.text.lower().replace("d", "e"))):
            raise TypingError(f"{quoted(token.text)} is not a finite number", token.span)
        return np.asarray(value)

    def _bracketed(self, opener: _Token) -> Array:
        if len(self._openers) == _MOST_NESTING:
            raise TypingError("there are too many brackets within brackets", opener.span)
        self._openers.append(opener)
        rows = self.rows(opener)
        self._openers.pop()
        self._take()
        items = [item for row in rows for item in row]
        if opener.kind == "call":
            name, arguments = opener.text[:-1].strip(), [item.value for item in items]
            return _at(opener, lambda: self._arithmetic.call(name, arguments))
        if len(items) == 1 and opener.text != "[":
            return items[0].value
        return _stacked(rows)


def _at(token: _Token, work: Callable[[], Array]) -> Array:
    try:
        return work()
    except InputError as error:
        raise TypingError(str(error), token.span) from error


def _stacked(rows: list[list[_Item]]) -> Array:
    """Stack rows of numbers, a list of equal arrays as in NumPy, or MATLAB's matrix of blocks."""
    items = [item for row in rows for item in row]
    is_number = [item.value.ndim == 0 for item in items]
    is_list_of_squares = len(rows) == len(items) and all(
        item.value.ndim == 2 and item.value.shape == items[0].value.shape[::-1] for item in items
    )
    if len(rows) == 1 and all(is_number):
        return np.array([item.value for item in items])
    if any(is_number) or (items and items[-1].follows_semicolon and not is_list_of_squares):
        return _joined([row[0]._replace(value=_joined(row, 1)) for row in rows], 0)
    for item in items:
        if item.value.shape != items[0].value.shape:
            cause = f"this is {shape_of(item.value)}, but the first is {shape_of(items[0].value)}"
            raise TypingError(cause, item.span)
    return np.array([item.value for item in items])


def _joined(items: list[_Item], axis: int) -> Array:
    """Join the items one below another for axis 0, and left to right for axis 1."""
    blocks = [np.atleast_2d(item.value) for item in items]
    for item, block in zip(items, blocks, strict=True):
        if block.ndim > 2:
            raise TypingError("a list of matrices cannot be part of a matrix", item.span)
        if (size := block.shape[1 - axis]) != (first := blocks[0].shape[1 - axis]):
            cause = f"this has {('length', 'height')[axis]} {size}, but the first has {first}"
            raise TypingError(cause, item.span)
    return np.concatenate(blocks, axis)
