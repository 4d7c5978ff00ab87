"""With each faulty model, two clicks show the culprit: To end, and the finding."""

import csv

import numpy as np
import pytest

from solver_core import Problem
from tests.model_tab import cells, click_row, solved

cp = pytest.importorskip("cvxpy")
from solver_core.cvxpy import FullNT  # noqa: E402
from tests import cvxpy_faults  # noqa: E402


def after_two_clicks(user, model):
    user.window.sources.open_problem(Problem.from_cvxpy(model))
    user.settle()
    user.click(user.button_of("end"))
    user.settle()
    view = user.window.tabs.view()
    if view.findings.notes.isVisible() and not view.findings.advice.isVisible():
        user.click(view.findings.notes)  # what did no harm is folded away
    user.click(view.findings.links[0])
    user.settle()
    finding = user.bench.selected.findings.marked
    assert str(finding) == finding.message
    return view


def marked(view):
    table = view.tables[view.pages.currentIndex()]
    return cells(table, table.sheet.columns[0].title)[: len(table.sheet.marked)]


@pytest.mark.parametrize(
    "make, culprits, innocent",
    [
        (
            cvxpy_faults.correlations,
            ["stocks with bonds", "stocks with gold", "bonds against gold"],
            "oil",
        ),
        (cvxpy_faults.switched_system, ["stall decays"], "cruise"),
        (cvxpy_faults.sum_of_squares, ["x^6"], "x^4"),
        (cvxpy_faults.quantum_state, ["<XI>", "<YI>"], "Z"),
        (cvxpy_faults.unbounded_portfolio, ["safe", "loan"], "risky"),
        (cvxpy_faults.badly_scaled_beam, ["load in pascals"], "t"),
    ],
)
def test_two_clicks_show_the_culprit(user, make, culprits, innocent):
    view = after_two_clicks(user, make())
    assert set(culprits) <= set(marked(view)) and innocent not in " ".join(marked(view))
    assert view.written.text().startswith(marked(view)[0]) and view.findings.advice.isVisible()


def test_the_certificate_is_shown_and_the_model_holds_without_the_culprit(user):
    view = after_two_clicks(user, cvxpy_faults.switched_system())
    table = view.tables[0]
    assert (
        "stall decays" in view.findings.advice.text()
        and "descent" not in view.findings.advice.text()
    )
    assert sum(float(text) for text in cells(table, "weight") if text) == pytest.approx(1, abs=0.02)
    click_row(user, table, "stall decays")
    picture = view.detail.picture.plot
    assert picture.title == "In the certificate" and np.linalg.eigvalsh(picture.heat_map)[0] > -1e-9
    assert f"‖{np.linalg.norm(picture.heat_map):.4g}‖" in cells(table, "certificate")
    user.click(view.without)
    user.settle()
    assert user.bench.run.verdict.status == "optimal" and view.findings.isHidden()
    user.click(view.back)
    user.settle()
    assert "stall decays" in marked(view)


def test_the_selected_member_is_relaxed_by_the_amount_that_mends_the_model(user):
    x = cp.Variable(name="x")
    rules = [x <= 1, x <= 2, (x >= 5).set_label("floor")]
    view = after_two_clicks(user, cp.Problem(cp.Maximize(x), rules))
    assert view.written.text().startswith("floor") and view.relax.text() == "Relax by 4.03"
    user.click(view.relax)
    user.settle()
    assert user.bench.run.verdict.solution.objective() == pytest.approx(1)
    assert "floor relaxed by 4.03" in user.bench.problem.name and view.relax.isHidden()


def test_notes_are_folded_into_one_line(user):
    X = cp.Variable((3, 3), PSD=True)
    model = cp.Problem(cp.Minimize(X[0, 1]), [cp.diag(X) == 1, cp.trace(X) == 3])
    findings = solved(user, Problem.from_cvxpy(model)).findings
    assert findings.notes.text() == "1 note, harmless here" and not findings.advice.isVisible()
    user.click(findings.notes)
    assert findings.links[0].text().startswith("Note: ") and "Leave out" in findings.advice.text()


def test_a_solved_model_opens_on_its_finished_run(user):
    model = cvxpy_faults.switched_system()
    model.solve(solver=FullNT())
    user.window.sources.open_finished(run := model.solver_stats.extra_stats._run)
    user.settle()
    assert user.bench.run is run and user.window.result.heading.text() == "Result: infeasible"
    assert "stall decays" in marked(user.window.tabs.view())
    user.do("Home", "Right")
    assert user.bench.cursor == 1


def test_labels_stay_text(user, tmp_path):
    x, labels = cp.Variable(name="x"), ["=1+1", "<b>a_b</b>, $x$"]
    bounds = [(x >= 1).set_label(labels[0]), (x <= 0).set_label(labels[1])]
    view = after_two_clicks(user, cp.Problem(cp.Minimize(x), bounds))
    click_row(user, view.tables[0], labels[1])
    assert "&lt;b&gt;" in view.written.toolTip()
    user.command("model table")
    user.give_file(tmp_path / "table.csv")
    rows = list(csv.reader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines()))
    assert sorted(row[0] for row in rows[1:]) == ["'=1+1", labels[1]]


def test_a_right_side_that_all_rows_share_is_shown_as_it_was_written(user):
    x, X = cp.Variable(4, name="x"), cp.Variable((2, 2), symmetric=True, name="X")
    written = [x <= 0.4, x >= -2, x[:2] <= np.array([3, 4]), cp.diag(X) == 1, X >> -np.ones((2, 2))]
    view = solved(user, Problem.from_cvxpy(cp.Problem(cp.Minimize(cp.sum(x)), written)))
    assert cells(view.tables[0], "right-hand side") == ["0.4", "−2", "‖5‖", "1", "‖2‖"]
