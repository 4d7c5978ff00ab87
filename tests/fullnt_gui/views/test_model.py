import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from fullnt_gui.plots.description import Series
from fullnt_gui.plots.model_values import value_plot
from fullnt_gui.widgets.live_plot import readout
from solver_core import Problem, load
from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from tests.data import CASES, ROOT
from tests.model_tab import cells, click_row, solved
from tests.solver_core.problem.model.test_model import DISC, LMI

VERSION_1 = ROOT / "tests" / "saved" / "version1"


@pytest.fixture
def lmi(user, tmp_path):
    (tmp_path / "lmi.dat-s").write_text(LMI, encoding="utf-8")
    return solved(user, load(tmp_path / "lmi.dat-s"))


def click_heading(user, table, title):
    header = table.horizontalHeader()
    section = [column.title for column in table.sheet.columns].index(title)
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(section) + 12, 5))


def test_the_constraints_and_variables_are_read_at_the_cursor(user, lmi):
    constraints, variables = lmi.tables
    assert (lmi.sense.text(), lmi.value.text()[:3]) == ("Minimise", "2.5")
    assert cells(constraints, "constraint") == ["block 1", "block 2, row 1", "block 2, row 2"]
    assert cells(constraints, "right-hand side") == ["‖1.414‖", "2", "−5"]
    assert cells(constraints, "slack")[2] == "5.5" and cells(constraints, "rank") == ["1", "", ""]
    assert cells(constraints, "multiplier")[1] == "0.75" and cells(variables, "value") == [
        "2",
        "0.5",
    ]
    assert lmi.detail.picture.plot.heat_map == pytest.approx(np.array([[2, 1], [1, 0.5]]), 1e-4)
    user.do("Home")
    assert cells(constraints, "residual") == ["1", "2", "0"] and lmi.value.text() == "0 at k = 0"


def test_a_click_shows_a_constraint_over_the_run(user, lmi):
    click_row(user, lmi.tables[0], "block 2, row 1")
    curves = {m.label: m for m in lmi.detail.history.plot.marks if isinstance(m, Series)}
    assert curves["residual"].x[-1] == user.bench.run.last_k and lmi.detail.picture.isHidden()
    assert curves["residual"].y[[0, -1]] == pytest.approx([2, 0], abs=1e-6)
    assert curves["|multiplier|"].y[-1] == pytest.approx(0.75, 1e-3)
    click_row(user, lmi.tables[0], "block 1")
    user.choose(lmi.matrix_choice, "dual")
    assert lmi.detail.picture.plot.heat_map == pytest.approx(
        np.array([[0.25, -0.5], [-0.5, 1]]), 1e-3
    )


def test_what_is_sorted_and_filtered_is_exported(user, lmi, tmp_path):
    table = lmi.tables[0]
    for _ in range(2):
        click_heading(user, table, "slack")
    assert cells(table, "constraint")[0] == "block 2, row 2"
    user.enter("ROW", lmi.filter)
    user.command("model table")
    user.give_file(tmp_path / "table.csv")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines()))
    assert [row["constraint"] for row in rows] == ["block 2, row 2", "block 2, row 1"]
    assert float(rows[0]["slack"]) == pytest.approx(5.5) and rows[0]["right-hand side"] == "-5"
    click_heading(user, table, "slack")
    assert cells(table, "constraint") == ["block 2, row 1", "block 2, row 2"]


def test_a_relaxed_problem_is_solved_and_has_a_way_back(user, lmi):
    whole = user.bench.run
    assert lmi.back.isHidden()
    for name, objective in (("block 2, row 1", 2), ("block 1", None)):
        click_row(user, lmi.tables[0], name)
        user.click(lmi.without)
        user.settle()
        assert name not in cells(lmi.tables[0], "constraint") and name in user.bench.problem.name
        solution = user.bench.run.verdict.solution
        assert solution.is_ray if objective is None else solution.objective() == pytest.approx(2)
    for _ in range(2):
        user.click(lmi.back)
        user.settle()
    assert user.bench.run is whole and user.bench.cursor == whole.last_k and lmi.back.isHidden()
    assert len(cells(lmi.tables[0], "constraint")) == 3


