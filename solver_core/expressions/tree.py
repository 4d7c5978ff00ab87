"""The syntax tree of a typed expression. It says what was written, and not what that means.

Each node's `span` is its place in the text. Only brackets make a tree deeper, and the parser limits
those, so an evaluator may recurse.
"""

from typing import NamedTuple

from solver_core.errors import InputError

Span = tuple[int, int]


class TypingError(InputError):
    """An error with its place in the text."""

    def __init__(self, cause: str, span: Span = (0, 0)) -> None:
        super().__init__(cause)
        self.span = span


class Token(NamedTuple):
    kind: str  # a group of the parser's pattern, or "end"
    text: str
    span: Span
    follows_space: bool


class Number(NamedTuple):
    """A finite number, or pi."""

    value: float
    span: Span
    text: str  # as it was written, or "pi"


class Name(NamedTuple):
    text: str
    span: Span


class Negated(NamedTuple):
    operand: "Node"
    span: Span


class Transposed(NamedTuple):
    operand: "Node"
    marks: list[Token]  # each is MATLAB's ' or NumPy's .T
    span: Span


class Chain(NamedTuple):
    """A sum, a product or one power. Its operators apply from left to right."""

    first: "Node"
    rest: list[tuple[Token, "Node"]]  # each operator with its right operand
    span: Span


class Entry(NamedTuple):
    node: "Node"
    follows_semicolon: bool  # some earlier row in the same brackets ended with one


Rows = list[list[Entry]]


class Bracket(NamedTuple):
    """Rows of entries within (), [] or {}."""

    opener: Token
    rows: Rows
    span: Span

    @property
    def grouped(self) -> "Node | None":
        """The one expression that these brackets only group, or None if they make a list."""
        nodes = [entry.node for row in self.rows for entry in row]
        return nodes[0] if len(nodes) == 1 and self.opener.text != "[" else None


class Call(NamedTuple):
    opener: Token  # the name with its opening bracket
    arguments: list["Node"]
    span: Span

    @property
    def name(self) -> str:
        return self.opener.text[:-1].strip()


Node = Number | Name | Negated | Transposed | Chain | Bracket | Call
