import numpy as np

from fullnt_gui.state.sheet import Column, Sheet, Sorting
from solver_core.problem.conic import Names

NAMES = ["x10", "x2", "Y", "hidden"]
SHEET = Sheet.of(
    [
        Column.of_texts("name", "", NAMES),
        Column("value", "", np.array([1.0, np.nan, 3.0, 2.0])),
        Column("empty", "", np.array([np.nan, np.nan, np.nan, 1.0])),
    ],
    is_listed=np.arange(4) < 3,
    is_faint=np.zeros(4, bool),
)


def test_names_sort_as_people_count_and_missing_values_come_last():
    assert [column.title for column in SHEET.columns] == ["name", "value"]
    assert SHEET.rows("", Sorting("name", False)).tolist() == [1, 0, 2]
    assert SHEET.rows("", Sorting("value", False)).tolist() == [0, 2, 1]
    assert SHEET.rows("", Sorting("value", True)).tolist() == [2, 0, 1]


def test_numbered_names_sort_alike():
    names = Names.join([Names.numbered("block 10, row ", 2), Names.numbered("block 9, row ", 11)])
    quick, plain = Column.of_names("", "", names), Column.of_texts("", "", list(names))
    assert (
        quick.values.argsort().tolist() == plain.values.argsort().tolist() == [*range(2, 13), 0, 1]
    )


def test_marked_rows_come_first_in_their_order_and_are_filtered_like_any():
    marked = SHEET.marking(np.array([3, 1]), np.array([0.25, 0.75]), "")
    assert marked.rows("", None).tolist() == [3, 1, 0, 2]
    assert marked.rows(" X", None).tolist() == [1, 0] and marked.rows("z", None).tolist() == []


def test_the_heaviest_row_has_the_longest_bar_wherever_it_stands():
    marked = SHEET.marking(np.array([3, 1]), np.array([0.2, 0.8]), "")
    assert [marked.bar_length(marked.columns[1], row) for row in (3, 1)] == [0.25, 1]
