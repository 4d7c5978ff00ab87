"""A file's bytes and text, as every reader gets them: unpacked, decoded and within the limit."""

import codecs
import importlib
import io
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from solver_core.errors import Cancelled, InputError
from solver_core.expressions import NUMBER, exact_number, plain_text, quoted
from solver_core.formats.long_numbers import texts_at
from solver_core.linalg import memory
from solver_core.problem import Entries, limits
from solver_core.problem.conic import Literals
from solver_core.progress import Progress, unobserved

_PIECE = 2**22
_PACKINGS = (  # signature, name, module
    (re.compile(rb"\x1f\x8b"), "gzip", "gzip"),
    (re.compile(rb"BZh[1-9]"), "bzip2", "bz2"),
    (re.compile(rb"\xfd7zXZ\0"), "xz", "lzma"),
)
_KEPT_UNMEASURED = 2**26  # bytes that are unpacked before the whole is known to be within the limit
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class SourceFile:
    name: str
    data: bytes
    graph: str | None = None  # the problem to make of a graph
    progress: Progress = unobserved
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return plain_text(_decode(self.data))

    def lines(self, comment_marks: str = "") -> Iterator[tuple[int, str]]:
        """Yield the number and text of each line that is not blank once its comment is cut off."""
        for number, match in enumerate(re.finditer(r"(?m)^.*$", self.text), start=1):
            if number % 20_000 == 0:
                self.progress(match.end() / len(self.text))
            line = match.group()
            for mark in comment_marks:
                line = line.partition(mark)[0]
            if line := line.strip():
                yield number, line


def at_line(number: int, cause: str) -> InputError:
    return InputError(f"line {number}: {cause}")


def to_number(token: str, line: int) -> float:
    if not NUMBER.fullmatch(token):
        raise at_line(line, f"{quoted(token)} is not a finite number")
    value = float(token.lower().replace("d", "e"))
    if not math.fabs(value) <= limits.MAX_MAGNITUDE:
        raise at_line(line, f"{quoted(token)} is above {limits.MAX_MAGNITUDE:g}; rescale the data")
    return value


def to_integer(token: str, line: int, what: str) -> int:
    value = to_number(token, line) if NUMBER.fullmatch(token) else math.nan
    if not value.is_integer():
        raise at_line(line, f"{what} must be a whole number, not {quoted(token)}")
    return int(value)


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 3:
            return data.decode(encoding, errors="replace")
    # Numbers are ASCII in every code page, so a byte that is not UTF-8 can only spoil a comment.
    return data.decode("utf-8", errors="replace")


def check_unpacked_size(size: int, what: str = "unpacks to at least") -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"the file {what} {memory.format_bytes(size)}, "
            f"above the limit of {memory.format_bytes(limits.MAX_FILE_BYTES)}"
        )


def read_bytes(path: Path, progress: Progress) -> bytes:
    try:
        check_unpacked_size(path.stat().st_size, "holds")
        with path.open("rb") as stream:
            data = b"".join(_pieces(stream, progress))  # a pipe has no size to check beforehand
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from error
    for signature, name, module in _PACKINGS:
        if signature.match(data):
            return _unpacked(data, name, module, progress)
    return data


def _unpacked(data: bytes, name: str, module: str, progress: Progress) -> bytes:
    try:
        unpack = importlib.import_module(module).open
    except ImportError as error:
        raise InputError(f"this Python was built without {name}; unpack the file first") from error
    try:
        pieces = _pieces(unpack(io.BytesIO(data)), progress)
        start = list(islice(pieces, _KEPT_UNMEASURED // _PIECE))
        if sum(map(len, pieces)) == 0:  # measures the rest, and keeps none of it
            return b"".join(start)
        del start
        return b"".join(_pieces(unpack(io.BytesIO(data)), progress))
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # the three modules share no error type
        raise InputError(f"the {name} data is damaged or cut short ({error})") from error


def _pieces(stream: io.BufferedIOBase, progress: Progress) -> Iterator[bytes]:
    total = 0
    while piece := stream.read(_PIECE):
        total += len(piece)
        check_unpacked_size(total)
        progress(0.0)
        yield piece


def without_mirrored_repeats(
    entries: Entries, literals: Literals, line_of: Callable[[int], int]
) -> tuple[Entries, Literals]:
    """Count equal entries (i, j) and (j, i) once. Refuse other repeats, on which tools differ.

    The literals' places are the ordinals of their entries, both before and after.
    """
    matrices, rows, columns, values = entries
    low, high = np.minimum(rows, columns), np.maximum(rows, columns)
    cells = low * (high.max(initial=0) + 1) + high
    order = np.lexsort((cells, matrices))
    is_repeat = (np.diff(cells[order]) == 0) & (np.diff(matrices[order]) == 0)
    if not is_repeat.any():
        return Entries(matrices, low, high, values), literals
    first, second = order[:-1][is_repeat], order[1:][is_repeat]
    ones, others = (texts_at(literals, values, each) for each in (first, second))
    is_mirror = (rows[first] != rows[second]) & (values[first] == values[second])
    respelled = np.flatnonzero(is_mirror & (ones.texts != others.texts))
    spellings = (each.select(respelled).exact_texts() for each in (ones, others))
    is_mirror[respelled] = [Decimal(a) == Decimal(b) for a, b in zip(*spellings, strict=True)]
    is_bad = ~is_mirror | np.isin(first, second)  # or given three times
    if is_bad.any():
        bad = int(is_bad.argmax())
        one, other = int(first[bad]), int(second[bad])
        given = " and ".join(
            each.texts[bad].decode() or exact_number(each.values[bad]) for each in (ones, others)
        )
        raise InputError(
            f"lines {line_of(one)} and {line_of(other)} give the same entry, as {given}. Some "
            "tools add repeats and some keep the last, so merge the two lines into one"
        )
    is_kept = np.ones(len(values), bool)
    is_kept[second] = False
    return Entries(matrices, low, high, values).select(is_kept), literals.keeping(0, is_kept)
