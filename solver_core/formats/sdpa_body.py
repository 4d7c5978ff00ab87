"""The matrices of an SDPA file, in its sparse or its dense layout."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import islice

import numpy as np

from solver_core.cones import block_starts
from solver_core.errors import InputError
from solver_core.expressions import NUMBER, quoted
from solver_core.formats.long_numbers import EXACT, long_numbers, long_tokens, texts_at
from solver_core.formats.source import SourceFile, at_line, to_number, without_mirrored_repeats
from solver_core.linalg import Array, Indices, Mask
from solver_core.problem import Entries, limits, upper_triangle
from solver_core.problem.conic import Literals

SEPARATORS = str.maketrans(",(){}", "     ")
_FOR_NUMPY = str.maketrans(",(){}dD", "     ee")
# SDPA's own comments, those of other languages, and labels after a matrix.
_REMARK = re.compile(r'["*#].*|(?<![^\s,(){}])(?:[%!=]|//).*|(?<=\})[ \t]*[A-Za-z].*')
_REMARK_SIGNS = '"*#%!=/}'
# A star that multiplies, and starts no comment: 2.5*^-1, 2*3, 10**3, 2*pi, 2*sqrt(2).
_PRODUCT = re.compile(r"\*(?<=[0-9.]\*)(?:\^|\*?[-+(]?\.?[0-9]|(?:[pP]i|[eEiIj])\b|\w+[(\[])")
_ENTRY = re.compile(r"-?\d+(\.0*)?(\s+\d+(\.0*)?){3}\s+\S+")
_ENTRY_TYPE = np.dtype([("indices", np.int64, 4), ("value", float)])
_NESTED_BRACES = re.compile(r'(?m)^[^"*\n]*?\{\s*\{')
_PIECE = 2**18  # characters for one call of `np.loadtxt`, which holds the GIL


def lines_without_remarks(source: SourceFile) -> Iterator[tuple[int, str]]:
    for number, line in source.lines():
        if text := _REMARK.sub("", line).strip():
            yield number, text


def check_products(text: str) -> None:
    """Refuse a * that multiplies, since as the start of a comment it would cut a number short."""
    for star in _PRODUCT.finditer(text):
        before = text[text.rfind("\n", 0, star.start()) + 1 : star.start()]
        tokens = before.translate(SEPARATORS).split()
        if all(map(NUMBER.fullmatch, tokens)):
            product = tokens[-1] + text[star.start() : star.start() + 40].split()[0]
            raise at_line(
                text.count("\n", 0, star.start()) + 1,
                f"{quoted(product)} is not a number. Write it as a decimal, such as 2.5e-1; "
                "if * starts a comment, put a space before it",
            )


def read_body(
    source: SourceFile, body: "SdpaBody", m: int, sizes: list[int]
) -> tuple[Entries, Literals, bool]:
    """Return the entries, their literals, and whether their layout is the sparse one."""
    sample = [text for _, text in islice(body.lines(), 50)]
    is_like_entries = 2 * sum(bool(_ENTRY.fullmatch(text)) for text in sample) >= len(sample)
    dense_count = (m + 1) * sum(size * size if size > 0 else -size for size in sizes)
    # Dense lines of five numbers can look like entries, and entries have no braces within braces.
    opening = source.text[body.start : body.start + _PIECE]
    is_like_entries &= not ("{" in opening and _NESTED_BRACES.search(opening))
    may_be_dense = not is_like_entries or all(abs(size) == 5 for size in sizes)
    is_dense = may_be_dense and body.count_numbers() == dense_count
    if is_like_entries or (not is_dense and _is_meant_sparse(source, sample)):
        try:
            return *_sparse(body, m, sizes), True
        except InputError:
            if not is_dense:
                raise
    return *_dense(body, m, sizes, dense_count), False


def _is_meant_sparse(source: SourceFile, sample: list[str]) -> bool:
    """Guess the layout of a faulty file, which decides only which error is reported."""
    has_five = any(len(text.split()) == 5 for text in sample)
    return has_five or bool(re.search(r"-s(\.\w+)?$", source.name.lower()))


class SdpaBody:
    def __init__(self, source: SourceFile, header_lines: int) -> None:
        self._source, self._header_lines = source, header_lines
        self.start = 0
        for _ in range(header_lines):
            self.start = source.text.find("\n", self.start) + 1 or len(source.text)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield one line at a time, which is slow but can locate an error."""
        for number, raw in lines_without_remarks(self._source):
            if number > self._header_lines and (text := raw.translate(SEPARATORS).strip()):
                yield number, text

    def has_braces(self, line: int) -> bool:
        return any(
            "{" in text for number, text in islice(self._source.lines(), line) if number == line
        )

    def line_of_row(self, row: int) -> int:
        return next(islice(self.lines(), row, None))[0]

    def line_of_number(self, ordinal: int) -> int:
        """Return the line of a number, or the last line if there are not so many."""
        line = 1
        for line, text in self.lines():  # noqa: B007
            ordinal -= len(text.split())
            if ordinal < 0:
                break
        return line

    def pieces(self) -> Iterator[str]:
        """Yield many lines at a time, as bare numbers."""
        text, start = self._source.text, self.start
        while start < len(text):
            stop = text.find("\n", start + _PIECE) + 1 or len(text)
            piece = text[start:stop]
            if any(mark in piece for mark in _REMARK_SIGNS):
                piece = _REMARK.sub("", piece)
            if not (piece := piece.translate(_FOR_NUMPY)).isspace() and piece:
                yield piece
            start = stop
            self._source.progress(start / len(text))

    def count_numbers(self) -> int:
        return sum(len(piece.split()) for piece in self.pieces())

    def numbers(self, per_line: int | None) -> tuple[Array, Literals]:
        """Return all numbers and the long ones among them. Each line may need to have so many."""
        return self._numbers_by_piece(per_line) or self._numbers_by_line(per_line)

    def _numbers_by_piece(self, per_line: int | None) -> tuple[Array, Literals] | None:
        """Read quickly, or return None if something is wrong that only a slow reading can name."""
        parts: list[Array] = [np.empty(0)]
        literals: list[Literals] = []
        count = 0
        for piece in self.pieces():
            try:
                table = (
                    _entry_table(piece)
                    if per_line
                    else np.loadtxt(piece.split(), ndmin=2, comments=None)
                )
            except ValueError:
                return None
            if table.shape[1] != (per_line or 1) or not np.abs(table).max() <= limits.MAX_MAGNITUDE:
                return None
            parts.append(table.ravel())
            found = long_numbers(piece, parts[-1], partial(self._line_after, count))
            literals.append(found._replace(places=count + found.places))
            count += table.size
        return np.concatenate(parts), Literals.join(literals)

    def _line_after(self, skipped: int, ordinal: int) -> int:
        return self.line_of_number(skipped + ordinal)

    def _numbers_by_line(self, per_line: int | None) -> tuple[Array, Literals]:
        values: list[float] = []
        written: list[str] = []
        lines: list[int] = []
        for number, text in self.lines():
            tokens = text.split()
            if per_line and len(tokens) != per_line:
                raise at_line(
                    number,
                    f"an entry has five numbers (matrix, block, row, column, value), "
                    f"but {quoted(text)} has {len(tokens)}",
                )
            values += [to_number(token, number) for token in tokens]
            written += tokens
            lines += [number] * len(tokens)
        return np.array(values), long_tokens(written, np.array(values), lines)


