"""The table of readers, and the choice among them."""

import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.formats import cbf, graph, mat_file, npz, sdpa, sdpt3, sedumi
from solver_core.formats.generators import GRAPH_PROBLEMS
from solver_core.formats.mat_variables import read_variables
from solver_core.formats.source import SourceFile, read_bytes
from solver_core.problem import Problem
from solver_core.progress import Progress, unobserved


class Reader(NamedTuple):
    recognises: Callable[[SourceFile], bool]
    read: Callable[[SourceFile], Problem]


def _read_matlab(source: SourceFile) -> Problem:
    variables = read_variables(source)
    return (sdpt3.read if sdpt3.recognises(variables) else sedumi.read)(source, variables)


# They are tried in this order. SDPA has no signature, so it takes what is left.
READERS = (
    Reader(npz.recognises, npz.read),
    Reader(mat_file.recognises, _read_matlab),
    Reader(cbf.recognises, cbf.read),
    Reader(graph.recognises, graph.read),
    Reader(lambda source: True, sdpa.read),
)
_OTHER_SUFFIXES = (".mat", ".npz", ".cbf")


def load(path: str | os.PathLike[str], *, graph: str | None = None) -> Problem:
    """Read a problem from a file, whose format is recognised by its content.

    Parameters
    ----------
    path : str or path-like
        An SDPA, SeDuMi, SDPT3, CBF, NumPy or graph file. It may be packed with gzip, bzip2 or xz.
    graph : {"maxcut", "theta"} or None, default None
        The problem to make of a graph file. Any other file needs None.

    Returns
    -------
    Problem
        Its `warnings` tell of whatever in the file was ignored or assumed.

    Raises
    ------
    InputError
        If the file cannot be read, is malformed or too large, or does not go with `graph`.
    """
    return read_file(Path(path), graph)


def read_file(path: Path, graph: str | None = None, progress: Progress = unobserved) -> Problem:
    try:
        return read_source(SourceFile(path.name, read_bytes(path, progress), graph, progress))
    except InputError as error:
        raise type(error)(f"{path.name or path}: {error}") from error
    except MemoryError as error:
        raise InputError(f"{path.name}: there is not enough memory to read it") from error


def read_source(source: SourceFile) -> Problem:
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
        suffix = Path(source.name).suffix.lower()
        if suffix == ".py":
            raise InputError(
                "a Python script is never run by opening it. To debug its CVXPY models, use the "
                f"command: fullnt debug {shlex.quote(source.name)}"
            ) from error
        if reader.read is sdpa.read and suffix in _OTHER_SUFFIXES:
            raise InputError(
                f"it does not start like a {suffix} file. Read as SDPA: {error}"
            ) from error
        raise
