import re
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given

import fullnt_gui
import solver_core
from solver_core import InputError, Iterate, Result, iterate, solve
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings
from tests.checks import worst_dimacs
from tests.problems import block_lists, case, interior_problem, seeds


def test_the_public_names():
    assert set(solver_core.__all__) == {
        "InputError",
        "Iterate",
        "Problem",
        "Result",
        "iterate",
        "load",
        "solve",
    }
    assert fullnt_gui.__all__ == ["plot", "show"]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "certified"])
@given(seeds, block_lists)
def test_optimal_means_that_the_returned_matrices_meet_the_tolerance(method, seed, sizes):
    problem = interior_problem(seed, sizes)
    result = solve(problem, method, stop="relative")
    assert result.status == "optimal"
    assert worst_dimacs(problem, result) <= 1e-7
    assert max(map(abs, result.dimacs)) == pytest.approx(worst_dimacs(problem, result), rel=1e-3)


def test_iterate_gives_the_iterates_of_solve():
    result, iterates = solve(case("base")), list(iterate(case("base")))
    assert result.method == "adaptive"
    assert [step.k for step in iterates] == list(range(result.iterations + 1))
    np.testing.assert_array_equal([step.delta for step in iterates], result.trace["delta"])
    np.testing.assert_array_equal(iterates[-1].X[0], result.X[0])
    assert [block.shape for block in result.X] == [(2, 2), (1,)]


def test_a_caller_cannot_alter_the_run_through_an_iterate():
    steps = iterate(case("base"))
    for step in steps:
        step.X[0][:] = 0
        with pytest.raises(ValueError, match="read-only"):
            step.y[:] = 0
    assert step.primal_objective == solve(case("base")).primal_objective


def test_the_objective_and_the_variables_are_the_files_own():
    result = solve(case("base"))
    assert (result.objective, result.primal_objective) == pytest.approx((6.25, -6.25), rel=1e-6)
    assert result.variables["x"] == pytest.approx([4, 2.25], rel=1e-5)


def test_bad_arguments_are_refused_at_the_call():
    with pytest.raises(InputError, match="must be a Problem"):
        solve("base.dat-s")
    with pytest.raises(InputError, match="does not use theta"):
        iterate(case("base"), theta=0.1)


def test_an_unknown_setting_is_an_input_error_and_a_type_error_that_lists_the_known_ones():
    for call in (solve, iterate):
        with pytest.raises(InputError, match=r"no setting 'tol'.*kernel, theta.*max_iter") as error:
            call(case("base"), tol=1e-3)
        assert isinstance(error.value, TypeError)


def test_help_names_every_setting_and_every_attribute():
    assert [
        field.name for field in fields(Settings) if f"{field.name} :" not in solve.__doc__
    ] == []
    for kind in (Iterate, Result):
        public = [field.name for field in fields(kind) if not field.name.startswith("_")]
        assert [name for name in public if not re.search(rf"\b{name}( :|,)", kind.__doc__)] == []