def _entry_table(piece: str) -> Array:
    """Indices parse three times as fast as integers, but some tools write them as 1.0."""
    lines = piece.split("\n")
    try:
        rows = np.loadtxt(lines, _ENTRY_TYPE, ndmin=1, comments=None)
    except ValueError:
        return np.loadtxt(lines, ndmin=2, comments=None)
    return np.column_stack([rows["indices"], rows["value"]])


def _sparse(body: SdpaBody, m: int, sizes: list[int]) -> tuple[Entries, Literals]:
    numbers, literals = body.numbers(per_line=5)
    table = numbers.reshape(-1, 5)
    literals = literals.select(literals.along(0) % 5 == 4)
    literals = literals.moved(literals.along(0) // 5)
    matrix, block, row, column, values = table.T

    def refuse(is_bad: Mask, cause: str) -> None:
        if is_bad.any():
            bad = int(is_bad.argmax())
            fields = dict(zip(("matrix", "block", "row", "column"), table[bad], strict=False))
            size = abs(sizes[int(np.clip(block[bad], 1, len(sizes))) - 1])
            raise at_line(body.line_of_row(bad), cause.format(size=size, **fields))

    refuse(
        np.logical_or.reduce([index != np.rint(index) for index in (matrix, block, row, column)]),
        "matrix, block, row and column must be whole numbers",
    )
    refuse(
        matrix < 0, "matrix {matrix:.0f} is an indicator constraint, which is not part of an SDP"
    )
    refuse(matrix > m, f"there is no matrix {{matrix:.0f}}: the header declares F0 to F{m}")
    refuse(
        (block < 1) | (row < 1) | (column < 1),
        "blocks, rows and columns are numbered from 1, not 0",
    )
    refuse(block > len(sizes), f"there is no block {{block:.0f}}: the header declares {len(sizes)}")
    block_index = block.astype(np.intp) - 1
    signed_size, where = np.take(sizes, block_index), "entry ({row:.0f}, {column:.0f})"
    is_outside = np.maximum(row, column) > np.abs(signed_size)
    refuse(is_outside, where + " is outside block {block:.0f}, which has size {size}")
    is_off_diagonal = (signed_size < 0) & (row != column)
    is_nonzero = values != 0
    is_nonzero[literals.along(0)] = True
    refuse(
        is_off_diagonal & is_nonzero,
        where + " is off the diagonal of block {block:.0f}, which its negative size makes diagonal",
    )
    start = block_starts(sizes)[block_index] - 1
    entries = Entries.of(matrix, start + row, start + column, values)
    kept = np.flatnonzero(~is_off_diagonal)
    entries, literals = without_mirrored_repeats(
        entries.select(kept),
        literals.keeping(0, ~is_off_diagonal),
        lambda ordinal: body.line_of_row(int(kept[ordinal])),
    )
    return entries, literals.moved(*(index[literals.along(0)] for index in entries[:3]))


def _dense(body: SdpaBody, m: int, sizes: list[int], count: int) -> tuple[Entries, Literals]:
    values, literals = body.numbers(per_line=None)

    if len(values) != count:
        raise at_line(
            body.line_of_number(count),
            f"the dense matrices F0 to F{m} need {count:,} numbers, but {len(values):,} are given",
        )
    parts, position, starts = [], 0, block_starts(sizes)
    is_symmetric = True
    for matrix in range(m + 1):
        for number, size in enumerate(sizes):
            block = values[position : position + (size * size if size > 0 else -size)]
            shaped = block.reshape(size, size) if size > 0 else block
            try:
                rows, columns, found = upper_triangle(shaped, f"block {number + 1} of F{matrix}")
            except InputError as error:
                raise at_line(body.line_of_number(position), str(error)) from error
            parts.append(Entries.of(matrix, starts[number] + rows, starts[number] + columns, found))
            position += len(block)
            is_symmetric = is_symmetric and np.array_equal(shaped, shaped.T)
    if literals.size or not is_symmetric:
        literals = _symmetrised(values.reshape(m + 1, -1), literals, sizes)
    return Entries.join(parts), literals


def _symmetrised(table: Array, literals: Literals, sizes: list[int]) -> Literals:
    """Return the literals of the matrices' symmetric parts. The table has a row for each matrix."""
    rows, columns, mirrors = _dense_cells(sizes)
    is_listed = np.zeros(table.shape, bool)
    is_listed.flat[literals.along(0)] = True
    is_needed = is_listed | is_listed[:, mirrors] | (table != table[:, mirrors])
    matrices, cells = np.nonzero(is_needed & (rows <= columns))
    upper, lower = (
        texts_at(literals, table.ravel(), matrices * len(rows) + each)
        for each in (cells, mirrors[cells])
    )
    places = matrices, rows[cells], columns[cells]
    is_same = (upper.values == lower.values) & (upper.texts == lower.texts)
    pairs = zip(*(each.select(~is_same).exact_texts() for each in (upper, lower)), strict=True)
    means = [str(EXACT.divide(EXACT.add(Decimal(a), Decimal(b)), 2)) for a, b in pairs]
    averaged = Literals.of_texts([index[~is_same] for index in places], means)
    return Literals.join([upper.moved(*places).select(is_same), averaged])


def _dense_cells(sizes: list[int]) -> Indices:
    """Return the row, the column and the mirror image's ordinal of each number of a matrix."""
    parts, count = [], 0
    for start, size in zip(block_starts(sizes), sizes, strict=False):
        if size > 0:
            i, j = np.divmod(np.arange(size * size), size)
        else:
            i = j = np.arange(-size)
        parts.append([start + i, start + j, count + j * max(size, 0) + i])
        count += len(i)
    return np.concatenate(parts, axis=1)
