"""An iterate that does not come out as recorded is returned all the same, with its deviation."""

import numpy as np
import pytest

from solver_core import InputError
from solver_core.errors import Breakdown
from solver_core.ipm.newton import system
from solver_core.ipm.planning import Settings
from solver_core.record import FailedStep, Run, load_run, save_run
from tests.problems import advanced, example, finished


@pytest.fixture
def reopened(tmp_path):
    def reopen(run):
        save_run(tmp_path / "run.fullnt", run)
        return load_run(tmp_path / "run.fullnt")

    return reopen


@pytest.mark.parametrize("settings", [{}, {"digits": 20}])
def test_a_faithful_replay_has_no_deviations(settings, reopened):
    run = reopened(finished(example(), "adaptive", budget=0, **settings))
    for k in range(run.last_k + 1):
        run.iterate_at(k)
    assert run.deviations == {}


def test_a_replay_that_misses_its_row_is_reported_in_any_order_of_asking():
    runs = [finished(example(), "adaptive", budget=0, order=1) for _ in range(2)]
    for run, asked in zip(runs, ([2, 4], [3, 4, 4]), strict=True):
        run.trace.column("theta")[3] *= 0.99
        iterate = [run.iterate_at(k) for k in asked][-1]
    assert list(runs[0].deviations) == [4]
    deviation = runs[0].deviations[4]
    assert deviation == runs[1].deviations[4]
    assert deviation.recorded == getattr(run.trace.row(4), deviation.column)
    assert iterate.mu > run.trace.row(4).mu and deviation.failed is None


@pytest.mark.parametrize(
    ("method", "settings", "column", "factor"),
    [
        ("adaptive", {}, "theta", 1 - 1e-5),
        ("adaptive", {"digits": 20}, "theta", 1 - 1e-5),
        ("predictor-corrector", {}, "alpha_primal", 0.98),
    ],
)
def test_a_long_step_that_was_not_the_runs_is_reported(method, settings, column, factor, reopened):
    run = reopened(finished(example(), method, budget=0, **settings))
    run.trace.column(column)[2] *= factor
    run.iterate_at(2)
    assert run.deviations[2].share > 1e-6


@pytest.mark.parametrize("settings", [{}, {"digits": 20}])
def test_a_curved_step_that_fails_gives_way_to_others_that_reach_its_mu(settings, reopened):
    run = reopened(finished(example(), "adaptive", budget=0, **settings))
    run.trace.column("order")[1] = 1  # a straight step cannot go as far as the curved one did
    run.trace.denominators.pop(1)
    iterate = run.iterate_at(1)
    assert (iterate.k, iterate.mu) == (1, pytest.approx(run.trace.row(1).mu))
    assert iterate.delta <= run.plan.parameters.tau
    failed = run.deviations[1].failed
    assert (failed.k, failed.is_skipped) == (1, False)


def test_a_damped_step_that_leaves_the_cone_gives_way_to_the_methods_own():
    run = finished(example(), "predictor-corrector", budget=0)
    run.trace.column("alpha_primal")[2] = 50
    assert run.iterate_at(2).gap == run.trace.row(2).gap
    cause = "the step left the positive semidefinite cone"
    assert run.deviations[2].failed == FailedStep(2, cause, is_skipped=False)


@pytest.mark.parametrize("settings", [{}, {"digits": 20}])
def test_the_point_stays_where_no_step_is_possible(settings, reopened, monkeypatch):
    def singular(workspace, scaling):
        raise Breakdown("M is singular")

    run = reopened(finished(example(), "adaptive", budget=0, **settings))
    before = run.iterate_at(1).point
    monkeypatch.setattr(system, "factor_schur", singular)
    iterate = run.iterate_at(3)
    assert iterate.k == 3 and np.array_equal(iterate.point.X, before.X)
    assert run.deviations[3].failed == FailedStep(3, "M is singular", is_skipped=True)


def test_a_run_with_digits_goes_on_past_a_step_that_fails(reopened):
    whole, part = (Run(example(), Settings(digits=20), budget=0) for _ in range(2))
    advanced(part, 3)
    run = reopened(part)
    run.trace.column("order")[1] = 1
    run.trace.denominators.pop(1)
    assert run.finish().digits.objective == whole.finish().digits.objective


def test_a_stored_point_of_a_run_with_digits_is_exact_after_a_replay_through_it(reopened):
    run = reopened(finished(example(), "adaptive", digits=20))
    run.trace.column("theta")[2] *= 0.99
    run.precise_solution_at(3)
    assert run.iterate_at(2).point is run.archive.checkpoints.points[2]
    assert list(run.deviations) == [3]


@pytest.mark.parametrize("last", [0.0, -1e-14])
def test_a_checkpoint_just_outside_the_cone_is_exact_and_can_be_left(last):
    run = finished(example(), "adaptive")
    points = run.archive.checkpoints.points
    X = run.problem.layout.diagonal_matrix(np.append(np.ones(run.problem.n - 1), last))
    points[1] = points[1]._replace(X=X)
    del points[2]
    assert run.iterate_at(1).point is points[1] and run.deviations[1].is_stored
    assert run.iterate_at(2).k == 2 and not run.deviations[2].is_stored


def test_a_checkpoint_far_outside_the_cone_is_damage():
    run = finished(example(), "adaptive")
    points = run.archive.checkpoints.points
    points[1] = points[1]._replace(X=-points[1].X)
    with pytest.raises(InputError, match="iteration 1 is damaged"):
        run.iterate_at(1)


def test_an_unfinished_run_goes_on_from_just_outside_the_cone(reopened):
    run = Run(example(), Settings())
    advanced(run, 2)
    X = np.ones((run.problem.n, run.problem.n)) - 1e-15 * np.eye(run.problem.n)
    run.main.last_point = run.main.last_point._replace(X=X.ravel())
    opened = reopened(run)
    assert opened.finish().status == "optimal"
    assert np.array_equal(opened.iterate_at(2).point.X, X.ravel())
    assert opened.deviations[2].is_stored
