"""Typed expressions as syntax trees, which the editor and the formulas of a variant evaluate."""

from solver_core.expressions.parser import parse_expression, parse_rows
from solver_core.expressions.real_function import RealFunction, real_function, typeset
from solver_core.expressions.text import (
    NUMBER,
    escaped,
    exact_number,
    plain_text,
    printable,
    quoted,
)
from solver_core.expressions.tree import (
    Bracket,
    Call,
    Chain,
    Name,
    Negated,
    Node,
    Number,
    Rows,
    Span,
    Token,
    Transposed,
    TypingError,
)

__all__ = [
    "NUMBER",
    "Bracket",
    "Call",
    "Chain",
    "Name",
    "Negated",
    "Node",
    "Number",
    "RealFunction",
    "Rows",
    "Span",
    "Token",
    "Transposed",
    "TypingError",
    "escaped",
    "exact_number",
    "parse_expression",
    "parse_rows",
    "plain_text",
    "printable",
    "quoted",
    "real_function",
    "typeset",
]
