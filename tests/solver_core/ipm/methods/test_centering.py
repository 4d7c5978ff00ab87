import pytest

from solver_core import solve
from solver_core.ipm.newton.iterates import StepKind
from tests.problems import case, sdplib


def test_centering_steps_come_just_where_delta_is_above_tau():
    trace = solve(case("base"), "centering").trace
    is_centering = trace["kind"][1:] == StepKind.CENTERING
    assert is_centering.any()
    assert (is_centering == (trace["delta"][:-1] > 1 / 16)).all()
    assert (trace["theta"][1:][is_centering] == 0).all()


@pytest.mark.shared_data
def test_one_centering_step_per_iteration_on_truss1():
    result = solve(sdplib("truss1"), "centering", zeta=100)
    assert (result.trace["main_iterations"][-1], result.iterations) == (172, 344)
