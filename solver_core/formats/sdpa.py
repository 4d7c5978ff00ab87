"""SDPA files, sparse or dense: min cᵀx with Σ x_i F_i − F₀ ⪰ 0.

That is our (D), with C = −F₀, A_i = F_i, b = c and x = −y.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array
from solver_core.errors import InputError
from solver_core.formats.sdpa_body import COMMENT_MARKS, SEPARATORS, read_body
from solver_core.formats.source import NUMBER, Source, at_line, quoted, to_integer, to_number
from solver_core.problem import Origin, Problem, Variable, limits

_RELAXED_SECTIONS = {"INTEGER": "integer variables", "RANK1": "rank-one constraints"}
_LEADING_NUMBER = re.compile(rf"\s*({NUMBER.pattern})")


def read(source: Source) -> Problem:
    if "\0" in source.text[:4096]:
        raise InputError("this is a binary file, and not in any format that FullNT reads")
    header = _Header(source)
    m = header.count("the number of constraints", least=0)
    sizes = header.block_sizes(header.count("the number of blocks", least=1))
    try:
        limits.check_size(m, sizes)
    except InputError as error:
        raise at_line(header.line, str(error)) from error
    c = header.costs(m)
    entries = read_body(source, header.line, m, sizes)
    for section, what in _RELAXED_SECTIONS.items():
        if re.search(rf"\n[ \t]*\*{section}\b", source.text):
            source.warnings.append(f"The file's {what} are ignored: this is its relaxation.")
    entries = entries._replace(values=np.where(entries.matrices == 0, -1, 1) * entries.values)
    x = Variable("x", (m,), -sp.eye_array(m, format="csr"), np.zeros(m))
    origin = Origin("SDPA: min cᵀx with Σ xᵢFᵢ − F₀ ⪰ 0", "dual", -1.0, variables=(x,))
    return Problem(sizes, entries, c, name=source.name, origin=origin, warnings=source.warnings)


def _leading_numbers(text: str) -> Iterator[str]:
    """The numbers that a header line starts with. Whatever follows them is a label."""
    position = 0
    while match := _LEADING_NUMBER.match(text, position):
        position = match.end()
        yield match.group(1)
        if not text[position : position + 1].isspace():
            return


class _Header:
    def __init__(self, source: Source) -> None:
        self._source, self._lines = source, source.lines(COMMENT_MARKS)
        self.line = 1

    def _next_numbers(self, what: str) -> list[str]:
        for self.line, raw in self._lines:  # noqa: B020
            if text := raw.translate(SEPARATORS).strip():
                if numbers := list(_leading_numbers(text)):
                    return numbers
                cause = f'expected {what}, found {quoted(raw)}. A comment starts with * or "'
                raise at_line(self.line, cause)
        raise at_line(self.line, f"the file ends before {what}")

    def count(self, what: str, least: int) -> int:
        value = to_integer(self._next_numbers(f"{what} of an SDPA file")[0], self.line, what)
        if value < least:
            raise at_line(self.line, f"{what} must be at least {least}, not {value}")
        return value

    def block_sizes(self, count: int) -> list[int]:
        sizes: list[int] = []
        while len(sizes) < count:
            tokens = self._next_numbers(f"all {count} block sizes")
            for token in islice(tokens, min(len(tokens), count - len(sizes))):
                sizes.append(to_integer(token, self.line, "a block size"))
                if sizes[-1] == 0:
                    raise at_line(self.line, f"block {len(sizes)} of {count} has size 0")
        return sizes

    def costs(self, m: int) -> Array:
        values: list[float] = []
        while len(values) < m:
            found = len(values)
            tokens = self._next_numbers(f"all {m} values of the cost vector c")
            values += [to_number(token, self.line) for token in tokens]
            is_like_entry = len(tokens) == 5 and "".join(tokens[:4]).isdigit() and tokens[1] != "0"
            if len(values) > m and is_like_entry and (found or tokens[0] == "0"):
                cause = f"this looks like an entry, but c has only {found} of its {m} values"
                raise at_line(self.line, cause)
        if len(values) > m:
            self._source.warnings.append(
                f"Line {self.line}: c has {len(values)} values, of which the first {m} are used."
            )
        return np.array(values[:m])
