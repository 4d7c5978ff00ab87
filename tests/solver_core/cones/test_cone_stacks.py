"""The same identities hold in each kind of cone."""

import numpy as np
import pytest

from solver_core.cones import RotatedCones, SecondOrder, SemidefiniteCones
from solver_core.linalg import shortest_decimals

CONES = [
    SemidefiniteCones(slice(0, 9), (1, 3, 3)),
    RotatedCones(slice(0, 4), (1, 4)),
    SecondOrder().membership(slice(0, 6), (1, 2, 3)),
]


def near_the_cone(cone, rng):
    stack = rng.normal(size=cone.shape)
    return stack + cone.mirrored(stack) + identity(cone) * rng.uniform(-1, 5)


def identity(cone):
    places = np.arange(np.prod(cone.shape)).reshape(cone.shape)
    return np.isin(places, cone.diagonal(places)).astype(float)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("cone", CONES, ids=lambda cone: type(cone).__name__)
def test_the_negative_part_is_the_least_change_that_reaches_the_cone(cone, seed):
    stack = near_the_cone(cone, np.random.default_rng(seed))
    part = cone.negative_part(stack)
    assert cone.is_inside(stack + part + 1e-9 * identity(cone), None, 0.0)
    assert np.vdot(stack + part, part) == pytest.approx(0, abs=1e-9)
    exact = shortest_decimals(stack.ravel()).reshape(cone.shape)
    assert cone.is_inside(stack, None, 0.0) == cone.is_inside_exactly(exact, 40) == (not part.any())


@pytest.mark.parametrize("cone", CONES, ids=lambda cone: type(cone).__name__)
def test_a_point_is_inside_only_if_its_errors_are_too(cone):
    centre = identity(cone)
    assert cone.is_inside(centre, np.full(cone.shape, 0.01), 0.0)
    assert not cone.is_inside(centre, np.full(cone.shape, 0.6), 0.0)
    assert not cone.is_inside(centre, None, 1.0)
