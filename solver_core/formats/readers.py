"""The readers, and the choice among them. A format is recognised by its content, not its name."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.formats import cbf, graph, matlab, npz, sdpa
from solver_core.formats.source import Source, read_bytes
from solver_core.generators import GRAPH_PROBLEMS
from solver_core.problem import Problem
from solver_core.progress import Progress, unobserved


class Reader(NamedTuple):
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Problem]


# In order of trial. SDPA has no signature, so it takes what is left.
READERS = (
    Reader(npz.recognises, npz.read),
    Reader(matlab.recognises, matlab.read),
    Reader(cbf.recognises, cbf.read),
    Reader(graph.recognises, graph.read),
    Reader(lambda source: True, sdpa.read),
)
_OTHER_SUFFIXES = (".mat", ".npz", ".cbf")


def load(path: str | os.PathLike[str], *, graph: str | None = None) -> Problem:
    """Read a problem file. A graph needs `graph="maxcut"` or `graph="theta"`."""
    return read_file(Path(path), graph)


def read_file(path: Path, graph: str | None = None, progress: Progress = unobserved) -> Problem:
    try:
        return read_source(Source(path.name, read_bytes(path, progress), graph, progress))
    except InputError as error:
        raise type(error)(f"{path.name or path}: {error}") from error
    except MemoryError as error:
        raise InputError(f"{path.name}: there is not enough memory to read it") from error


def read_source(source: Source) -> Problem:
    if source.graph not in (None, *GRAPH_PROBLEMS):
        raise InputError(f"graph must be {' or '.join(GRAPH_PROBLEMS)}, not {source.graph!r}")
    if not source.data:
        raise InputError("the file is empty")
    reader = next(reader for reader in READERS if reader.recognises(source))
    if source.graph is not None and reader.read is not graph.read:
        raise InputError("a graph problem was asked for, but this file is not a graph")
    try:
        return reader.read(source)
    except InputError as error:
        if (
            reader.read is sdpa.read
            and (suffix := Path(source.name).suffix.lower()) in _OTHER_SUFFIXES
        ):
            raise InputError(
                f"it does not start like a {suffix} file. Read as SDPA: {error}"
            ) from error
        raise
