import numpy as np
import pytest

from solver_core.problem import OwnValues, Point
from solver_core.problem.model import Model
from tests.solver_core.formats.samples import CBF, SDPA, read


@pytest.mark.parametrize("text", [SDPA, CBF], ids=["standard form", "converted"])
def test_own_values_take_the_place_of_the_map(text):
    problem = read(text)
    model = Model(problem)
    zero = np.zeros(problem.layout.length)
    v = 1.0 + np.arange(len(model.program.c))
    z = np.ones(len(model.program.h))
    point = Point(problem, zero, np.zeros(problem.m), zero, own=OwnValues(v, z, 7.0))
    assert model.coordinates.v(point) is v and model.coordinates.z(point) is z
    assert point.objective() == 7
    assert np.abs(point.file_variables()["x"]).tolist() == [1, 2]
    assert point.as_ray().own is None
