"""The place in a script where each constraint or variable was made, which then names it."""

import ast
import inspect
import linecache
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, wraps
from itertools import islice
from numbers import Integral
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

from cvxpy import Variable
from cvxpy.constraints.constraint import Constraint

_ATTRIBUTE = "_fullnt_source"
_LONGEST_IN_A_NAME, _LONGEST_VALUE, _MOST_VARIABLES = 60, 24, 3


class SourceLine(NamedTuple):
    place: str  # such as model.py:12
    text: str  # the expression that made the constraint, or "" if the file cannot be read
    values: dict[str, Integral | str]  # of the local variables, which tell a loop's turns apart


@contextmanager
def recording_source_lines() -> Iterator[None]:
    """Note where each constraint is made meanwhile, and to which name each variable is assigned."""
    with _after_construction(Constraint, _note_line), _after_construction(Variable, _note_target):
        yield


@contextmanager
def _after_construction(kind: Any, note: Callable[[Any, FrameType], None]) -> Iterator[None]:
    """Call `note` with each new object of this kind, and the nearest frame outside CVXPY."""
    construct = kind.__init__

    @wraps(construct)
    def construct_and_note(made: Any, *arguments: Any, **options: Any) -> None:
        construct(made, *arguments, **options)
        frame = (own := inspect.currentframe()) and own.f_back
        while frame and _package(frame) == "cvxpy":
            if frame.f_globals["__name__"].startswith("cvxpy.reductions"):
                return  # CVXPY makes this one for itself, while it compiles
            frame = frame.f_back
        if frame is not None:
            note(made, frame)

    kind.__init__ = construct_and_note
    try:
        yield
    finally:
        kind.__init__ = construct


def _note_line(constraint: Any, frame: FrameType) -> None:
    place, text = _source(frame.f_code, frame.f_lasti)
    values = {k: v for k, v in frame.f_locals.items() if isinstance(v, Integral | str)}
    setattr(constraint, _ATTRIBUTE, SourceLine(place, text, values))


def _note_target(variable: Any, frame: FrameType) -> None:
    if variable.name() == f"var{variable.id}":  # this is CVXPY's name for one without a name
        setattr(variable, _ATTRIBUTE, _target(frame.f_code, frame.f_lasti))


@lru_cache(maxsize=4096)
def _target(code: CodeType, instruction: int) -> str:
    """Return the name that the call of `Variable` at this instruction is assigned to, or ""."""
    first, _, begin, _ = next(islice(code.co_positions(), instruction // 2, None))
    with suppress(SyntaxError, ValueError):
        return _assignments("".join(linecache.getlines(code.co_filename))).get((first, begin), "")
    return ""


@lru_cache(maxsize=64)
def _assignments(script: str) -> dict[tuple[int | None, int | None], str]:
    """Map the line and column of each call of `Variable` to the text that it is assigned to."""
    found: dict[tuple[int | None, int | None], str] = {}

    def assign(target: ast.expr, value: ast.expr | None) -> None:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            for pair in zip(target.elts, value.elts, strict=False):
                assign(*pair)
        elif isinstance(value, ast.ListComp | ast.DictComp):
            assign(target, value.elt if isinstance(value, ast.ListComp) else value.value)
        elif isinstance(value, ast.Call) and ast.unparse(value.func).endswith("Variable"):
            found[value.lineno, value.col_offset] = ast.unparse(target)

    for node in ast.walk(ast.parse(script)):
        if isinstance(node, ast.Assign | ast.AnnAssign):
            assign(node.targets[0] if isinstance(node, ast.Assign) else node.target, node.value)
    return found


def name_of(leaf: Any) -> str:
    """Return the name that a variable was given or else assigned to, or CVXPY's own."""
    return str(getattr(leaf, _ATTRIBUTE, "") or leaf.name())


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


@lru_cache(maxsize=4096)
def _source(code: CodeType, instruction: int) -> tuple[str, str]:
    first, last, begin, end = next(islice(code.co_positions(), instruction // 2, None))
    first = first or code.co_firstlineno
    lines = [
        linecache.getline(code.co_filename, number).encode()
        for number in range(first, (last or first) + 1)
    ]
    lines[-1] = lines[-1][:end]  # Python counts the columns in bytes
    lines[0] = lines[0][begin:]
    text = " ".join(b" ".join(lines).decode(errors="replace").split())
    return f"{Path(code.co_filename).name}:{first}", text


def source_text(constraint: Any) -> str:
    return str(line.text) if (line := getattr(constraint, _ATTRIBUTE, None)) else ""


def constraint_names(constraints: Sequence[Any]) -> list[str]:
    """Name each by its label or else its text, with its line if that is known."""
    names = [each.label or f"constraints[{number}]" for number, each in enumerate(constraints)]
    alike: dict[tuple[str, str], dict[int, SourceLine]] = defaultdict(dict)
    for number, each in enumerate(constraints):
        if line := getattr(each, _ATTRIBUTE, None):
            text = line.text[:_LONGEST_IN_A_NAME] + "…" * (len(line.text) > _LONGEST_IN_A_NAME)
            alike[each.label or text or names[number], line.place][number] = line
    for (title, place), lines in alike.items():
        for number, turn in zip(lines, _turns([*lines.values()]), strict=True):
            names[number] = f"{title} ({place}{turn})"
    return names


def _turns(lines: list[SourceLine]) -> list[str]:
    """Tell apart the constraints of one line: by the loop's variables, or else by counting."""
    if len(lines) == 1:
        return [""]
    first = lines[0].values
    varying = [
        name for name in first if any(each.values.get(name) != first[name] for each in lines)
    ]
    turns = [
        "".join(f", {name} = {each.values.get(name)}" for name in varying[:_MOST_VARIABLES])
        for each in lines
    ]
    is_short = max(map(len, turns)) <= _MOST_VARIABLES * _LONGEST_VALUE
    if len(set(turns)) == len(turns) and is_short:
        return turns
    return [f", no. {count}" for count in range(1, len(lines) + 1)]
