"""SDPA files, sparse or dense: min cᵀx with Σ x_i F_i − F₀ ⪰ 0.

That is our (D), with C = −F₀, A_i = F_i, b = c and x = −y.
"""

import re

import numpy as np
import scipy.sparse as sp

from solver_core.cones import block_starts
from solver_core.errors import InputError
from solver_core.formats.sdpa_body import SdpaBody, check_products, read_body
from solver_core.formats.sdpa_header import HeaderLine, SdpaHeader
from solver_core.formats.source import SourceFile, at_line, to_number
from solver_core.problem import Entries, Origin, Problem
from solver_core.problem.conic import AffineArray, Literals

_RELAXED_SECTIONS = {"INTEGER": "integer variables", "RANK1": "rank-one constraints"}


def read(source: SourceFile) -> Problem:
    if "\0" in source.text[:4096]:
        raise InputError("this is a binary file, and not in any format that FullNT reads")
    check_products(source.text)
    header = SdpaHeader(source)
    m, sizes = header.m, header.sizes
    body = SdpaBody(source, header.line)
    entries, literals, is_sparse = read_body(source, body, m, sizes)
    if is_sparse:
        _check_costs(header, body, entries, source.warnings)
    if m and next(body.lines(), None) is None:
        if header.has_surplus:
            raise at_line(header.line, "the file ends with its header, and gives no matrix")
        source.warnings.append("The file ends with its header, so every matrix is zero.")
    for section, what in _RELAXED_SECTIONS.items():
        if re.search(rf"\n[ \t]*\*{section}\b", source.text):
            source.warnings.append(f"The file's {what} are ignored: this is its relaxation.")
    entries = entries._replace(values=np.where(entries.matrices == 0, -1, 1) * entries.values)
    x = AffineArray("x", (m,), -sp.eye_array(m, format="csr"), np.zeros(m))
    costs = header.long_costs.moved(header.long_costs.along(0) + 1, -1, -1)
    origin = Origin(
        "SDPA: min cᵀx with Σ xᵢFᵢ − F₀ ⪰ 0",
        "dual",
        -1.0,
        variables=(x,),
        literals=Literals.join([literals.negated(literals.along(0) == 0), costs]),
        is_exact=True,
    )
    return Problem(
        sizes,
        entries,
        header.c,
        name=source.name,
        origin=origin,
        warnings=source.warnings,
        drops_negligible=True,
    )


def _check_costs(header: SdpaHeader, body: SdpaBody, entries: Entries, warnings: list[str]) -> None:
    """Refuse or warn where c may have taken its last values from a line of entries.

    A wrapped c may itself have lines of five numbers. Entries end the file, so c has taken some
    only if its last line could be one.
    """
    lines = header.cost_lines
    if not header.doubtful or (line := header.doubtful[-1]) is not lines[-1]:
        return
    number, first_entry = next(body.lines(), (0, "0 0"))
    is_written_otherwise = first_entry.split()[1].isdigit() != line.tokens[1].isdigit()
    is_written_otherwise |= line.has_braces and not body.has_braces(number)
    is_in_order = to_number(line.tokens[0], line.number) <= entries.matrices[:1].sum()
    is_alone = len(lines) == 1 and not header.has_surplus
    if is_written_otherwise or _is_among(line, header, entries) or (is_alone and not is_in_order):
        return
    if not is_alone and (is_in_order or len(lines[0].tokens) < 5):
        raise header.too_few_costs(header.doubtful[0] if len(lines[0].tokens) < 5 else line)
    warnings.append(f"Line {line.number} could be an entry, but is read as values of c.")


def _is_among(line: HeaderLine, header: SdpaHeader, entries: Entries) -> bool:
    """Whether the line, read as an entry, would repeat another."""
    matrix, block, *cell = (int(to_number(token, line.number)) for token in line.tokens[:4])
    row, column = block_starts(header.sizes)[block - 1] - 1 + np.sort(cell)
    is_same = (entries.matrices == matrix) & (entries.rows == row) & (entries.columns == column)
    return bool(is_same.any()) or any(
        other.tokens[:4] == line.tokens[:4] for other in header.doubtful[:-1]
    )
