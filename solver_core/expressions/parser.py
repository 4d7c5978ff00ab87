"""A parser of typed expressions, by recursive descent. Nothing is run as code.

As in MATLAB, spaces part the entries of a row: `1 -2` is two entries, `1 - 2` and `1-2` are one.
"""

import math
import re
from collections.abc import Callable

from solver_core.expressions.text import NUMBER, quoted
from solver_core.expressions.tree import (
    Bracket,
    Call,
    Chain,
    Entry,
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

_TOKEN = re.compile(
    r"(?P<space>\.\.\..*\n|\\\r?\n|[^\S\n]+|,\s*dtype\s*=\s*(?:np\.)?(?:float|int)\d*)"
    r"|(?P<dash>(?<=\t)[-+](?=[\t\r\n]))"  # a spreadsheet's empty cell
    r"|(?P<transpose>\.?'|\.T\b)|(?P<operator>\*\*|\.?[*/^]|[-+@])"
    rf"|(?P<number>{NUMBER.pattern})(?!\w|\.[\w.])|(?P<pi>(?:(?:np|numpy|math)\.)?pi\b)"
    r"|(?P<call>[A-Za-z_][\w.]{0,40}) ?\(|(?P<name>[^\W\d]\w*(?:\.(?!T\b)\w+)*)"
    r"|(?P<open>[\[({])|(?P<close>[\])}])"
    r"|(?P<row>[;\n])|(?P<comma>,)|(?P<other>[^\s,;\[\](){}]+)"
)
# A number with a name right after it, as in 2x. An e or d that begins an exponent is not a name.
_FACTOR = re.compile(rf"(?>{NUMBER.pattern})(?=[^\W\d_])")
_PARTNERS = {"[": "]", "(": ")", "{": "}"}
_POWERS = ("^", ".^", "**")
_MOST_NESTING = 12


def parse_rows(text: str, span: Span, is_number: Callable[[Node], bool]) -> Rows:
    """Parse rows of entries that need no brackets around them, as a spreadsheet gives them.

    There only a number ends at a space and a sign: `1 -2` is two entries, and `eye(2) -ones(2)` is
    one. So the parser asks `is_number` about what stands before such a sign.
    """
    return _Parser(text, span, is_number).rows(None)


def parse_expression(text: str, span: Span | None = None, allows_factors: bool = False) -> Node:
    """Parse the one expression that the span holds. By default that is the whole text.

    With `allows_factors`, 2x stands for 2*x.
    """
    span = span or (0, len(text))
    rows = _Parser(text, span, lambda node: False, allows_factors).rows(None)
    nodes = [entry.node for row in rows for entry in row]
    if not nodes:
        raise TypingError("an expression is missing", span)
    if len(nodes) > 1:
        raise TypingError("an operator is missing before this", nodes[1].span)
    return nodes[0]


class _Parser:
    def __init__(
        self, text: str, span: Span, is_number: Callable[[Node], bool], allows_factors: bool = False
    ) -> None:
        self._is_number = is_number
        self._tokens: list[Token] = []
        follows_space, (place, stop) = False, span
        while match := _TOKEN.search(text, place, stop):
            kind = match.lastgroup or "other"
            if allows_factors and kind == "other" and (factor := _FACTOR.match(text, place, stop)):
                if self._tokens and self._tokens[-1].text in ("/", "./", *_POWERS):
                    raise TypingError("write * or brackets here, to be clear", match.span())
                self._tokens.append(Token("number", factor[0], factor.span(), follows_space))
                self._tokens.append(Token("operator", "*", factor.span(), False))
                match = factor
            elif kind != "space":
                self._tokens.append(Token(kind, match[0], match.span(), follows_space))
            follows_space, place = kind == "space", match.end()
        self._tokens.append(Token("end", "", (span[1], span[1]), True))
        self._place = 0
        self._openers: list[Token] = []

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    def _take(self) -> Token:
        self._place += 1
        return self._tokens[self._place - 1]

    def _span_from(self, first: Token) -> Span:
        return first.span[0], self._tokens[self._place - 1].span[1]

    def rows(self, opener: Token | None) -> Rows:
        """Read rows up to the closing bracket, which is not taken, or up to the end of the text."""
        rows: Rows = [[]]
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
                rows[-1].append(Entry(self._sum(), follows_semicolon))
                self._refuse_juxtaposed()
        if opener and token.text != _PARTNERS[opener.text[-1]]:
            raise TypingError("this bracket is never closed", opener.span)
        return [row for row in rows if row]

    def _refuse_juxtaposed(self) -> None:
        token, last = self._next, self._tokens[self._place - 1]
        is_value = token.kind in ("number", "pi", "name", "call", "open")
        if is_value and not token.follows_space and last.text + token.text != "][":
            raise TypingError("an operator or a space is missing before this", token.span)

    def _sum(self) -> Node:
        start, first = self._next, self._product()
        rest: list[tuple[Token, Node]] = []
        may_end = not self._openers or self._openers[-1].text in ("[", "{")
        while self._next.kind == "operator":
            if may_end and self._is_at_a_leading_sign():
                if self._openers or self._is_number(self._chain(start, first, rest)):
                    break
                may_end = False  # a sum with a matrix stays one
            rest.append((self._operator(), self._product()))
        return self._chain(start, first, rest)

    def _is_at_a_leading_sign(self) -> bool:
        """Whether a space stands before the next token, and none after it."""
        return self._next.follows_space and not self._tokens[self._place + 1].follows_space

    def _product(self) -> Node:
        start, first, rest = self._next, self._signed(self._power), []
        while self._next.text in ("*", "/", ".*", "./", "@"):
            rest.append((self._operator(), self._signed(self._power)))
        return self._chain(start, first, rest)

    def _signed(self, operand: Callable[[], Node]) -> Node:
        start, is_negated = self._next, False
        while self._next.kind == "operator" and self._next.text in ("+", "-"):
            is_negated ^= self._take().text == "-"
        node = operand()
        span = self._span_from(start)
        if is_negated:
            return Negated(node, span)
        return node if node.span == span else node._replace(span=span)

    def _power(self) -> Node:
        """A power binds more tightly than a sign before it."""
        start, base, rest = self._next, self._transposed(), []
        if self._next.text in _POWERS:
            rest.append((self._operator(), self._signed(self._transposed)))
        if self._next.text in _POWERS:
            raise TypingError("put brackets around one of the powers", self._next.span)
        return self._chain(start, base, rest)

    def _operator(self) -> Token:
        """Take an operator, whose right operand may stand on a later line."""
        operator = self._take()
        while self._next.text == "\n":
            self._take()
        return operator

    def _chain(self, start: Token, first: Node, rest: list[tuple[Token, Node]]) -> Node:
        return Chain(first, rest, self._span_from(start)) if rest else first

    def _transposed(self) -> Node:
        start, node, marks = self._next, self._atom(), []
        while self._next.kind == "transpose":
            marks.append(self._take())
        return Transposed(node, marks, self._span_from(start)) if marks else node

    def _atom(self) -> Node:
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
            return Number(math.pi, token.span, "pi")
        if token.kind == "name":
            return Name(token.text, token.span)
        if token.kind != "number":
            raise TypingError(f"{quoted(token.text)} is not a number", token.span)
        if not math.isfinite(value := float(token.text.lower().replace("d", "e"))):
            raise TypingError(f"{quoted(token.text)} is not a finite number", token.span)
        return Number(value, token.span, token.text)

    def _bracketed(self, opener: Token) -> Node:
        if len(self._openers) == _MOST_NESTING:
            raise TypingError("there are too many brackets within brackets", opener.span)
        self._openers.append(opener)
        rows = self.rows(opener)
        self._openers.pop()
        self._take()
        span = self._span_from(opener)
        if opener.kind == "call":
            return Call(opener, [entry.node for row in rows for entry in row], span)
        return Bracket(opener, rows, span)
