from decimal import Context, Decimal
from fractions import Fraction

import pytest

from solver_core import load
from solver_core.formats import TypingError, parse_problem
from solver_core.formats.writers import typed_text, write_problem
from solver_core.problem.model import Model
from tests.solver_core.formats.exact import exact_numbers
from tests.solver_core.formats.samples import read

LONG = "0.10000000000000000001"
PRECISE = Context(prec=300)


def in_both_forms(expression):
    """Yield a problem with the expression in each kind of place, and what is found there."""
    standard = parse_problem(
        f"C = [1 ({expression}); ({expression}) 1]\nA1 = eye(2)\nb = {expression}"
    )
    model = parse_problem(f"max ({expression})*(1 - x)\n({expression})*x + 5 >= 5 - ({expression})")
    for problem, places in (
        (standard, [(0, 0, 1), (1, -1, -1)]),
        (model, [(0, 0), (0, 1), (1, 0), (1, 1)]),
    ):
        numbers = exact_numbers(problem)
        yield problem, [numbers.get(place, 0) for place in places]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1/7", Fraction(1, 7)),
        ("0.3-0.1-0.2", 0),
        ("0.1+0.2", Fraction(3, 10)),
        (f"-{LONG}", -Fraction(LONG)),
        ("1d-400", Fraction(1, 10**400)),
        ("[1/3 0.1] @ [1/5, 3]", Fraction(11, 30)),
        ("(2/3)^-40", Fraction(3, 2) ** 40),
        ("(-1)^(10^30 + 1) + 0^0/3", Fraction(-2, 3)),
        ("sqrt(4/9) + 8^(2/3)", Fraction(14, 3)),
    ],
)
def test_rational_arithmetic_is_exact(expression, value):
    for problem, found in in_both_forms(expression):
        assert set(found) == {value} and problem.origin.is_exact


def test_the_doubles_are_those_of_the_exact_values():
    assert parse_problem("C = 1; A1 = 1; A2 = 2; b = [0.1+0.2 0.3-0.1-0.2]").b.tolist() == [0.3, 0]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("sqrt(2)/3", PRECISE.divide(PRECISE.sqrt(2), 3)),
        ("2^0.3", PRECISE.power(2, Decimal("0.3"))),
        ("1.001^5000", PRECISE.power(Decimal("1.001"), 5000)),
        ("sqrt(2)*sqrt(2)", 2),
        ("pi/pi", 1),
    ],
)
def test_other_numbers_have_250_digits_and_are_not_exact(expression, value):
    for problem, found in in_both_forms(expression):
        assert all(abs(number / Fraction(value) - 1) < 1e-248 for number in found)
        assert not problem.origin.is_exact


def test_pi_has_its_digits():
    import flint

    with flint.ctx.workdps(300):
        pi = Fraction(flint.arb.pi().str(280, radius=False))
    assert all(abs(found[0] - pi) < 1e-248 for _, found in in_both_forms("pi"))


def test_a_matrix_is_symmetrised_exactly():
    problem = parse_problem("C = [1 1/3; 0.333333333333 1]; A1 = eye(2); b = 1")
    assert exact_numbers(problem)[0, 0, 1] == (Fraction(1, 3) + Fraction("0.333333333333")) / 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max x\nx <= 1e-999999999", "below 1e-1000"),
        ("max x\nx <= 0." + "3" * 2000, "characters"),
        ("max x\nx <= 0.5^(10^30)", "below 1e-1000"),
        ("max x\nx <= 2^(10^30)", "finite"),
        ("max x\nx <= 1e200*1e200", "finite"),
        ("max x\nx <= 0^-1", "finite"),
        ("max x\nx <= (-8)^(1/3)", "finite"),
        ("C = (ones(200)*1.5) .^ 0.3", "too large"),
        ("C = (ones(200)/3^600) @ (ones(200)/7^300)", "too large"),
        ("A = ones(200)\nB = [A A A A A A A A A A]\nD = [" + "B;" * 10 + "]\nmax x", "too large"),
    ],
    ids=lambda text: text[:30],
)
def test_work_and_memory_are_bounded(text, cause):
    with pytest.raises(TypingError, match=cause):
        parse_problem(text)


def test_the_editor_and_an_sdpa_file_get_a_problems_own_digits(tmp_path):
    problem = read(f"2\n2\n-1 2\n1 {LONG}\n0 1 1 1 {LONG}\n1 1 1 1 1\n2 2 1 2 1e-400\n1 2 1 1 1\n")
    write_problem(tmp_path / "long.dat-s", problem)
    assert exact_numbers(load(tmp_path / "long.dat-s")) == exact_numbers(problem)
    assert exact_numbers(parse_problem(typed_text(problem))) == exact_numbers(problem)


def test_only_the_editor_can_write_a_fraction(tmp_path):
    typed = parse_problem("C = -eye(2)/7; A1 = [1 -1/3; -1/3 1]; b = 2/3")
    problem = Model(typed).keeping([0])
    assert exact_numbers(parse_problem(typed_text(problem))) == exact_numbers(typed)
    write_problem(tmp_path / "fraction.dat-s", problem)
    assert load(tmp_path / "fraction.dat-s").b.tolist() == [2 / 3]
