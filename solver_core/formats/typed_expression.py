"""The value of one definition in a typed problem: a number, a matrix or a list of matrices."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.expressions import (
    Bracket,
    Call,
    Chain,
    Name,
    Negated,
    Node,
    Number,
    Rows,
    Span,
    Transposed,
    TypingError,
    parse_rows,
    quoted,
)
from solver_core.formats.typed_arithmetic import Arithmetic, shape_of
from solver_core.formats.typed_numbers import Rationals, array_of


class _Item(NamedTuple):
    value: Rationals
    span: Span
    follows_semicolon: bool


def evaluate(text: str, span: Span, arithmetic: Arithmetic) -> tuple[Rationals, Span]:
    """Return the value within the span, and where it stands without the space around it."""
    spare = copy(arithmetic)  # so that the parser's questions do not count towards the size limit
    spare.calculator = copy(arithmetic.calculator)
    parsed = parse_rows(text, span, lambda node: value_of(node, spare).ndim == 0)
    rows = _items(parsed, arithmetic)
    items = [item for row in rows for item in row]
    if not items:
        return np.empty(0, object), span
    value = items[0].value if len(items) == 1 else _stacked(rows)
    return value, (items[0].span[0], items[-1].span[1])


def value_of(node: Node, arithmetic: Arithmetic) -> Rationals:
    match node:
        case Number():
            return array_of(_at(node.span, partial(arithmetic.calculator.number, node.text)))
        case Name() if node.text in arithmetic.names:
            return _at(node.span, partial(arithmetic.named, node.text))
        case Name():
            raise TypingError(f"{quoted(node.text)} is not a number", node.span)
        case Negated():
            value = value_of(node.operand, arithmetic)
            return _at(node.span, partial(arithmetic.calculator.entrywise, "-", array_of(0), value))
        case Transposed():
            value = value_of(node.operand, arithmetic)
            for mark in node.marks:
                value = value[:, None] if mark.text != ".T" and value.ndim == 1 else value.T
            return value
        case Chain():
            value = value_of(node.first, arithmetic)
            for operator, operand in node.rest:
                right = value_of(operand, arithmetic)
                value = _at(operator.span, partial(arithmetic.apply, operator.text, value, right))
            return value
        case Call():
            arguments = [value_of(argument, arithmetic) for argument in node.arguments]
            return _at(node.opener.span, partial(arithmetic.call, node.name, arguments))
        case Bracket():
            if node.grouped is not None:
                return value_of(node.grouped, arithmetic)
            return _stacked(_items(node.rows, arithmetic))


def _items(rows: Rows, arithmetic: Arithmetic) -> list[list[_Item]]:
    return [
        [_Item(value_of(node, arithmetic), node.span, follows) for node, follows in row]
        for row in rows
    ]


def _at(span: Span, work: Callable[[], Rationals]) -> Rationals:
    try:
        return work()
    except InputError as error:
        raise TypingError(str(error), span) from error


def _stacked(rows: list[list[_Item]]) -> Rationals:
    """Stack rows of numbers, a list of equal arrays as in NumPy, or MATLAB's matrix of blocks."""
    items = [item for row in rows for item in row]
    is_number = [item.value.ndim == 0 for item in items]
    is_list_of_squares = len(rows) == len(items) and all(
        item.value.ndim == 2 and item.value.shape == items[0].value.shape[::-1] for item in items
    )
    if len(rows) == 1 and all(is_number):
        return array_of([item.value.item() for item in items])
    if any(is_number) or (items and items[-1].follows_semicolon and not is_list_of_squares):
        return _joined([row[0]._replace(value=_joined(row, 1)) for row in rows], 0)
    for item in items:
        if item.value.shape != items[0].value.shape:
            cause = f"this is {shape_of(item.value)}, but the first is {shape_of(items[0].value)}"
            raise TypingError(cause, item.span)
    return array_of([item.value for item in items])


def _joined(items: list[_Item], axis: int) -> Rationals:
    """Join the items one below another for axis 0, and left to right for axis 1."""
    blocks = [np.atleast_2d(item.value) for item in items]
    for item, block in zip(items, blocks, strict=True):
        if block.ndim > 2:
            raise TypingError("a list of matrices cannot be part of a matrix", item.span)
        if (size := block.shape[1 - axis]) != (first := blocks[0].shape[1 - axis]):
            cause = f"this has {('length', 'height')[axis]} {size}, but the first has {first}"
            raise TypingError(cause, item.span)
    return np.concatenate(blocks, axis)
