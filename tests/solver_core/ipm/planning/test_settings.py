import pytest

from solver_core import InputError
from solver_core.ipm.planning.plan import Plan
from solver_core.ipm.planning.settings import Settings
from tests.problems import case


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"method": "simplex"}, "method must be one of"),
        ({"method": "certified", "theta": 1}, "between 0 and 1"),
        ({"method": "predictor-corrector", "tau": 0.1}, "does not use tau"),
        ({"method": "adaptive", "kernel": "log"}, "does not use kernel"),
        ({"zeta": float("nan")}, "zeta must be a number"),
        ({"eps": 0}, "positive"),
        ({"max_iter": 1.5}, "whole number"),
        ({"order": 0}, "whole number from 1 to 16"),
        ({"method": "certified", "order": 2}, "does not use order"),
        ({"stop": "soon"}, "stop must be one of"),
    ],
)
def test_a_bad_setting_is_refused_with_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        Settings(**settings)


def test_the_papers_defaults():
    plan = Plan.of(case("base"), Settings("certified"))
    assert (*plan.parameters, plan.eps, plan.stop) == (
        "quadratic",
        1 / 45,
        0.2,
        1,
        None,
        None,
        1e-6,
        "absolute",
    )
    assert Plan.of(case("scalar"), Settings("certified")).parameters.theta == 1 / 30


@pytest.mark.parametrize("change", [{"theta": 0.1}, {"kernel": "log"}, {"tau": 0.5}])
def test_no_guarantee_outside_the_theorem(change):
    assert Plan.of(case("base"), Settings("certified", **change)).guaranteed_theta(3) is None
