"""A small problem as text for the editor, which reads back to the very same numbers."""

import numpy as np

from solver_core.expressions import exact_number
from solver_core.linalg import Array
from solver_core.problem import Problem

_MOST_ROWS, _MOST_LINES = 12, 200
_LONGEST_LINE = 44  # characters of blocks that are kept on one line


def can_be_typed(problem: Problem) -> bool:
    is_small = problem.n <= _MOST_ROWS and 0 < problem.m * problem.n <= _MOST_LINES
    return is_small or bool(problem.origin.typed_text)


def typed_text(problem: Problem) -> str | None:
    """Return the problem as text, or None if it is too large to edit by hand."""
    if not can_be_typed(problem):
        return None
    if problem.origin.typed_text:
        return problem.origin.typed_text
    lines = [f"% {' '.join(problem.name.split())}"]
    if problem.block_sizes[0] == -problem.n:
        lines.append("% A vector stands for a diagonal matrix.")
    for number, flat in enumerate([problem.flat_C, *problem.flat_A.toarray()]):
        label = f"A{number} = " if number else "C  = "
        lines.append(label + _indented(_blocks(problem.layout.blocks(flat)), len(label)))
    return "\n".join([*lines, f"b  = {_vector(problem.b)}", ""])


def _vector(values: Array) -> str:
    return f"[{' '.join(map(exact_number, values))}]"


def _blocks(blocks: list[Array]) -> str:
    if len(blocks) == 1:
        return _vector(blocks[0]) if blocks[0].ndim == 1 else _matrix(blocks[0])
    texts = [_matrix(np.diag(block) if block.ndim == 1 else block) for block in blocks]
    is_short = len(line := ", ".join(texts)) <= _LONGEST_LINE and "\n" not in line
    return "blkdiag(" + (line if is_short else _indented(",\n".join(texts), len("blkdiag("))) + ")"


def _matrix(matrix: Array) -> str:
    size, diagonal = len(matrix), matrix.diagonal()
    if size == 1:
        return exact_number(diagonal[0])
    if not matrix.any():
        return f"zeros({size})"
    if np.count_nonzero(matrix) == np.count_nonzero(diagonal):
        if (diagonal != diagonal[0]).any():
            return f"diag({_vector(diagonal)})"
        factor = exact_number(diagonal[0])
        return {"1": "", "-1": "-"}.get(factor, factor + "*") + f"eye({size})"
    cells = [list(map(exact_number, row)) for row in matrix]
    if size == 2:
        return f"[{'; '.join(map(' '.join, cells))}]"
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = (" ".join(map(str.rjust, row, widths)) for row in cells)
    return "[" + "\n ".join(rows) + "]"


def _indented(text: str, width: int) -> str:
    return text.replace("\n", "\n" + " " * width)
