import pytest
from hypothesis import given

from solver_core import load, solve
from solver_core.formats.writers.problems import PROBLEM_WRITERS, write_problem
from tests.checks import assert_same_data
from tests.data import CASES
from tests.problems import block_lists, case, interior_problem, seeds


@pytest.mark.parametrize("suffix", PROBLEM_WRITERS)
@given(seeds, block_lists)
def test_a_round_trip_keeps_every_bit(tmp_path_factory, suffix, seed, sizes):
    if suffix == ".mat":  # SeDuMi has the diagonal blocks first
        sizes = sorted(sizes, key=lambda size: size > 0)
    path, problem = (
        tmp_path_factory.getbasetemp() / f"trip{suffix}",
        interior_problem(seed, sizes, density=0.6),
    )
    write_problem(path, problem)
    assert_same_data(load(path), problem)


@pytest.mark.parametrize("suffix", PROBLEM_WRITERS)
@pytest.mark.parametrize("name", ["two_diagonal_blocks", "no_constraints", "empty_constraint"])
def test_odd_shapes_keep_their_optimum(tmp_path, suffix, name):
    write_problem(tmp_path / f"odd{suffix}", case(name))
    assert solve(load(tmp_path / f"odd{suffix}")).primal_objective == pytest.approx(
        solve(case(name)).primal_objective, abs=1e-6
    )


def test_our_own_format_keeps_the_original_terms(tmp_path):
    write_problem(tmp_path / "kept.npz", load(CASES / "rotated_cone.mat"))
    result = solve(load(tmp_path / "kept.npz"))
    assert [result.objective, *result.variables["x"]] == pytest.approx([8, 8, 1, 4], rel=1e-6)
