from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import InputError
from solver_core.formats.generators import GRAPH_PROBLEMS
from solver_core.problem import Graph
from tests.solver_core.formats.exact import exact_numbers, listed
from tests.solver_core.formats.samples import CBF, SDPA, read

LONG = "0.10000000000000000001"
LONGER = "0.10000000000000000002"
NUMBERS = st.from_regex(
    r"[-+]?([0-9]{1,20}\.?|[0-9]{0,3}\.0{0,20}[0-9]{1,20})([eEdD](\+?[0-9]|-0{0,2}[0-9]{1,2}|-3[0-9]{2}))?",
    fullmatch=True,
)


def fraction(token):
    return Fraction(token.lower().replace("d", "e"))


def nonzero(numbers):
    return {place: number for place, number in numbers.items() if number}


@given(NUMBERS, NUMBERS, NUMBERS, st.sampled_from([" ", "\t", "\u2003", ", "]))
def test_a_sparse_sdpa_file_keeps_every_number(cost, constant, coefficient, space):
    text = f"1\n2\n-1 2\n{cost}\n0 2 2 1{space}{constant}\n1 1 1 1 {coefficient} * a remark\n"
    problem = read(text)
    expected = {(1, -1, -1): fraction(cost), (0, 1, 2): -fraction(constant)}
    assert exact_numbers(problem) == nonzero(expected | {(1, 0, 0): fraction(coefficient)})
    assert problem.origin.is_exact


def test_short_numbers_need_no_literal_however_they_are_padded():
    assert not read(SDPA + "2 1 1 2 -1.250000000000000000e-001\n").origin.literals.size


def test_a_long_file_has_its_literals_in_their_places():
    lines = [f"1 1 {i} {i} {i}.00000000000000000001\n" for i in range(1, 20_001)]
    numbers = listed(read("1\n1\n-20000\n1\n" + "".join(lines)).origin.literals)
    assert numbers == {(1, i, i): i + 1 + Fraction(1, 10**20) for i in range(20_000)}


def test_a_dense_matrix_is_symmetrised_exactly():
    text = f"1\n2\n-1 3\n1\n{{{LONG}}} {{{{1, {LONG}, 1e-12}}, {{{LONGER}, 1, 0}}, {{0, 0, 1}}}}\n"
    text += f"{{1}} {{{{0, 1e-400, 0}}, {{1e-400, 0, {LONG}}}, {{0, {LONG}, 0}}}}\n"
    assert listed(read(text).origin.literals) == {
        (0, 0, 0): -Fraction(LONG),
        (0, 1, 2): -(Fraction(LONG) + Fraction(LONGER)) / 2,
        (0, 1, 3): -Fraction("5e-13"),
        (1, 1, 2): Fraction("1e-400"),
        (1, 2, 3): Fraction(LONG),
    }


def test_mirrored_repeats_are_compared_in_all_their_digits():
    both = SDPA + f"2 1 1 2 {LONG}\n2 1 2 1 {{}}\n"
    assert listed(read(both.format(LONG + "0")).origin.literals) == {(2, 0, 1): Fraction(LONG)}
    for other in (LONGER, "0.1"):
        with pytest.raises(InputError, match=f"lines 10 and 11 .* {LONG} and {other}"):
            read(both.format(other))


@pytest.mark.parametrize(
    ("token", "cause"),
    [
        ("1e-999999999", "below 1e-1000"),
        ("1e-" + "9" * 900, "below 1e-1000"),
        ("0." + "3" * 10**5, "100,002 characters"),
    ],
    ids=["tiny", "absurd", "long"],
)
def test_a_number_that_would_take_unbounded_work_is_refused(token, cause):
    for text, graph, line in (
        (f"1\n1\n1\n{token}\n1 1 1 1 1\n", None, 4),
        (f"1\n1\n1\n1\n0 1 1 1 1\n1 1 1 1 {token}\n", None, 6),
        (f"1\n1\n1\n1\n{{1}}\n{{{token}}}\n", None, 6),
        (CBF.replace("OBJBCOORD\n2", f"OBJBCOORD\n{token}"), None, 26),
        (f"3 2\n1 2 1\n2 3 {token}\n", "maxcut", 3),
    ):
        with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
            read(text, graph)


def test_zero_is_zero_with_any_exponent():
    assert not read(SDPA + "2 1 1 2 0.0e-999999999999999999999\n").origin.literals.size


def test_a_tiny_entry_off_a_diagonal_block_is_not_taken_for_zero():
    with pytest.raises(InputError, match="off the diagonal"):
        read("1\n1\n-2\n1\n1 1 1 2 1e-400\n")


def test_cbf_lists_its_long_numbers_and_those_that_get_a_root():
    text = CBF.replace("OBJBCOORD\n2", f"OBJBCOORD\n{LONG}").replace("1\n0 -1", f"1\n0 -{LONG}")
    problem = read(text.replace("0 1 0 3", f"0 1 0 {LONGER}").replace("0 4", "0 4d-400"))
    assert problem.origin.is_exact
    assert listed(problem.origin.map.literals) == {
        (5, 5): Fraction(LONG),
        (5, 0): Fraction(LONG),
        (3, 5): Fraction(LONGER),
        (0, 5): Fraction("4e-400"),
        (1, 3): 1,
    }


def test_svec_has_the_root_in_its_numbers_so_it_is_not_exact():
    text = "VER\n4\nOBJSENSE\nMIN\nVAR\n3 1\nSVECPSD 3\nOBJACOORD\n3\n"
    problem = read(text + f"0 1\n1 {LONG}\n2 {LONG}\n")
    assert not problem.origin.is_exact
    assert listed(problem.origin.map.literals) == {(0, 2): Fraction(LONG)}


@given(NUMBERS, NUMBERS)
def test_max_cut_has_the_laplacian_of_the_weights_as_written(first, second):
    problem = read(f"3 2\n1 2 {first}\n3 2 {second}\n", "maxcut")
    a, b = fraction(first) / 4, fraction(second) / 4
    costs = {place[1:]: x for place, x in exact_numbers(problem).items() if place[0] == 0}
    assert costs == nonzero({(0, 0): -a, (0, 1): a, (1, 1): -a - b, (1, 2): b, (2, 2): -b})
    assert problem.origin.is_exact


def test_so_has_a_generated_graph():
    graph = Graph(3, np.array([0, 1]), np.array([1, 2]), np.array([0.1, 0.2]))
    assert exact_numbers(GRAPH_PROBLEMS["maxcut"](graph, "path"))[0, 1, 1] == Fraction(-3, 40)


def test_a_repeated_edge_is_compared_in_all_its_digits():
    assert read(f"2 2\n1 2 {LONG}\n2 1 {LONG}0\n", "maxcut").origin.literals.size
    with pytest.raises(InputError, match="keep one"):
        read(f"2 2\n1 2 {LONG}\n2 1 {LONGER}\n", "maxcut")
