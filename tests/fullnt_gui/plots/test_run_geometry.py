"""What the run_geometry of the geometry hold, against closed forms and the dense definitions."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from fullnt_gui.plots.figure.page import write_figure
from fullnt_gui.plots.geometry.run_geometry import RunGeometry
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices
from fullnt_gui.step.analysis import StepChoice
from solver_core import Problem, load
from solver_core.explain.geometry import corners_of
from solver_core.formats.generators import generate
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.progress import never_cancelled
from solver_core.record import Run
from tests.data import sdplib_file
from tests.problems import example, finished, interior_problem
from tests.transcription import dense

SPLIT, SWAP = np.diag([1.0, -1.0]), np.eye(2)[::-1]
DISC = Problem.from_arrays(np.eye(2), [SPLIT, SWAP], [3, 4])


def area(polygon):
    x, y = polygon.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def solved(problem, method="adaptive", **settings):
    run = Run(problem, Settings(method, **settings))
    run.finish()
    return run


def geometry_at(run, k, **choices):
    with numerics(run.problem):
        k = min(k, run.last_k)
        return RunGeometry(run).at(k, GeometryChoices(**choices), never_cancelled)


def geometry_of(problem, k, **choices):
    run = finished(problem, zeta=5)
    return geometry_at(run, k, **choices), run.iterate_at(min(k, run.last_k))


def distance_to(path, point):
    starts, moves = path[:-1], np.diff(path, axis=0)
    shares = (np.vecdot(point - starts, moves) / np.vecdot(moves, moves)).clip(0, 1)
    return np.linalg.norm(starts + shares[:, None] * moves - point, axis=1).min()


@pytest.mark.parametrize("k", [0, 30, 10_000])
def test_a_disc_closes_in_on_the_unit_disc(k):
    geometry, point = geometry_of(DISC, k)
    for polygon, radius in ((geometry.perturbed, 1 + 4 * point.nu), (geometry.true, 1)):
        np.testing.assert_allclose(np.hypot(*polygon.T), radius, rtol=1e-6)
        assert area(polygon) == pytest.approx(np.pi * radius**2, rel=2e-3)
    np.testing.assert_allclose(geometry.central_path @ [4, -3], 0, atol=1e-4)
    assert geometry.central_path[-1] == pytest.approx([0.6, 0.8], abs=1e-4)


def test_an_oblique_needle():
    turn = np.array([[1, 1], [-1e4, 1e4]]) / np.sqrt(2)
    geometry, _ = geometry_of(
        Problem.from_arrays(np.eye(2), np.tensordot(turn.T, [SPLIT, SWAP], 1), [1, 1]), 10_000
    )
    assert [area(geometry.perturbed), area(geometry.true)] == pytest.approx(
        [np.pi * 1e-4] * 2, rel=3e-3
    )


def test_an_unbounded_set_runs_out_of_the_view():
    parabola = Problem.from_arrays(
        np.diag([1.0, 0.0]), [SWAP, np.diag([0.0, -1.0])], [1, -1]
    )  # y₂ ≥ y₁²
    geometry, _ = geometry_of(parabola, 10_000, zoom=((-2, 2), (-1, 3)))
    x, y = geometry.true[geometry.true[:, 1] < 3].T
    np.testing.assert_allclose(y, x**2, atol=1e-9)
    assert geometry.true[:, 1].max() > 3


def test_an_empty_set_is_not_drawn_but_its_blocks_are():
    geometry, _ = geometry_of(example("disjoint_discs"), 100)
    assert geometry.true is None
    assert "empty" in geometry.remarks[0]
    assert [area(block) for block in geometry.blocks.values()] == pytest.approx(
        [np.pi] * 2, rel=2e-3
    )


@pytest.mark.parametrize(("sizes", "density"), [([4, -3], 1), ([30], 0.004)])
def test_a_slice_along_coordinates_goes_through_the_current_y(sizes, density):
    problem = interior_problem(1, sizes, 5, density)
    run, (C, A, _) = finished(problem, zeta=5, max_iter=60), dense(problem)
    geometry, iterate = geometry_at(run, 50, axes=(3, 1)), run.iterate_at(50)
    point = iterate.point
    assert list(geometry.point) == [point.y[3], point.y[1]]
    corners = [corner for corner in geometry.perturbed if geometry.frame.holds(corner)]
    assert len(corners) > 3
    for corner in corners:
        y = point.y.copy()
        y[[3, 1]] = corner
        slack = C - iterate.nu * (C - 5 * np.eye(problem.n)) - np.tensordot(y, A, 1)
        assert np.linalg.eigvalsh(slack)[0] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(("method", "lag"), [("certified", 1), ("adaptive", 0)])
def test_the_target_is_a_centre_of_the_perturbed_problem_and_on_its_path(method, lag):
    run = solved(example("first"), method, zeta=5, max_iter=3)
    geometry, (C, A, b), nu = geometry_at(run, 2), dense(run.problem), run.trace.row(2).nu
    S = C - nu * (C - 5 * np.eye(4)) - np.tensordot(geometry.target, A, 1)
    X = run.trace.row(2 - lag).mu * np.linalg.inv(S)
    wanted = b - nu * (b - 5 * np.trace(A, axis1=1, axis2=2))
    np.testing.assert_allclose(np.tensordot(A, X), wanted, rtol=1e-6)
    assert distance_to(geometry.perturbed_path, geometry.target) < 3e-3 * geometry.frame.half.max()
    assert (geometry.centre is None) == (lag == 0)


def test_the_dikin_ellipse_is_the_unit_ball_of_the_barrier():
    geometry, iterate = geometry_of(example("first"), 200)
    scaled = np.linalg.solve(iterate.point.S.reshape(4, 4), dense(example("first"))[1])
    hessian = np.einsum("aij,bji->ab", scaled, scaled)
    np.testing.assert_allclose(
        geometry.dikin_axes.T @ hessian @ geometry.dikin_axes, np.eye(2), atol=1e-9
    )


@pytest.mark.parametrize("method", ["certified", "adaptive", "centering", "predictor-corrector"])
def test_the_step_joins_two_iterates(method):
    run = solved(example("first"), method, max_iter=3)
    for k, first in ((0, 0), (1, 0), (3, 2)):
        step = geometry_at(run, k).step
        np.testing.assert_allclose(step[[0, -1]], run.archive.path.view()[0][first : first + 2])
        assert (len(step) > 2) == (run.trace.row(first + 1).step.order > 1)


def test_a_preview_with_the_same_theta_is_the_step():
    run = solved(example("first"), order=4)
    taken = run.trace.row(2).step
    geometry = geometry_at(run, 2, step=StepChoice(theta=taken.theta, order=taken.order))
    np.testing.assert_allclose(geometry.preview, geometry.step, atol=1e-9)


@pytest.mark.parametrize("theta", [0.3, 0.9])
def test_a_preview_shows_the_set_that_it_must_land_in(theta):
    run = finished(DISC, zeta=5)
    geometry = geometry_at(run, 10, step=StepChoice(theta=theta))
    radius = 1 + 4 * (1 - theta) * run.trace.row(9).nu
    np.testing.assert_allclose(np.hypot(*geometry.next_set.T), radius, rtol=1e-6)
    assert geometry_at(run, 10).next_set is None


def test_a_preview_says_whether_S_leaves_the_cone():
    run, said = finished(example("first"), zeta=5), set()
    C, A, _ = dense(run.problem)
    for theta in (0.1, 0.99):
        geometry = geometry_at(run, 0, step=StepChoice(theta=theta))
        S = C - (1 - theta) * (C - 5 * np.eye(4)) - np.tensordot(geometry.preview[-1], A, 1)
        said.add(leaves := "S leaves" in geometry.remarks[0])
        assert leaves == (np.linalg.eigvalsh(S)[0] < 0)
    assert said == {True, False}


def test_a_step_that_fails_is_drawn():
    run = solved(example("first"), "certified", zeta=5, theta=0.7)
    geometry = geometry_at(run, run.last_k, step=StepChoice(is_ahead=True))
    assert (geometry.step_label, len(geometry.step)) == ("failed step", 2)
    assert geometry.next_set is not None


def assert_fills_its_frame(geometry, least):
    frame = geometry.frame
    corners = (corners_of(geometry.perturbed).clip(*frame) - frame.low) / (2 * frame.half)
    assert ConvexHull(corners).volume > least
    assert frame.holds(geometry.point)


@pytest.mark.parametrize(
    "name",
    [
        "maxcut",
        "lyapunov",
        *(
            pytest.param(name, marks=pytest.mark.shared_data)
            for name in ("control1", "hinf13", "truss1", "theta1")
        ),
    ],
)
def test_the_default_slice_shows_the_set_the_path_and_the_objective(name):
    is_made = name in ("maxcut", "lyapunov")
    run = solved(generate(name, 1).problem if is_made else load(sdplib_file(name)))
    for k in (run.last_k - 4, run.last_k):
        geometry, point = geometry_at(run, k), run.iterate_at(k).point
        assert_fills_its_frame(geometry, 0.04)
        assert geometry.true is not None
        assert geometry.point[1] == pytest.approx(run.problem.b @ point.y, rel=1e-6)
        assert sum(map(geometry.frame.holds, geometry.iterates)) >= 2
    np.testing.assert_allclose(
        geometry.slice.point(geometry.point), point.y, atol=1e-7 * abs(point.y).max()
    )


@pytest.mark.parametrize("name", ["first", "elliptope", "petersen"])
def test_the_close_zooms_follow_the_iterate_to_the_end(name):
    run = finished(example(name), zeta=5)
    dimensions = 3 if run.problem.m == 3 else 2
    for k in (1, run.last_k // 2, run.last_k):
        geometry = geometry_at(run, k, dimensions=dimensions, zoom_on="iterate")
        assert_fills_its_frame(geometry, 0.05)
        shares = np.linalg.svd(geometry.dikin_axes / geometry.frame.half[:, None], compute_uv=False)
        assert shares.max() < 1 and shares.min() > 0.03
        geometry = geometry_at(run, k, dimensions=dimensions, zoom_on="step")
        assert geometry.frame.holds(geometry.step)
        assert (np.ptp(geometry.step, axis=0) / geometry.frame.half).max() > 0.2


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_a_body_is_exported_like_any_plot(tmp_path, suffix):
    plot = RunGeometry(solved(example("elliptope"))).plot(2, GeometryChoices(3))
    write_figure(path := tmp_path / f"body{suffix}", [plot])
    assert not plot.notice and 20_000 < path.stat().st_size < 1_500_000
