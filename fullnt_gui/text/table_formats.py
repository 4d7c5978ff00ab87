"""Any table as CSV, Markdown or LaTeX. The text in its cells stays text in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from fullnt_gui.text.notation import number
from solver_core.expressions import printable
from solver_core.formats.writers import atomic_write, checked_suffix

Cell = str | int | float | None
_USUAL_DIGITS = 6
_LATEX_TEXT = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",  # after the end of a row or a rule, these two would be read as its options
    "*": "{*}",
}
_LATEX_MATH = {
    **{"−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm"},
    **{"√": r"\surd", "∞": r"\infty", "•": r"\bullet", "·": r"\cdot", "×": r"\times", "‖": r"\|"},
    **{"⪰": r"\succeq", "⪯": r"\preceq", "∈": r"\in", "→": r"\to", "′": "'", "∑": r"\sum"},
    **{"ε": r"\varepsilon", "ς": r"\varsigma", "ϑ": r"\vartheta", "ο": "o", "µ": r"\mu"},
    **{"ϵ": r"\epsilon", "ϕ": r"\phi", "φ": r"\varphi", "λ": r"\lambda", "Λ": r"\Lambda"},
}
_GREEK = "αβγδζηθικμνξπρστυχψωΓΔΘΞΠΣΥΦΨΩ"  # LaTeX calls these by their names in Unicode


class TextTable(NamedTuple):
    """CSV has every digit. The other formats round to the `digits` of a column, by its number."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    digits: Mapping[int, int] = {}
    is_for_programs: bool = False  # its CSV goes without the mark that tells spreadsheets of UTF-8

    def header_texts(self) -> list[str]:
        return [cell_text(header, 0) for header in self.headers]

    def without_empty_columns(self) -> "TextTable":
        kept = [j for j in range(len(self.headers)) if any(row[j] is not None for row in self.rows)]
        if not kept:
            return self
        rows = [[row[j] for j in kept] for row in self.rows]
        digits = {place: self.digits.get(j, _USUAL_DIGITS) for place, j in enumerate(kept)}
        return TextTable([self.headers[j] for j in kept], rows, digits)

    def texts(self, thousands: str = "") -> list[list[str]]:
        return [
            [
                cell_text(cell, self.digits.get(j, _USUAL_DIGITS), thousands)
                for j, cell in enumerate(row)
            ]
            for row in self.rows
        ]

    def numeric_columns(self) -> list[bool]:
        columns = range(len(self.headers))
        return [any(isinstance(row[j], int | float) for row in self.rows) for j in columns]


def cell_text(cell: Cell, digits: int, thousands: str = "") -> str:
    if isinstance(cell, int):
        return f"{cell:{thousands}}"
    if isinstance(cell, float):
        return number(cell, digits)
    return "–" if cell is None else printable(" ".join(str(cell).split()))


def separated(table: TextTable, separator: str) -> str:
    """Return the table for a spreadsheet, with every digit."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows(map(_inert, row) for row in (table.headers, *table.rows))
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """Escape odd characters, and text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(tuple("=+-@")) + printable(cell, keeps="\n")


def aligned(table: TextTable) -> str:
    """Return the table for a terminal."""
    rows, is_numeric = [table.header_texts(), *table.texts()], table.numeric_columns()
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{'>' if right else '<'}{w}" for right, w in zip(is_numeric, widths, strict=True)]
    return "".join("  ".join(map(format, row, formats)).rstrip() + "\n" for row in rows)


def _csv(table: TextTable) -> str:
    return "\ufeff" * (not table.is_for_programs) + separated(table, ",")


def _markdown(table: TextTable) -> str:
    def line(texts: Iterable[str]) -> str:
        # An underscore within a word is no markup.
        escaped = (re.sub(r"[\\`*\[\]<>|~$&]|\b_+|_+\b", _backslashed, text) for text in texts)
        return f"| {' | '.join(escaped)} |\n"

    rule = "|".join("---:" if is_numeric else "---" for is_numeric in table.numeric_columns())
    return "".join([line(table.header_texts()), f"|{rule}|\n", *map(line, table.texts())])


def _backslashed(match: re.Match[str]) -> str:
    return "".join("\\" + symbol for symbol in match[0])


def _latex(table: TextTable) -> str:
    alignment = "".join("r" if is_numeric else "l" for is_numeric in table.numeric_columns())
    rows = [map(_latex_cell, *row) for row in zip(table.rows, table.texts(), strict=True)]
    header, *body = (
        " & ".join(row) + r" \\" for row in (map(_latex_text, table.header_texts()), *rows)
    )
    opening = [r"% This table needs \usepackage{booktabs}.", rf"\begin{{tabular}}{{{alignment}}}"]
    lines = [*opening, r"\toprule", header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    return "\n".join([*lines, ""])


def _latex_cell(cell: Cell, text: str) -> str:
    if not isinstance(cell, int | float):
        return _latex_text(text)
    mantissa, _, exponent = text.replace("−", "-").partition("e")
    if exponent:
        return rf"${mantissa} \times 10^{{{exponent}}}$"
    return f"${mantissa}$" if cell < 0 else _latex_text(mantissa)


def _latex_text(text: str) -> str:
    text = "".join(map(_latex_symbol, unicodedata.normalize("NFC", text)))
    return re.sub(r"(?<=-)(?=-)|(?<=[!?])(?=`)|^(?=\()", "{}", text).replace("–", "--")


def _latex_symbol(symbol: str) -> str:
    if symbol in _LATEX_TEXT:
        return _LATEX_TEXT[symbol]
    if symbol in _LATEX_MATH:
        return f"${_LATEX_MATH[symbol]}$"
    if symbol in _GREEK:
        name = unicodedata.name(symbol).split()[-1]
        return f"$\\{name.lower() if symbol.islower() else name.title()}$"
    kind, plain = unicodedata.decomposition(symbol), unicodedata.normalize("NFKC", symbol)
    for tag, command in (("<super>", "textsuperscript"), ("<sub>", "textsubscript")):
        if kind.startswith(tag):
            return f"\\{command}{{{_latex_text(plain)}}}"
    return symbol


_FORMATS = {".csv": _csv, ".md": _markdown, ".tex": _latex}
TABLE_SUFFIXES = tuple(_FORMATS)


def write_table(path: Path, table: TextTable) -> None:
    suffix = checked_suffix(path, TABLE_SUFFIXES, "a table")
    text = _FORMATS[suffix](table if suffix == ".csv" else table.without_empty_columns())
    with atomic_write(path) as stream:
        stream.write(text.encode())
