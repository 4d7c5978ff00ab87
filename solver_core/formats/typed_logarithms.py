"""The terms log(…) and logdet(…) of a typed objective."""

from typing import NamedTuple

import numpy as np

from solver_core.expressions import Bracket, Call, Chain, Name, Negated, Node, Span, TypingError
from solver_core.formats.typed_affine import CONSTANT, LOGARITHMS, Affine, AffineReader
from solver_core.formats.typed_arithmetic import shape_of
from solver_core.formats.typed_numbers import array_of, doubles, rational


class Logarithm(NamedTuple):
    text: str
    span: Span
    argument: Affine  # a number or a square matrix
    factor: float


def split_objective(node: Node, text: str, reader: AffineReader) -> tuple[Affine, list[Logarithm]]:
    """Return the affine part and the logarithms. Each of those is read as if it were a variable."""
    calls: dict[str, Call] = {}

    def with_names(node: Node) -> Node:
        match node:
            case Call() if node.name in LOGARITHMS:
                calls[name := " ".join(text[slice(*node.span)].split())] = node
                reader.define(name, {CONSTANT: array_of(0), name: array_of(rational(1))})
                return Name(name, node.span)
            case Negated():
                return node._replace(operand=with_names(node.operand))
            case Chain():
                first = with_names(node.first)
                return Chain(first, [(sign, with_names(x)) for sign, x in node.rest], node.span)
            case Bracket() if node.grouped is not None:
                return with_names(node.grouped)
        return node

    value = reader.value(with_names(node))
    if value[CONSTANT].size != 1:
        raise TypingError(f"the objective is {shape_of(value[CONSTANT])}, not a number", node.span)
    logarithms = [
        Logarithm(name, call.span, _argument(call, reader), doubles(value.pop(name)).item())
        for name, call in calls.items()
    ]
    return value, logarithms


def _argument(call: Call, reader: AffineReader) -> Affine:
    if len(call.arguments) != 1:
        raise TypingError(f"{call.name}(…) takes one argument", call.span)
    argument = reader.value(call.arguments[0])
    constant = argument[CONSTANT]
    if len(argument) == 1:
        raise TypingError(f"{call.name}(…) needs a variable in its argument", call.span)
    if constant.size == 1:
        return {name: np.reshape(part, ()) for name, part in argument.items()}
    if call.name == "log":
        cause = f"log(…) takes a number, not {shape_of(constant)}; for a matrix, write logdet(…)"
        raise TypingError(cause, call.span)
    if constant.shape != (len(constant),) * 2:
        cause = f"{call.name}(…) takes a square matrix, not {shape_of(constant)}"
        raise TypingError(cause, call.span)
    return argument