def test_runs_that_wait_behind_a_relaxed_problem_are_not_lost_unasked(user, lmi):
    user.bench.run.name = "keep me"
    user.click(lmi.without)
    user.settle()
    user.open(CASES / "base.dat-s")
    assert "keep me" in user.dialog().text()
    user.click_button("Discard")
    assert user.bench.problem.name == "base.dat-s" and not user.bench.has_earlier_problem()


@pytest.mark.parametrize(
    "source",
    [
        *(CASES / name for name in ("hermitian.mat", "rotated_cone.mat", "no_constraints.dat-s")),
        *(VERSION_1 / name for name in ("sedumi.fullnt", "infeasible.fullnt", "problem.npz")),
        "disc.cbf",
        "arrays.npz",
    ],
    ids=lambda source: getattr(source, "name", source),
)
def test_every_source_has_its_parts_shown_and_can_be_relaxed(user, source, tmp_path):
    (tmp_path / "disc.cbf").write_text(DISC, encoding="utf-8")
    write_problem(tmp_path / "arrays.npz", Problem.from_arrays(np.eye(2), [np.ones((2, 2))], [1]))
    user.open(tmp_path / source)
    view = user.view("Model")
    user.do("End")
    for page in (1, 0):
        view.pages.setCurrentIndex(page)
        table = view.tables[page]
        for name in cells(table, table.sheet.columns[0].title)[::-1][-4:]:
            click_row(user, table, name)
            assert view.written.text() == name and name in view.detail.history.plot.title
    user.click(view.without)
    user.settle()
    assert user.bench.has_earlier_problem() and user.bench.run.verdict is not None


def test_a_cut_is_drawn_beside_its_bound(user, tmp_path):
    problem = generate("maxcut", 1, size=12).problem
    view, graph = solved(user, problem), problem.origin.graph
    bound, cut = (m.y[-1] for m in view.detail.history.plot.marks if isinstance(m, Series))
    assert bound == pytest.approx(user.bench.run.verdict.solution.objective(), 1e-5)
    assert view.detail.picture.plot.title.startswith(f"Cut {cut:.0f}, bound") and cut > 0.87 * bound
    user.command("model table")
    user.give_file(tmp_path / "cut.csv")
    sides = np.loadtxt(tmp_path / "cut.csv", delimiter=",", skiprows=1)[:, 1]
    assert np.count_nonzero(sides[graph.u] != sides[graph.v]) == cut


def test_the_graph_of_a_lovasz_number_is_drawn_and_exported(user, tmp_path):
    problem = generate("theta", 1, size=9).problem
    view = solved(user, problem)
    assert len(view.detail.picture.plot.marks[0].x) == 2 * len(problem.origin.graph.u)
    user.press("Ctrl+E")
    user.dialog().accept()
    user.give_file(tmp_path / "graph.svg")
    assert (tmp_path / "graph.svg").stat().st_size > 5000


@pytest.mark.parametrize("first", [0, 1])
def test_entries_are_counted_as_the_model_counts_them(first):
    values = np.arange(48.0).reshape(6, 8)
    matrix, vector = (value_plot("", each, first) for each in (values, values[1]))
    assert readout(matrix, 3, 2) == [f"({1 + first}, {2 + first}): 10"]
    assert readout(vector, 3, 0) == [f"entry {2 + first}", "value: 10"]
    assert dict(matrix.x_scale.ticks(0.5, 8.5, 8))[3] == str(2 + first)


def test_a_slack_that_is_only_bounded_is_shown_once_its_constraint_is_met(user):
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(2, name="x")
    model = cp.Problem(cp.Minimize(cp.sum_squares(x - 1)), [cp.norm(x - 2) <= 3])
    view = solved(user, Problem.from_cvxpy(model))
    assert cells(view.tables[0], "slack")[0].startswith("≥ ")
    user.do("Home")
    sheet = view.tables[0].sheet
    values = {column.title: column.values[0] for column in sheet.columns}
    assert values["residual"] > 1e-3 and np.isnan(values.get("slack", np.nan))
