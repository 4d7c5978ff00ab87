import numpy as np
import pytest
from PySide6.QtTest import QTest

from fullnt_gui.plots.colours import ColourScale
from fullnt_gui.plots.eigenvalues import spectra_plot
from fullnt_gui.plots.history import sampled_iterations
from solver_core import Problem, load
from solver_core.problem import Point
from tests.checks import whole
from tests.data import CASES, ROOT
from tests.model_tab import solved
from tests.transcription import dense


def test_every_matrix_of_a_past_iterate(user):
    user.open(CASES / "base.dat-s")
    user.do("Right", "Right", "Right", "Left")
    view, problem = user.view("Matrices"), user.bench.problem
    (X1, S1), (X2, S2) = (
        [whole(problem.layout.blocks(flat)) for flat in (point.X, point.S)]
        for point in (user.bench.run.iterate_at(k).point for k in (1, 2))
    )
    C, A, _ = dense(problem)
    for name, matrix in {"S": S2, "X": X2, "ΔX": X2 - X1, "ΔS": S2 - S1, "C": C, "A": A[0]}.items():
        user.choose(view.matrix, name)
        np.testing.assert_array_equal(view.plots[0].plot.heat_map, matrix)
    user.enter(2, view.constraint)
    user.enter(1, view.block)
    np.testing.assert_array_equal(view.plots[0].plot.heat_map, A[1, :2, :2])
    assert [view.table.cell(1, j).text() for j in range(2)] == ["0", "1"]


def test_the_pointer_reads_an_entry_and_the_spectra_show_the_ranks(user):
    user.do("End")
    heat_map, spectra, *_ = user.view("Matrices").plots
    QTest.mouseMove(heat_map.canvas.viewport(), user.point_of(heat_map, 3, 1))
    place, value = heat_map.readout.text().split(": ")
    assert (place, float(value)) == ("(1, 3)", pytest.approx(heat_map.plot.heat_map[0, 2]))
    assert [np.count_nonzero(mark.y > 1e-3) for mark in spectra.plot.marks[1:]] == [1, 3]
    assert all(plot.height() > 100 for plot in user.window.tabs.view().plots)


def open_arrays(user, C, A, b):
    user.window.sources.open_problem(Problem.from_arrays(C, A, b))
    user.settle()
    return user.view("Matrices")


def test_the_spectra_and_their_history_are_of_the_chosen_block(user):
    view = open_arrays(
        user, [np.diag([1.0, 2, 3]), np.array([4.0, 5])], [[np.eye(3), np.ones(2)]], [1]
    )
    user.do("End")
    run, k = user.bench.run, user.bench.run.last_k
    for block, order in ((2, 2), (0, 5), (1, 3)):
        user.enter(block, view.block)
        assert len(view.plots[1].plot.marks[1].y) == order
        assert [mark.label for mark in view.history.plot.marks] == [
            *"X" * order,
            *"S" * order,
            "√μ",
        ]
    *of_X, _, _, _, root_mu = view.history.plot.marks
    assert root_mu.x.tolist() == sampled_iterations(k)
    middle = run.problem.layout.block(run.iterate_at(int(root_mu.x[9])).point.X, 0)
    assert [curve.y[9] for curve in of_X] == pytest.approx(np.linalg.eigvalsh(middle))
    assert [curve.y[-1] > root_mu.y[-1] for curve in of_X] == [False, False, True]
    user.click(view.history.canvas.viewport(), user.point_of(view.history, k / 2))
    assert user.bench.cursor == pytest.approx(k / 2, rel=0.02)


def test_eigenvalues_that_rounding_has_taken_out_of_the_cone_are_counted():
    problem = Problem.from_arrays(np.ones(3), [np.ones(3)], [1])
    point = Point(problem, np.array([1, 0, -1e-17]), np.zeros(1), np.ones(3))
    labels = [mark.label for mark in spectra_plot(point, 0, 1.0).marks[1:]]
    assert labels == ["X, descending (2 zero or negative, by rounding)", "S, ascending"]


def test_colours_turn_logarithmic_where_a_few_entries_would_hide_the_rest(user):
    C = np.full((20, 20), -1e-4) + np.diag([5.0] + [0] * 19)
    view = open_arrays(user, C, [np.eye(20)], [1])
    user.choose(view.matrix, "C")
    plot = view.plots[0].plot
    assert plot.title == "C (log colours)"
    assert plot.colour_scale.shares(C)[0, 1] < -0.1
    user.choose(view.colouring, "linear")
    assert view.plots[0].plot.colour_scale.shares(C)[0, 1] == pytest.approx(-2e-5, rel=1e-3)


@pytest.mark.parametrize("size", [1e-200, 0.3, 1.0, 7e150])
def test_a_logarithmic_colour_bar_names_the_values_of_its_colours(size):
    scale = ColourScale.fitted(size * np.geomspace(1e-7, 1, 50), "logarithmic")
    digits = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
    assert len(scale.ticks()) >= 5
    for at, label in scale.ticks():
        value = float(label.replace("10", "1e").translate(digits))
        assert scale.shares(np.array(value)) == pytest.approx(at)


def test_the_table_shows_rounding_as_about_zero(user):
    view = open_arrays(user, np.array([[1, 6e-18], [6e-18, 1e-9]]), [np.eye(2)], [1])
    user.choose(view.matrix, "C")
    assert [view.table.cell(1, j).text() for j in range(2)] == ["≈ 0", "1e−9"]
    assert view.table.cell(1, 0).toolTip() == "6e−18"


@pytest.mark.parametrize(
    ("C", "A", "b", "present", "absent"),
    [
        (np.eye(2), np.diag([1.0, 2.0]), -1.0, "S", "X"),
        (-np.eye(2), np.diag([1.0, -2.0]), 1.0, "X", "S"),
    ],
)
def test_a_certificate_is_shown_in_place_of_the_last_iterate(user, C, A, b, present, absent):
    solved(user, Problem.from_arrays(C, [A], [b]))
    view = user.view("Matrices")
    heat_map, spectra, y, _ = view.plots
    user.choose(view.matrix, present)
    shown = heat_map.plot.heat_map
    assert heat_map.plot.title == f"{present}, the certificate"
    if present == "S":
        np.testing.assert_allclose(shown, A)
        assert y.plot.marks[1].y == pytest.approx([-1])
    else:
        assert [np.vdot(C, shown), np.vdot(A, shown)] == pytest.approx([-1, 0])
        assert "X alone" in y.plot.notice
    (eigenvalues,) = spectra.plot.marks
    assert sorted(eigenvalues.y) == pytest.approx(np.linalg.eigvalsh(shown))
    user.choose(view.matrix, absent)
    assert "Left goes back" in heat_map.plot.notice
    user.do("Escape", "Left")
    assert heat_map.plot.title == f"{absent}, k = {user.bench.cursor}"


def test_the_reduced_problems_point_is_shown_where_that_is_the_answer(user):
    solved(user, load(ROOT / "assets/examples/duality_gap.dat-s"))
    plot, verdict = user.view("Matrices").plots[0].plot, user.bench.run.verdict
    assert not verdict.is_iterate and plot.title == "X, the solution"
    X = whole(user.bench.problem.layout.blocks(verdict.solution.X))
    np.testing.assert_array_equal(plot.heat_map, X)
