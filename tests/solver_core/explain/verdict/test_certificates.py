import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import Problem, solve
from solver_core.ipm.methods import METHODS
from tests.checks import assert_certificate
from tests.problems import case, definite, example, sdplib, seeds, symmetric

INFEASIBLE = [
    (case, "inconsistent", "primal_infeasible"),
    (case, "empty_box", "dual_infeasible"),
    (example, "disjoint_discs", "dual_infeasible"),
    pytest.param(sdplib, "infd1", "primal_infeasible", marks=pytest.mark.shared_data),
    pytest.param(sdplib, "infp1", "dual_infeasible", marks=pytest.mark.shared_data),
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("source", "name", "status"), INFEASIBLE)
def test_every_method_ends_with_a_certificate(source, name, status, method):
    result = solve(problem := source(name), method)
    assert (result.status, result.objective) == (status, None)
    assert_certificate(problem, result)
    assert ("a diagnostic run of" in result.message) == (
        METHODS[method].full_steps and name != "inconsistent"
    )


@given(seeds, st.integers(-6, 6), st.integers(-6, 6))
def test_scaling_does_not_change_the_verdict(seed, of_A, of_b):
    rng = np.random.default_rng(seed)
    A = np.array([definite(rng, 4), symmetric(rng, 4)]) * 10.0**of_A
    problem = Problem.from_arrays(np.eye(4), A, np.array([-1, 0.5]) * 10.0**of_b)
    result = solve(problem, "predictor-corrector", eps=1e-12)
    assert result.status == "primal_infeasible"
    assert_certificate(problem, result)


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
@pytest.mark.parametrize("smallness", [1e-3, 1e-6, 1e-9])
def test_a_far_solution_is_not_called_infeasible(method, smallness):
    A = [[[1, 0], [0, 0]], [[0, 1], [1, 0]]]
    assert not solve(Problem.from_arrays(np.eye(2), A, [smallness, 2]), method).status.is_infeasible


@pytest.mark.parametrize("method", METHODS)
def test_nor_is_an_unattained_optimum(method):
    assert not solve(case("unattained"), method).status.is_infeasible
