import numpy as np
import pytest

from solver_core.newton.system import NewtonSystem
from solver_core.planning.settings import Settings
from solver_core.record.run import Run
from tests.problems import advanced, interior_problem


@pytest.mark.parametrize("sizes", [[3, -2], [100, 8, 8]])
def test_the_shortcut_for_the_predictor_equals_the_plain_solve(sizes):
    iterate = advanced(Run(interior_problem(0, sizes), Settings("centering")), 3)[-1]
    system = NewtonSystem(iterate)
    short, plain = system.solve_affine(None), system.solve(-iterate.v, iterate.r_p, None)
    for name in ("D_X", "D_S", "dy"):
        np.testing.assert_allclose(getattr(short, name), getattr(plain, name), rtol=1e-7, atol=1e-9)
