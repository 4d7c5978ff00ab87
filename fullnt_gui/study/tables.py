"""A study's results as a table: with a row for each run, or for each problem."""

from collections.abc import Sequence

from fullnt_gui.plots.comparison.compared_run import Ending
from fullnt_gui.study.running import Outcome
from fullnt_gui.text.table_formats import Cell, TextTable

_COLUMNS = Outcome._fields[: Outcome._fields.index("message") + 1]
_DIGITS = {"largest_proximity": 3, "objective": 8, "seconds": 3}
MEASURES = ("iterations", "seconds", "largest_proximity", "objective", "bound")


def table_of_outcomes(outcomes: Sequence[Outcome], is_for_programs: bool) -> TextTable:
    """For people to read, the headers are plain words and the long messages are left out."""
    names = _COLUMNS if is_for_programs else _COLUMNS[:-1]
    return TextTable(
        [name if is_for_programs else name.replace("_", " ") for name in names],
        [[getattr(outcome, name) for name in names] for outcome in outcomes],
        {place: _DIGITS[name] for place, name in enumerate(names) if name in _DIGITS},
        is_for_programs,
    )


def by_problem(outcomes: Sequence[Outcome]) -> list[list[Outcome]]:
    rows: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        rows.setdefault(outcome.problem, []).append(outcome)
    return list(rows.values())


def table_of_problems(outcomes: Sequence[Outcome], measure: str) -> TextTable:
    """Each method has a column. A run that did not solve its problem shows its status instead."""
    methods = list(dict.fromkeys(outcome.method for outcome in outcomes))
    rows: list[list[Cell]] = []
    for own in by_problem(outcomes):
        cells = [_cell(outcome, measure) for outcome in own] + [None] * (len(methods) - len(own))
        rows.append([own[0].problem, own[0].n, own[0].m, *cells])
    digits = dict.fromkeys(range(3, 3 + len(methods)), _DIGITS.get(measure, 6))
    return TextTable(["problem", "n", "m", *methods], rows, digits)


def _cell(outcome: Outcome, measure: str) -> Cell:
    if outcome.ending is Ending.SOLVED:
        cell: Cell = getattr(outcome, measure)
        return cell
    # An optimum that a diagnostic run or the reduced problem found is not the method's own.
    return "rescued" if outcome.status == "optimal" else outcome.status.replace("_", " ")
