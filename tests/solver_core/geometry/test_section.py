"""Against sets that are known in closed form."""

import numpy as np
import pytest

from solver_core import Problem
from solver_core.geometry.outline import Box
from solver_core.geometry.section import SectionPlane
from tests.problems import example, finished, interior_problem
from tests.transcription import dense

SPLIT, SWAP = np.diag([1.0, -1.0]), np.eye(2)[::-1]


def area(polygon):
    x, y = polygon.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def scene_of(problem, k, axes=(0, 1), view=None, **settings):
    run = finished(problem, zeta=5, **settings)
    iterate = run.iterate_at(min(k, run.last_k))
    return SectionPlane(problem, axes).section(iterate, view), iterate.point


@pytest.mark.parametrize("k", [0, 30, 10_000])
def test_a_disc_closes_in_on_the_unit_disc(k):
    scene, point = scene_of(Problem.from_arrays(np.eye(2), [SPLIT, SWAP], [3, 4]), k)
    for polygon, radius in ((scene.perturbed, 1 + 4 * point.nu), (scene.true, 1)):
        np.testing.assert_allclose(np.hypot(*polygon.T), radius, rtol=1e-6)
        assert area(polygon) == pytest.approx(np.pi * radius**2, rel=2e-3)
    np.testing.assert_allclose(scene.central_path @ [4, -3], 0, atol=1e-4)
    assert scene.central_path[-1] == pytest.approx([0.6, 0.8], abs=1e-4)


def test_an_oblique_needle():
    turn = np.array([[1, 1], [-1e4, 1e4]]) / np.sqrt(2)
    scene, _ = scene_of(
        Problem.from_arrays(np.eye(2), np.tensordot(turn.T, [SPLIT, SWAP], 1), [1, 1]), 10_000
    )
    assert [area(scene.perturbed), area(scene.true)] == pytest.approx([np.pi * 1e-4] * 2, rel=3e-3)


def test_an_unbounded_set_runs_out_of_the_view():
    parabola = Problem.from_arrays(
        np.diag([1.0, 0.0]), [SWAP, np.diag([0.0, -1.0])], [1, -1]
    )  # y₂ ≥ y₁²
    scene, _ = scene_of(parabola, 10_000, view=Box(-2, 2, -1, 3))
    x, y = scene.true[scene.true[:, 1] < 3].T
    np.testing.assert_allclose(y, x**2, atol=1e-9)
    assert scene.true[:, 1].max() > 3


def test_an_empty_set_is_not_drawn_but_its_blocks_are():
    scene, _ = scene_of(example("disjoint_discs"), 100)
    assert scene.true is None
    assert [area(block) for block in scene.blocks] == pytest.approx([np.pi] * 2, rel=2e-3)


@pytest.mark.parametrize(("sizes", "density"), [([4, -3], 1), ([30], 0.004)])
def test_a_slice_goes_through_the_current_y(sizes, density):
    problem = interior_problem(1, sizes, 5, density)
    (scene, point), (C, A, _) = scene_of(problem, 50, (3, 1), max_iter=60), dense(problem)
    assert list(scene.point) == [point.y[3], point.y[1]]
    corners = [corner for corner in scene.perturbed if scene.frame.holds(corner)]
    assert len(corners) > 3
    for corner in corners:
        y = point.y.copy()
        y[[3, 1]] = corner
        slack = C - point.nu * (C - 5 * np.eye(problem.n)) - np.tensordot(y, A, 1)
        assert np.linalg.eigvalsh(slack)[0] == pytest.approx(0, abs=1e-8)
