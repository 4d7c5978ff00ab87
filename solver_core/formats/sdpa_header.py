"""The header of an SDPA file: m, the number of blocks, their sizes, and the cost vector c."""

import re
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.expressions import NUMBER, quoted
from solver_core.formats.long_numbers import long_tokens
from solver_core.formats.sdpa_body import SEPARATORS, lines_without_remarks
from solver_core.formats.source import SourceFile, at_line, to_integer, to_number
from solver_core.linalg import Array
from solver_core.problem import limits

_LEADING_NUMBER = re.compile(rf"\s*({NUMBER.pattern})")
# These continue a number, and start no label: 1.0-1.0, 3/2, 1/pi, 10^3, 1e+, 2i, 0x1F.
_REST_OF_NUMBER = re.compile(
    r"[-+._':;\\×·]+\d|\s*[/^×·]\s*[-+]?\d|[/^×·√]\s*[^\s/]|[⁰¹²³⁴-⁻¼-¾π]|%\s*(?:\d|$)"
    r"|x[0-9A-Fa-f]+\b|[eEdDqQ](?:[-+\d]|\b)|(?:[ijI]|im|pi|Pi|sqrt)\b"
)


class HeaderLine(NamedTuple):
    number: int
    tokens: list[str]
    label: str
    has_braces: bool


class SdpaHeader:
    """A header that ends at `line`. `doubtful` holds the lines of c that could also be entries."""

    def __init__(self, source: SourceFile) -> None:
        self._source, self._lines = source, lines_without_remarks(source)
        self.line, self.has_surplus = 1, False
        self.doubtful: list[HeaderLine] = []
        self.m, first = self._count("the number of variables", least=0)
        block_count, second = self._count("the number of blocks", least=1)
        if all(len(line.tokens) > 1 and not line.label for line in (first, second)):
            raise at_line(
                first.number,
                "an SDPA file starts with one number on each of two lines. "
                "A graph starts with its numbers of vertices and edges, and needs --graph",
            )
        self.sizes = self._block_sizes(block_count)
        try:
            limits.check_size(self.m, self.sizes)
        except InputError as error:
            raise at_line(self.line, str(error)) from error
        self.cost_lines = self._list(self.m, "values of the cost vector c")
        self.c = self._costs()
        tokens = [token for line in self.cost_lines for token in line.tokens]
        numbers = [line.number for line in self.cost_lines for _ in line.tokens]
        self.long_costs = long_tokens(tokens[: self.m], self.c, numbers)

    def _next(self, what: str) -> HeaderLine:
        """Read the numbers that the next line starts with. Whatever follows them is a label."""
        for self.line, raw in self._lines:  # noqa: B020
            if not (text := raw.translate(SEPARATORS).strip()):
                continue
            tokens, end = [], 0
            while (end == 0 or text[end : end + 1].isspace()) and (
                match := _LEADING_NUMBER.match(text, end)
            ):
                tokens.append(match.group(1))
                end = match.end()
            if not tokens:
                cause = f'expected {what}, found {quoted(raw)}. A comment starts with * or "'
                raise at_line(self.line, cause)
            if _REST_OF_NUMBER.match(text, end):
                raise at_line(
                    self.line,
                    f"{quoted(tokens[-1] + text[end:])} is not a number. "
                    "Write each as a decimal, such as -1.5e3, with spaces between them",
                )
            return HeaderLine(self.line, tokens, text[end:].strip(), "{" in raw or "}" in raw)
        raise at_line(self.line, f"the file ends before {what}")

    def _warn_of_surplus(self, line: HeaderLine, what: str, found: int, used: int) -> None:
        if found > used:
            self.has_surplus = True
            first = f"first {used} are" if used > 1 else "first is"
            self._source.warnings.append(
                f"Line {line.number}: {what} has {found} values, of which the {first} used."
            )

    def _count(self, what: str, least: int) -> tuple[int, HeaderLine]:
        line = self._next(f"{what} of an SDPA file")
        if (value := to_integer(line.tokens[0], line.number, what)) < least:
            raise at_line(line.number, f"{what} must be at least {least}, not {value}")
        if not line.label:
            self._warn_of_surplus(line, what, len(line.tokens), 1)
        return value, line

    def _list(self, count: int, what: str) -> list[HeaderLine]:
        """Read the lines over which `count` numbers wrap."""
        lines: list[HeaderLine] = []
        found = 0
        while found < count:
            lines.append(line := self._next(f"all {count} {what}"))
            found += len(line.tokens)
            if found < count and line.label and not line.label.startswith("="):
                cause = f"{quoted(line.label)} is not a number, and follows only {found} of the"
                raise at_line(line.number, f"{cause} {count} {what}")
        return lines

    def _block_sizes(self, count: int) -> list[int]:
        lines = self._list(count, "block sizes")
        tokens = [(token, line.number) for line in lines for token in line.tokens]
        if len(tokens) > count and len(lines) > 1:
            found = len(tokens) - len(lines[-1].tokens)
            cause = (
                f"this line does not complete the block sizes: {found} of {count} come before it"
            )
            raise at_line(self.line, cause)
        sizes = [to_integer(*token, "a block size") for token in tokens[:count]]
        if 0 in sizes:
            zero = sizes.index(0)
            raise at_line(tokens[zero][1], f"block {zero + 1} of {count} has size 0")
        self._warn_of_surplus(lines[-1], "the list of block sizes", len(tokens), count)
        return sizes

    def _costs(self) -> Array:
        values: list[float] = []
        for line in self.cost_lines:
            found, tokens = len(values), line.tokens
            values += [to_number(token, line.number) for token in tokens]
            is_like_entry = len(tokens) == 5 and "".join(tokens[:4]).isdigit() and tokens[1] != "0"
            if len(values) > self.m and is_like_entry and (found or tokens[0] == "0"):
                raise self.too_few_costs(line)
            if self._is_valid_entry(line):
                self.doubtful.append(line)
        if self.cost_lines:
            self._warn_of_surplus(self.cost_lines[-1], "c", len(values), self.m)
        return np.array(values[: self.m])

    def _is_valid_entry(self, line: HeaderLine) -> bool:
        if len(line.tokens) != 5:
            return False
        matrix, block, row, column = indices = [to_number(t, line.number) for t in line.tokens[:4]]
        if not (all(map(float.is_integer, indices)) and 1 <= block <= len(self.sizes)):
            return False
        size = self.sizes[int(block) - 1]
        is_inside = min(row, column) >= 1 and max(row, column) <= abs(size)
        return 0 <= matrix <= self.m and is_inside and (size > 0 or row == column)

    def too_few_costs(self, line: HeaderLine) -> InputError:
        found = sum(len(other.tokens) for other in self.cost_lines if other.number < line.number)
        return at_line(
            line.number,
            f"this looks like an entry, but c has only {found} of its {self.m} values. "
            "Give all of c on one line",
        )
