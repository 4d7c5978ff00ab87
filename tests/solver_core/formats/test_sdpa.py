import pytest

from solver_core import InputError, load
from tests.checks import assert_same_data
from tests.data import CASES
from tests.problems import case
from tests.solver_core.formats.samples import SDPA, SDPA_DENSE, read


def test_the_dense_layout_gives_the_same_problem():
    assert_same_data(read(SDPA_DENSE), read(SDPA))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("conflicting_duplicate", "lines 5 and 10"),
        ("truncated", "line 9"),
        ("zero_based", "line 7.*numbered from 1"),
        ("off_diagonal_in_diagonal_block", "line 10"),
        ("not_a_number", "line 5"),
        ("too_large", "of memory"),
    ],
)
def test_an_error_names_its_line(name, cause):
    with pytest.raises(InputError, match=cause):
        load(CASES / f"{name}.dat-s")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SDPA + "-1 1 1 1 1\n", "indicator constraint"),
        (SDPA + "1 1 1.5 2 1\n", "line 10: .*whole numbers"),
        (SDPA + "3 1 1 1 1\n", "line 10"),
        (SDPA_DENSE.replace("{0,-3}", "{0,-2}"), "symmetric"),
        (SDPA_DENSE + "7\n", "numbers"),
        ("", "empty"),
    ],
)
def test_nothing_is_guessed(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_indices_may_be_written_as_decimals():
    assert_same_data(read(SDPA.replace("2 1 2 2 1", "2.0 1.0 2.0 2.0 1.0")), read(SDPA))


def test_what_is_dropped_gives_a_warning():
    assert "integer" in case("integer_section").warnings[0]
    assert "first 2 are used" in read(SDPA.replace("\n1 1\n", "\n1 1 7\n")).warnings[0]
    assert "block sizes has 3" in read(SDPA.replace("2 -1\n", "2 -1 4\n")).warnings[0]
    assert "every matrix is zero" in read("1\n1\n2\n1\n").warnings[0]


@pytest.mark.parametrize(
    "token",
    [
        "3/2",
        "1/pi",
        "2.5*^-1",
        "1.0-1.0",
        "1.0+100",
        "1.5.2",
        "10^3",
        "2*3",
        "10**3",
        "2*sqrt(2)",
        "1e",
        "1e+",
        "1q-3",
        "2i",
        "0x1F",
        "1_000",
        "1'000",
        "10²",
        "5%",
    ],
)
def test_a_number_is_read_whole_or_refused(token):
    for text, line in (
        (f"2\n1\n-2\n1 {token}\n1 1 1 1 1\n", 4),
        (f"2\n1\n-2\n{token} 1\n1 1 1 1 1\n", 4),
        (f"1\n1\n{token}\n1\n1 1 1 1 1\n", 3),
        (f"1\n1\n1\n1\n1 1 1 1 {token}\n", 5),
        (f"1\n1\n1\n1\n{{1}}\n{{{token}}}\n", 6),
    ):
        with pytest.raises(InputError, match=f"line {line}: .* is not a"):
            read(text)


@pytest.mark.parametrize("remark", ["*note", " * 2*3", '"2*3', " # 1 2", " % x", " // x", " = F1"])
def test_a_remark_may_end_any_line(remark):
    for text in (SDPA, SDPA_DENSE):
        problem = read(text.replace("\n", remark + "\n"))
        assert_same_data(problem, read(SDPA))
        assert problem.warnings == ()


def diagonal_problem(m, costs, matrices):
    return f"{m}\n1\n-{m}\n{costs}\n" + "".join(
        f"{i} 1 {k} {k} 1\n" for i in matrices for k in ([i] if i else range(1, m + 1))
    )


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(("m", "given"), [(6, 1), (10, 5), (10, 0), (12, 2), (15, 10), (3, 0)])
def test_c_takes_no_values_from_entries(m, given, first):
    with pytest.raises(InputError, match="looks like an entry"):
        read(diagonal_problem(m, "7 " * given, range(first, m + 1)))


@pytest.mark.parametrize("word", ["1", "1.0", "2"])
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(("m", "width"), [(5, 5), (10, 5), (15, 10), (6, 1), (7, 5)])
def test_c_may_wrap_into_lines_of_five(m, width, first, word):
    costs = "\n".join(" ".join([word] * min(width, m - k)) for k in range(0, m, width))
    problem = read(diagonal_problem(m, costs, range(first, m + 1)))
    assert (list(problem.b), problem.warnings) == ([float(word)] * m, ())


def test_a_c_that_could_be_the_first_entry_gives_a_warning():
    assert "Line 5 could be an entry" in read(diagonal_problem(5, "", range(6))).warnings[0]


def test_a_word_within_c_is_not_skipped():
    with pytest.raises(InputError, match="line 4: 'nan' is not a number"):
        read("2\n1\n-2\n1 nan\n1\n1 1 1 1 1\n")
