import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fullnt_gui.state.opening import OpenedRun
from solver_core.ipm import Row, Trace
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import example, finished


def shown(user):
    values = user.window.numbers.values.items()
    return {name: label.text().replace("−", "-") for name, label in values if label.isVisible()}


def test_damped_steps_show_what_is_left_of_each_residual(user):
    user.choose(user.window.settings.method, "predictor-corrector")
    user.enter(1e-2, user.window.settings.fields["zeta"])
    user.do("Right")
    start, row = map(user.bench.run.trace.row, (0, 1))
    assert row.alpha_primal != row.alpha_dual
    assert "nu" not in shown(user)
    assert [float(shown(user)[name]) for name in ("nu_primal", "nu_dual")] == pytest.approx(
        [row.primal_residual / start.primal_residual, row.dual_residual / start.dual_residual], 1e-4
    )


def test_full_steps_show_nu_for_as_long_as_the_residuals_follow_it(user):
    user.view("Convergence")  # the run below has a trace, but no iterates to draw
    table = finished(example(), "adaptive").trace.table().copy()
    column = Row._fields.index("primal_residual")
    table[3, column] = table[0, column]
    user.bench.open(OpenedRun(Run(example(), Settings("adaptive"), trace=Trace(table))))
    user.bench.seek(2)
    assert {"nu", "nu_primal"} & set(shown(user)) == {"nu"}
    user.bench.seek(3)
    assert (shown(user).get("nu"), shown(user)["nu_primal"]) == (None, "1")


def test_centering_has_one_count_of_iterations(user):
    user.choose(user.window.settings.method, "centering")
    user.do("End")
    k = user.bench.run.last_k
    assert user.window.numbers.heading.text().startswith(f"Iteration {k}")
    assert f"after {k} iterations ({k // 2} main steps," in user.bench.run.verdict.message


def test_a_theta_just_below_one_is_not_shown_as_one(user):
    user.view("Convergence")  # the run below has a trace, but no iterates to draw
    table = finished(example(), "adaptive").trace.table().copy()
    table[-1, Row._fields.index("theta")] = 1 - 2e-6
    user.bench.open(OpenedRun(Run(example(), Settings("adaptive"), trace=Trace(table))))
    user.settle()
    assert "theta" not in shown(user)
    user.click(user.window.numbers.more)
    assert shown(user)["theta"] == "1 - 2e-6"


def test_a_number_can_be_selected_with_the_pointer(user):
    label, place = user.window.numbers.values["mu"], QPointF(5, 5)
    QApplication.sendEvent(label, QEnterEvent(place, place, place))
    QTest.mouseDClick(label, Qt.MouseButton.LeftButton, pos=QPoint(5, label.height() // 2))
    QApplication.sendEvent(label, QEvent(QEvent.Type.Leave))
    assert label.selectedText() == "25"
