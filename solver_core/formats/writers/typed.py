"""A small problem as text for the editor, which reads back to the very same numbers."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver_core.expressions import exact_number
from solver_core.formats.writers.numbers import written_numbers
from solver_core.problem import Problem
from solver_core.problem.conic import Literals

Texts = NDArray[np.object_]  # each entry is a number as it is written

_MOST_ROWS, _MOST_LINES = 12, 200
_LONGEST_LINE = 44  # characters of blocks that are kept on one line


def can_be_typed(problem: Problem) -> bool:
    order = problem.layout.order
    is_small = order <= _MOST_ROWS and 0 < problem.m * order <= _MOST_LINES
    return (is_small and problem.log_terms is None) or bool(problem.origin.typed_text)


def typed_text(problem: Problem) -> str | None:
    """Return the problem as text, or None if it is too large to edit by hand."""
    if not can_be_typed(problem):
        return None
    if problem.origin.typed_text:
        return problem.origin.typed_text
    lines = [f"% {' '.join(problem.name.split())}"]
    if problem.block_sizes[0] == -problem.layout.order:
        lines.append("% A vector stands for a diagonal matrix.")
    entries, b = written_numbers(problem, allows_fractions=True)
    matrices = np.full((problem.m + 1, problem.layout.order, problem.layout.order), "0", object)
    numbers, rows, columns = (entries.along(axis) for axis in range(3))
    matrices[numbers, rows, columns] = matrices[numbers, columns, rows] = _texts(entries)
    for number, matrix in enumerate(matrices):
        label = f"A{number} = " if number else "C  = "
        lines.append(label + _indented(_blocks(matrix, problem), len(label)))
    return "\n".join([*lines, f"b  = {_vector(_texts(b))}", ""])


def _texts(numbers: Literals) -> Texts:
    pairs = zip(numbers.texts.tolist(), numbers.values.tolist(), strict=True)
    return np.array([text.decode() or exact_number(value) for text, value in pairs], object)


def _vector(texts: Texts) -> str:
    return f"[{' '.join(texts)}]"


def _blocks(matrix: Texts, problem: Problem) -> str:
    if len(problem.block_sizes) == 1:
        return _vector(matrix.diagonal()) if problem.block_sizes[0] < 0 else _matrix(matrix)
    ends = pairwise(problem.layout.starts)
    texts = [_matrix(matrix[start:stop, start:stop]) for start, stop in ends]
    is_short = len(line := ", ".join(texts)) <= _LONGEST_LINE and "\n" not in line
    return "blkdiag(" + (line if is_short else _indented(",\n".join(texts), len("blkdiag("))) + ")"


def _matrix(matrix: Texts) -> str:
    size, diagonal = len(matrix), matrix.diagonal()
    if size == 1:
        return str(diagonal[0])
    if (matrix == "0").all():
        return f"zeros({size})"
    if np.count_nonzero(matrix != "0") == np.count_nonzero(diagonal != "0"):
        if (diagonal != diagonal[0]).any():
            return f"diag({_vector(diagonal)})"
        factor = str(diagonal[0])
        return {"1": "", "-1": "-"}.get(factor, factor + "*") + f"eye({size})"
    cells = matrix.tolist()
    if size == 2:
        return f"[{'; '.join(map(' '.join, cells))}]"
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = (" ".join(map(str.rjust, row, widths)) for row in cells)
    return "[" + "\n ".join(rows) + "]"


def _indented(text: str, width: int) -> str:
    return text.replace("\n", "\n" + " " * width)
