"""The pictures of the set while a run plays, and the colours of the runs in them."""

import numpy as np
import pytest

from fullnt_gui.plots.colours import METHOD_INKS
from fullnt_gui.plots.comparison.compared_run import method_ink
from fullnt_gui.plots.description import Text
from fullnt_gui.plots.geometry.run_geometry import RunGeometry
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices
from fullnt_gui.resources import gallery
from solver_core.explain.geometry import SLACK, corners_of
from solver_core.ipm.methods import METHODS
from solver_core.progress import never_cancelled


def run_of(title, last_k):
    run = next(example for example in gallery() if example.title == title).open().run
    run.finish(lambda: run.last_k < last_k)
    return run


@pytest.mark.parametrize(("title", "first"), [("First example", 330), ("The elliptope", 180)])
def test_a_set_is_kept_in_play_only_while_it_is_within_the_slack(title, first):
    run = run_of(title, first + 60)
    d, moving, shapes = run.problem.m, RunGeometry(run), []
    ways = np.random.default_rng(0).normal(size=(d, 200))
    for k in range(first, first + 60, 3):
        drawn = moving.at(k, GeometryChoices(d, is_moving=True), never_cancelled)
        shapes.append(drawn.perturbed)
        assert drawn.point == pytest.approx(run.iterate_at(k).point.y)
        if k % 15 == 12:
            exact = RunGeometry(run).at(k, GeometryChoices(d), never_cancelled)
            reach, true = ((corners_of(each.perturbed) @ ways) for each in (drawn, exact))
            assert (abs(reach.max(0) - true.max(0)) <= 2 * SLACK[d] * np.ptp(true, axis=0)).all()
    assert 1 < len(set(map(id, shapes))) < len(shapes) / 2


def test_the_conflict_example_draws_and_numbers_its_discs():
    run = run_of("A conflict among six constraints", 0)
    geometry = RunGeometry(run).at(0, GeometryChoices(), never_cancelled)
    assert all(geometry.frame.holds(geometry.blocks[block]) for block in range(4))
    marks = RunGeometry(run).plot(0, GeometryChoices()).marks
    assert {"1", "3", "4"} <= {mark.label for mark in marks if isinstance(mark, Text)}


def test_a_run_has_its_methods_colour_which_nothing_else_in_the_picture_has():
    run = run_of("A conflict among six constraints", 1)
    marks = RunGeometry(run).plot(1, GeometryChoices()).marks
    marks += RunGeometry(run_of("First example", 5)).plot(5, GeometryChoices()).marks
    own = {"iterates", "current y", "Dikin ellipse"}
    assert next(mark.ink for mark in marks if mark.entry == "iterates") is method_ink(run)
    assert not {mark.ink for mark in marks if mark.entry not in own} & set(METHOD_INKS)
    assert len(set(METHOD_INKS)) >= len(METHODS)


@pytest.mark.parametrize("title", ["First example", "A linear program"])
def test_the_path_in_play_is_within_the_slack_of_the_exact_one(title):
    run = run_of(title, 100)
    for k in (1, 50, 99):
        quick, exact = (
            RunGeometry(run).at(k, GeometryChoices(is_moving=is_moving), never_cancelled)
            for is_moving in (True, False)
        )
        fine = np.vstack(np.linspace(exact.perturbed_path[:-1], exact.perturbed_path[1:], 30))
        apart = np.linalg.norm((quick.perturbed_path[:, None] - fine) / exact.frame.half, axis=2)
        assert apart.min(axis=1).max() <= SLACK[2]
        assert len(quick.perturbed_path) < len(exact.perturbed_path)
