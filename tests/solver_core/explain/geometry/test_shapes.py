"""Against sets that are known in closed form."""

from itertools import product

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from solver_core import Problem
from solver_core.errors import InputError
from solver_core.explain.geometry import Box, Pencil, Section, Slice
from tests.problems import example


def true_shape(problem, reach=3.0, guesses=()):
    section = Section(problem, Slice.along(range(problem.m), problem.m))
    section.guesses = list(guesses)
    return section.true_shape(Box.at(np.zeros(problem.m), reach))


def polyhedron(normals, offsets):
    normals = np.array(normals, float)
    return Problem.from_arrays(np.array(offsets, float), list(normals.T), np.ones(len(normals.T)))


def ellipsoid(turn):
    """‖turn·y‖ ≤ 1."""
    arrows = np.zeros((3, 4, 4))
    arrows[:, 0, 1:] = arrows[:, 1:, 0] = np.transpose(turn)
    return Problem.from_arrays(np.eye(4), list(arrows), np.ones(3))


def length(edges):
    return np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1).sum()


CUBE = polyhedron(np.vstack([np.eye(3), -np.eye(3)]), np.ones(6))


@pytest.mark.parametrize("seed", range(6))
def test_the_elliptope_has_its_volume_its_four_corners_and_its_six_edges(seed):
    """Wherever the rays start from."""
    guesses = np.random.default_rng(seed).uniform(-0.4, 0.4, (min(seed, 1), 3))
    body = true_shape(example("elliptope"), guesses=guesses)
    assert ConvexHull(body.vertices).volume == pytest.approx(np.pi**2 / 2, rel=0.01)
    cuts = sorted(corner for corner in product((-1, 1), repeat=3) if np.prod(corner) > 0)
    found = sorted(body.corners.tolist(), key=lambda corner: np.round(corner).tolist())
    np.testing.assert_allclose(found, cuts, atol=1e-6)
    misses = np.linalg.norm(body.vertices[:, None] - cuts, axis=2).min(axis=0)
    assert misses.max() < 0.01  # the polytope that is drawn has them too
    assert (len(body.edges), length(body.edges)) == (6, pytest.approx(6 * np.sqrt(8)))


@pytest.mark.parametrize("growth", [-0.3, -0.01, 0.01, 0.3])
def test_a_set_that_is_visibly_perturbed_is_never_drawn_as_the_true_one(growth):
    section, box = Section(CUBE, Slice.along(range(3), 3)), Box.at(np.zeros(3), 3.0)
    grown = Pencil.of(CUBE.layout, (1 + growth) * CUBE.flat_C, CUBE.flat_A.toarray())
    assert section.true.distance_to(grown, np.zeros(3)) == pytest.approx(abs(growth))
    assert section.shape(grown, box).vertices.max() == pytest.approx(1 + growth)
    assert section.extent(grown, box).high == pytest.approx(np.full(3, 1 + growth))


def test_a_set_that_cannot_be_told_from_the_true_one_is_found_only_for_a_close_look():
    section, whole = Section(CUBE, Slice.along(range(3), 3)), Box.at(np.zeros(3), 3.0)
    grown = Pencil.of(CUBE.layout, 1.0001 * CUBE.flat_C, CUBE.flat_A.toarray())
    assert section.shape(grown, whole) is section.true_shape(whole)
    assert section.shape(grown, Box.at(np.ones(3), 0.001)).vertices.max() == pytest.approx(1.0001)


def test_a_polytope_is_exact():
    body = true_shape(CUBE)
    assert ConvexHull(body.vertices).volume == pytest.approx(8)
    assert (len(body.corners), length(body.edges)) == (8, pytest.approx(24))


@pytest.mark.parametrize("stretch", [1, 1e4])
def test_a_smooth_body_has_no_edge_however_thin_it_is(stretch):
    turn = np.diag([1, stretch, stretch]) @ np.linalg.qr(np.arange(9.0).reshape(3, 3) ** 2)[0]
    body = true_shape(ellipsoid(turn))
    assert ConvexHull(body.vertices @ turn.T).volume == pytest.approx(4 * np.pi / 3, rel=0.01)
    assert (len(body.edges), len(body.corners)) == (0, 0)


def test_curved_edges_lie_where_two_blocks_are_singular():
    problem = example("two_cylinders")
    ends = true_shape(problem).edges.reshape(-1, 3)
    assert len(ends) > 50
    for y in ends:
        values = np.sort(problem.layout.eigenvalues(problem.flat_C - problem.flat_A.T @ y))
        assert np.abs(values[:2]).max() < 0.05


def test_a_contour_is_the_outline_and_a_cut_is_the_cross_section():
    ball = true_shape(ellipsoid(np.eye(3)))
    (rim,) = ball.contours(ball.normals[:, 2])
    np.testing.assert_allclose(np.hypot(*rim[:, :2].T), 1, atol=0.01)
    cube = true_shape(CUBE)
    hexagon, faces = cube.cut(cube.vertices.sum(axis=1))
    edges = np.linalg.norm(hexagon - np.roll(hexagon, 1, axis=0), axis=1)
    assert edges.sum() == pytest.approx(6 * np.sqrt(2))
    middles = (hexagon + np.roll(hexagon, -1, axis=0)) / 2
    heights = np.vecdot(cube.normals[faces], middles - cube.touches[faces])
    np.testing.assert_allclose(heights, 0, atol=1e-6)
    assert len(cube.cut(cube.vertices[:, 0] - 2)[0]) == 0


def test_an_unbounded_body_is_cut_by_the_box():
    body = true_shape(polyhedron(-np.eye(3), np.ones(3)))
    assert ConvexHull(body.vertices).volume == pytest.approx(4**3)
    np.testing.assert_allclose(body.corners, [[-1, -1, -1]], atol=1e-6)
    assert body.is_wall[body.faces].any()


@pytest.mark.parametrize("gap", [0, -1], ids=["flat", "empty"])
def test_a_set_without_an_inner_point_has_no_shape(gap):
    normals = np.vstack([np.eye(3), -np.eye(3)]) @ np.triu(np.ones((3, 3)))
    assert true_shape(polyhedron(normals, [1, 1, gap, 1, 1, 0])) is None


def test_a_set_is_whole_when_first_met_at_its_very_tip():
    section = Section(polyhedron([[1, 1], [-1, 1]], [1, 1]), Slice.along((0, 1), 2))
    section.guesses = [np.array([1e-9, 1 - 1.001e-9])]
    polygon = section.true_shape(Box.at(np.zeros(2), 3.0))
    assert ConvexHull(polygon).volume == pytest.approx(15, rel=2e-3)


def test_too_large_a_body_is_refused_with_the_reason():
    A = [np.diag(np.arange(600.0) ** power) for power in range(3)]
    with pytest.raises(InputError, match="600 rows"):
        true_shape(Problem.from_arrays(np.eye(600) + 1, A, np.ones(3)))


def test_a_path_is_cut_at_the_walls_of_a_box():
    path = np.array([[-3, 0], [0, 0], [0, 4], [0.5, 4], [0.5, -2], [9, -2]], float)
    pieces = [piece.tolist() for piece in Box.at(np.zeros(2), 1.0).pieces_of(path)]
    assert pieces == [[[-1, 0], [0, 0], [0, 1]], [[0.5, 1], [0.5, -1]]]
