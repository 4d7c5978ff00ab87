import numpy as np
import pytest

from solver_core import load, solve
from solver_core.formats import TypingError, objective_edit, parse_problem
from solver_core.formats.writers import typed_text, write_problem
from solver_core.problem.model import Model
from tests.checks import assert_same_data
from tests.transcription import dense

PARABOLA = "maximize x + y\n[1 x; x 1-y] >= 0\nx <= 2\n"


def test_the_variables_are_y_and_the_constraints_are_the_blocks():
    C, A, b = dense(parse_problem(PARABOLA))
    S = C - np.tensordot([0.3, -4], A, 1)
    expected = [*np.linalg.eigvalsh([[1, 0.3], [0.3, 5]]), 1.7]
    assert np.linalg.eigvalsh(S) == pytest.approx(np.sort(expected))
    assert b.tolist() == [1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Maximise: y+x subject to [1, x; x, 1 - y] ⪰ 0, 2 ≥ x % two constraints",
        "max x + y\r\ns.t.\r\n  [1 x\r\n   x 1−y] >> 0;\r\n  x <=\r\n 2\r\n",
        "B = [0 1; 1 0]\nu = 1\nmax u*x +\n y\ny*diag([0 1]) - x*B <= eye(2)\ncap: 2x - 1 <= x + 1",
        "\ufeff[1 x; x 1-y] >= zeros(2)  # first\n\n\tx <= 2\nMAXIMIZE [1 1] @ [x; y]",
    ],
)
def test_every_spelling_gives_the_same_problem(text):
    assert_same_data(parse_problem(text), parse_problem(PARABOLA))


@pytest.mark.parametrize(
    ("text", "objective", "variables"),
    [
        (PARABOLA, 1.25, {"x": 0.5, "y": 0.75}),
        ("minimize t + 3\n[t x; x 1] >= 0\n2 <= x <= 5", 7, {"t": 4, "x": 2}),
        ("max x10 - x2\nx2 + x10 == 1\n[x2; x10] >= 0", 1, {"x2": 0, "x10": 1}),
        ("max t\n[2 1; 1 2] - t*eye(2) >= 0", 1, {"t": 1}),
        ("min a + b\na = 1 - 2b\nb <= 0.25", 0.75, {"a": 0.5, "b": 0.25}),
    ],
)
def test_the_answer_is_in_the_users_own_terms(text, objective, variables):
    result = solve(parse_problem(text), eps=1e-10)
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective))
    assert list(result.variables) == list(variables)
    assert result.variables == pytest.approx(variables, abs=1e-4)


def test_coefficients_beside_large_constants_are_exact():
    _, A, _ = dense(parse_problem("max x\n[1000 + 0.1x 1; 1 1] >= 0"))
    assert A[0, 0, 0] == -0.1


def test_a_conflict_is_named_as_it_was_written():
    result = solve(parse_problem("max x\nx <= 1\nfloor: x + y >= 3\ny <= 1\ny >= -5"))
    assert sorted(result.findings[0].parts) == ["floor", "x <= 1", "y <= 1"]


@pytest.mark.parametrize(
    ("text", "marked", "cause"),
    [
        ("max x\nx*y <= 1", "x*y", "not linear in x and y"),
        ("max x\nx^2 <= 1", "x^2", "not linear"),
        ("max x\n1/x <= 1", "1/x", "not linear"),
        ("max x\nsqrt(x) <= 1", "sqrt(x)", "cannot take a variable"),
        ("max x\n1/2x <= 1", "2x", "write \\* or brackets"),
        ("max x\nx < 1", "<", "write >="),
        ("max x\nx <= inf", "inf", "neither a number"),
        ("max x\nx <=", "<=", "missing"),
        ("max x\nx + 1", "x + 1", "neither an objective"),
        ("max x x <= 1", "<=", "line of its own"),
        ("max x\nmin x\nx <= 1", "min ", "already"),
        ("max [x y]\nx <= 1", "[x y]", "not a number"),
        ("max x\n[1 x; 0 1] >= 0", "[1 x; 0 1] >= 0", "coefficient of x is not symmetric"),
        ("max x\n[1 x; x 1] >= 1", "[1 x; x 1] >= 1", "with 0 or with a matrix"),
        ("max x\n[1 x; x 1] >= eye(3)", "[1 x; x 1] >= eye(3)", "sizes"),
        ("max x\n[1 x 0; x 1 0] >= 0", "[1 x 0; x 1 0] >= 0", "square"),
        ("max x\n[1 x; x 1 >= 0", "[", "never closed"),
        ("max x\n[] >= 0", "[] >= 0", "no entries"),
        ("max x", "", "needs a constraint"),
        ("1 <= 2", "", "needs a variable"),
    ],
)
def test_an_error_marks_its_place(text, marked, cause):
    with pytest.raises(TypingError, match=cause) as caught:
        parse_problem(text)
    assert text[slice(*caught.value.span)] == marked


@pytest.mark.parametrize(
    "text",
    [PARABOLA, "min 2x % down\n[1 x; x y] >= 0", "[1 x; x y] >= 0", PARABOLA + "z == 2x - y"],
)
def test_a_new_b_is_written_into_the_objective(text):
    (start, stop), written = objective_edit(text, np.array([0.25, -3]))
    before, after = parse_problem(text), parse_problem(text[:start] + written + text[stop:])
    assert after.b.tolist() == [0.25, -3]
    assert np.array_equal(dense(after)[1], dense(before)[1])


def test_the_text_is_saved_with_its_problem_but_not_given_to_a_relaxation(tmp_path):
    write_problem(tmp_path / "typed.npz", parse_problem(PARABOLA))
    problem = load(tmp_path / "typed.npz")
    assert typed_text(problem) == PARABOLA
    relaxed = Model(problem).keeping(np.array([0]))
    assert relaxed.origin.variables_in_y() == {0: ("x", 1), 1: ("y", 1)}
    assert_same_data(parse_problem(typed_text(relaxed)), relaxed)
