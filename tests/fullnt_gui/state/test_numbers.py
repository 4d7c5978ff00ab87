import pytest

from fullnt_gui.text.typed_numbers import parse_count, parse_number, parse_values
from solver_core import InputError


def test_numbers_as_people_type_them():
    assert parse_values(" 1/50, .5;1e−3  2D1") == [1e-3, 0.02, 0.5, 20]
    assert [parse_count(text, "k") for text in ("1,200", "1e3", " 7")] == [1200, 1000, 7]


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (parse_number, "0,5"),
        (parse_number, "1/0"),
        (parse_number, "inf"),
        (parse_count, "1,5"),
        (parse_count, "-1"),
    ],
)
def test_what_is_unclear_is_refused(parse, text):
    with pytest.raises(InputError, match="θ must be a"):
        parse(text, "θ")
