"""The sections of a file in the Conic Benchmark Format, versions 1 to 4, as they are written."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver_core.cones import Cone, ConeKind
from solver_core.expressions import quoted
from solver_core.formats.long_numbers import long_tokens
from solver_core.formats.source import SourceFile, at_line, to_integer, to_number
from solver_core.linalg import Array, Indices
from solver_core.problem.conic import NO_LITERALS, Literals

CONE_KINDS = {
    "F": ConeKind.FREE,
    "L+": ConeKind.NONNEGATIVE,
    "L-": ConeKind.NONPOSITIVE,
    "L=": ConeKind.ZERO,
    "Q": ConeKind.SECOND_ORDER,
    "QR": ConeKind.ROTATED,
    "SVECPSD": ConeKind.PSD_TRIANGLE,
}
# What each index of a coordinate refers to. "entry" is a row and a column of the matrix named.
COORDINATES = {
    "OBJACOORD": ("VAR",),
    "OBJFCOORD": ("PSDVAR", "entry"),
    "ACOORD": ("CON", "VAR"),
    "FCOORD": ("CON", "PSDVAR", "entry"),
    "BCOORD": ("CON",),
    "HCOORD": ("PSDCON", "VAR", "entry"),
    "DCOORD": ("PSDCON", "entry"),
}
_RELAXED = {"INT": "integer", "PSDVARRANK1": "rank-one", "PSDCONRANK1": "rank-one"}
_POWER_CONES = ("POWCONES", "POW*CONES")
KEYWORDS = {"VER", "OBJSENSE", "OBJBCOORD", "VAR", "CON", "PSDVAR", "PSDCON", "CHANGE"}
KEYWORDS |= {*COORDINATES, *_RELAXED, *_POWER_CONES}


class SectionEntries(NamedTuple):
    indices: Indices
    values: Array
    lines: list[int]
    literals: Literals  # by the ordinals of their entries


@dataclass
class Sections:
    sense: float = 0.0  # +1 to minimise, −1 to maximise
    constant: float = 0.0
    long_constant: Literals = NO_LITERALS
    cones: dict[str, list[Cone]] = field(
        default_factory=lambda: {name: [] for name in ("VAR", "PSDVAR", "CON", "PSDCON")}
    )
    coordinates: dict[str, SectionEntries] = field(default_factory=dict)


class SectionReader:
    def __init__(self, source: SourceFile) -> None:
        self._source, self._lines = source, source.lines("#")
        self._line, self._keyword = 1, ""

    def read(self) -> Sections:
        sections, seen = Sections(), dict[str, int]()
        for self._line, text in self._lines:  # noqa: B020
            if text not in KEYWORDS:
                hint = f"; is the count of {self._keyword} too small?" if self._keyword else ""
                raise at_line(self._line, f"expected a CBF keyword, found {quoted(text)}{hint}")
            if text == "CHANGE":
                self._source.warnings.append(
                    "Only the first problem of the CHANGE sequence is read."
                )
                break
            if seen.setdefault(text, self._line) != self._line:
                raise at_line(self._line, f"{text} was already given on line {seen[text]}")
            self._keyword = text
            self._read_section(sections)
        if not sections.sense:
            raise at_line(self._line, "the file ends without OBJSENSE, which must say MIN or MAX")
        return sections

    def _read_section(self, sections: Sections) -> None:
        keyword = self._keyword
        if keyword == "VER":
            if (version := self._count()) not in (1, 2, 3, 4):
                raise at_line(self._line, f"this is CBF version {version}; 1 to 4 can be read")
        elif keyword == "OBJSENSE":
            if (sense := self._fields(1)[0].upper()) not in ("MIN", "MAX"):
                raise at_line(self._line, f"OBJSENSE must be MIN or MAX, not {quoted(sense)}")
            sections.sense = 1.0 if sense == "MIN" else -1.0
        elif keyword == "OBJBCOORD":
            tokens = self._fields(1)
            sections.constant = to_number(tokens[0], self._line)
            sections.long_constant = long_tokens(
                tokens, np.array([sections.constant]), [self._line]
            )
        elif keyword in ("VAR", "CON"):
            sections.cones[keyword] = self._scalar_cones()
        elif keyword in ("PSDVAR", "PSDCON"):
            sizes = [self._whole(fields[0], least=1) for fields in self._rows(1)]
            sections.cones[keyword] = [Cone(ConeKind.PSD_TRIANGLE, size) for size in sizes]
        elif keyword in _RELAXED:
            if [self._whole(fields[0]) for fields in self._rows(1)]:
                self._source.warnings.append(
                    f"The file's {_RELAXED[keyword]} conditions are ignored: this is a relaxation."
                )
        elif keyword in _POWER_CONES:
            for _ in range(self._whole(self._fields(2)[0])):  # only a cone's use is refused
                for (parameter,) in self._rows(1):
                    to_number(parameter, self._line)
        else:
            sections.coordinates[keyword] = self._coordinates()

    def _fields(self, count: int) -> list[str]:
        self._line, text = next(self._lines, (self._line, ""))
        if not text or text in KEYWORDS:
            raise at_line(self._line, f"the {self._keyword} section ends sooner than it declares")
        if len(fields := text.split()) != count:
            cause = f"this line of {self._keyword} needs {count} fields, not {quoted(text)}"
            raise at_line(self._line, cause)
        return fields

    def _whole(self, token: str, least: int = 0) -> int:
        if token.isascii() and token.isdigit() and len(token) < 10 and int(token) >= least:
            return int(token)
        value = to_integer(token, self._line, f"a size or index in {self._keyword}")
        if not least <= value < 2**31:
            raise at_line(self._line, f"{value} is out of range in {self._keyword}")
        return value

    def _count(self) -> int:
        return self._whole(self._fields(1)[0])

    def _rows(self, width: int) -> Iterator[list[str]]:
        return (self._fields(width) for _ in range(self._count()))

    def _scalar_cones(self) -> list[Cone]:
        total, count = map(self._whole, self._fields(2))
        header_line, cones = self._line, []
        for _ in range(count):
            name, size = self._fields(2)
            if name not in CONE_KINDS:
                family = "exponential " if "EXP" in name else "power " if "POW" in name else ""
                cause = f"the {family}cone {quoted(name)} is not supported, only "
                raise at_line(self._line, cause + ", ".join(CONE_KINDS))
            if self._whole(size):
                cones.append(self._cone(name, self._whole(size, least=2 if name == "QR" else 1)))
        if (found := sum(cone.length for cone in cones)) != total:
            raise at_line(
                header_line, f"{self._keyword} declares {total}, but its cones hold {found}"
            )
        return cones

    def _cone(self, name: str, length: int) -> Cone:
        size = math.isqrt(2 * length) if name == "SVECPSD" else length
        if (cone := Cone(CONE_KINDS[name], size)).length != length:
            raise at_line(self._line, f"SVECPSD holds n(n + 1)/2 entries, which {length} is not")
        return cone

    def _coordinates(self) -> SectionEntries:
        meanings = COORDINATES[self._keyword]
        width = len(meanings) + meanings.count("entry")
        indices: list[int] = []
        tokens, values, lines = [], [], []
        for fields in self._rows(width + 1):
            indices += map(self._whole, fields[:-1])
            tokens.append(fields[-1])
            values.append(to_number(fields[-1], self._line))
            lines.append(self._line)
        table = np.array(indices, np.intp).reshape(-1, width)
        doubles = np.array(values)
        return SectionEntries(table, doubles, lines, long_tokens(tokens, doubles, lines))
