import numpy as np
import pytest

from solver_core import Problem
from solver_core.formats import TypingError, objective_edit, parse_problem
from solver_core.formats.writers import typed_text
from tests.checks import assert_same_data
from tests.problems import example, interior_problem
from tests.solver_core.formats.samples import TYPED
from tests.transcription import dense


@pytest.mark.parametrize(
    "text",
    [
        TYPED,
        f"```matlab\n{TYPED}```",
        '"C",,\n"2","1",\n"1","2",\nA1,,\n1,0,\n0,1,\nA2,,\n1,0,\n0,-1,\nb,,\n1,0,\n',
        "C = [2, 1; 1, 2]; A{1} = eye(2); A{2} = diag([1 -1]); b = [1; 0]; % MATLAB",
        "import numpy as np\nC = np.array([[2., 1.],\n [1., 2.]])\n"
        "A = [np.eye(2), [[1, 0], [0, -1]]]\nb = (2/2, 0)",
        "C\r\n2\t1\r\n1\t2\r\n\r\nA1\r\n1,0\r\n0,1\r\nA2:\r\n1;0\r\n0;−1\r\nb\r\n1\r\n0\r\n".replace(
            ";", "\t"
        ),
    ],
)
def test_every_notation_gives_the_same_problem(text):
    assert_same_data(
        parse_problem(text),
        Problem.from_arrays([[2, 1], [1, 2]], [np.eye(2), np.diag([1, -1])], [1, 0]),
    )


@pytest.mark.parametrize(
    ("old", "new", "marked", "cause"),
    [
        ("[2 1;", "[2 x;", "x", "not a number"),
        ("[2 1;", "[2 5;", "C", "not symmetric"),
        ("[1 0]\n", "[1 0\n", "[", "never closed"),
        ("[1 0]\n", "[1]\n", "b", "vector of 2"),
        ("1\t0", "1,5\t0", "1,5", "with a point"),
    ],
)
def test_an_error_marks_its_place(old, new, marked, cause):
    text = TYPED.replace(old, new)
    with pytest.raises(TypingError, match=cause) as caught:
        parse_problem(text)
    assert text[slice(*caught.value.span)] == marked


def with_C(expression):
    return f"A1 = eye(2)\nb = 1\nC = {expression}"


@pytest.mark.parametrize(
    ("expression", "C"),
    [
        ("-eye(2)", [[-1, 0], [0, -1]]),
        ("2*eye(2)", [[2, 0], [0, 2]]),
        ("eye(2)/4 + ones(2) - zeros(2, 2)", [[1.25, 1], [1, 1.25]]),
        ("eye(2) -ones(2)", [[0, -1], [-1, 0]]),
        ("np.eye(2) +\n  3*np.ones((2, 2))", [[4, 3], [3, 4]]),
        ("np.diag(np.ones(2))", [[1, 0], [0, 1]]),
        ("[sqrt(9) -1; -1 1 - 3]", [[3, -1], [-1, -2]]),
        ("[1-3 1/2; 2^-1 -2**2]", [[-2, 0.5], [0.5, -4]]),
        ("\n1 -2\n-2 +1\n", [[1, -2], [-2, 1]]),
        ("sqrt([4 1; 1 9 - 5]) * (1 +2)", [[6, 3], [3, 6]]),
        ("[1 2; 3 4] + [1 2; 3 4]'", [[2, 5], [5, 8]]),
        ("[1 2]' * [1 2]", [[1, 2], [2, 4]]),
        ("np.array([[1, 2], [0, 1]], dtype=float).T @ [[1, 2], [0, 1]]", [[1, 2], [2, 5]]),
        ("[1 2; 2 3] .* [1 2; 2 3].^2", [[1, 8], [8, 27]]),
        ("[ones(1, 2); 1 pi]", [[1, 1], [1, np.pi]]),
        ("blkdiag(2, 3)", [[2, 0], [0, 3]]),
    ],
)
def test_expressions(expression, C):
    np.testing.assert_array_equal(dense(parse_problem(with_C(expression)))[0], C)


@pytest.mark.parametrize(
    ("expression", "marked", "cause"),
    [
        ("eye(2) + ones(3)", "+", "2 × 2 and 3 × 3"),
        ("eye(2) + [1 2]", "+", "sizes differ"),
        ("ones(2) * ones(2)", "*", "matrix product"),
        ("ones(2)^2", "^", "each entry"),
        ("2^3^2 * eye(2)", "^", "brackets"),
        ("eye(2) / 0", "/", "finite"),
        ("sqrt(-1) * eye(2)", "sqrt(", "negative"),
        ("2eye(2)", "2eye", "not a number"),
        ("2(eye(2))", "(", "operator"),
        ("eye(2) +\n", "+", "missing after"),
        ("\n1\t0\n0\t(1.25)", "(1.25)", "minus sign"),
        ("eye(2))", ")", "never opened"),
        ("[1 0; 0 1)", "[", "never closed"),
        ("eye(2.5)", "eye(", "whole numbers"),
        ("zeros(1e9)", "zeros(", "whole numbers"),
        ("[" + "ones(200) " * 101 + "]", "ones(", "too large"),
        ("(" * 99, "(", "too many brackets"),
        ("\n1\t-\t2\n", "-", "not a number"),
        ("\n1,,2\n", ",", "missing between"),
        ("\n1;0\n0;1", "C", "semicolon ends a row"),
        ("[1 2; 3]", "3", "length 1"),
        ("print(1)", "print(", "not understood"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_wrong_or_ambiguous_is_refused_in_place(expression, marked, cause):
    text = with_C(expression)
    with pytest.raises(TypingError, match=cause) as caught:
        parse_problem(text)
    assert text[slice(*caught.value.span)] == marked


def test_blkdiag_makes_blocks_only_where_all_matrices_have_them():
    text = "C = blkdiag(ones(2), eye(2)); b = 1; A1 = "
    assert parse_problem(text + "eye(4)").block_sizes == (2, -2)
    assert parse_problem(text + "ones(4)").block_sizes == (4,)


def test_the_span_of_b_leaves_its_comment_out():
    text = "\ufeffb =  [1 -1]/2; % up\nC = eye(2); A1 = eye(2); A2 = ones(2)"
    span, written = objective_edit(text, np.array([0.5, 2]))
    assert (text[slice(*span)], written) == ("[1 -1]/2", "[0.5 2]")


@pytest.mark.parametrize(
    "problem",
    [
        *map(example, ["first", "elliptope", "two_cylinders", "disjoint_discs", "petersen"]),
        *(interior_problem(0, sizes, 2) for sizes in ([1], [-4], [3, -2, 2])),
    ],
)
def test_a_small_problem_is_written_as_text_and_read_back(problem):
    read_back = parse_problem(typed_text(problem))
    assert_same_data(read_back, problem)
    assert np.array_equal(np.abs(read_back.block_sizes), np.abs(problem.block_sizes))


def test_a_large_problem_is_not_written_as_text():
    assert typed_text(interior_problem(0, [30], 2)) is None
