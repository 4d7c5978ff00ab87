import cvxpy as cp
import pytest

from fullnt_gui.state.opening import OpenedRun
from solver_core import Problem
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.cvxpy_growth import long_norm

TABS = ("Geometry", "Step", "Convergence", "Model", "Matrices", "Proof", "Compare")


def disc_and_ellipse():
    x = cp.Variable(2, name="x")
    rules = [cp.SOC(cp.Constant(1), x), cp.SOC(cp.Constant(1.5), cp.hstack([x - [1, 0], x[0] / 2]))]
    return cp.Problem(cp.Maximize(x[0] + 2 * x[1]), rules)


@pytest.mark.parametrize(
    ("make", "method"), [(disc_and_ellipse, "certified"), (lambda: long_norm(600), "adaptive")]
)
def test_every_tab_follows_a_run_with_second_order_cones(user, make, method):
    user.bench.open(OpenedRun(Run(Problem.from_cvxpy(make()), Settings(method)), ""))
    user.do("End")
    assert user.bench.run.verdict.status == "optimal"
    user.do("Home", "Right", "Right", "Right")
    for title in TABS:
        user.view(title)
        user.settle()
        assert user.dialogs() == []
