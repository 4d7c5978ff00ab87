"""Write a trace as CSV: a row for each iterate, from k = 0."""

from pathlib import Path
from typing import Any

import numpy as np

from solver_core.trace import Row, Trace
from solver_core.writers.atomic import atomic_write, checked_suffix
from solver_core.writers.tables import write_rows

TRACE_SUFFIXES = (".csv",)


def write_trace(path: Path, trace: Trace) -> None:
    checked_suffix(path, TRACE_SUFFIXES, "a trace")
    columns: dict[str, Any] = dict(zip(Row._fields, trace.table().T, strict=True))
    for name in ("k", "main_iterations", "kind", "order"):
        columns[name] = columns[name].astype(np.intp)
    with atomic_write(path) as stream:
        stream.write((",".join(columns) + "\n").encode())
        write_rows(stream, list(columns.values()), ",")
