from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from fullnt_gui.state.variants import Variant
from fullnt_gui.study.definition import GeneratedProblems, Study, read_study
from solver_core.ipm.planning import Settings
from tests.data import ROOT

BASE = ROOT / "tests" / "cases" / "base.dat-s"


def planned(user, **methods):
    user.command("study")
    dialog = user.dialog()
    dialog.form.show_study(Study((GeneratedProblems("random", (2, 3), (1,)),), methods))
    user.settle()
    return dialog


def click_cell(user, table, line, column):
    user.click(table.viewport(), table.visualRect(table.model().index(line, column)).center())


def test_from_a_typed_variant_to_a_table_a_figure_and_a_run(user, tmp_path):
    dialog = planned(user, quick=Settings(), mine=Settings("certified"))
    click_cell(user, dialog.form.methods, 1, 2)
    user.enter("1/(4*n")
    assert "in the method “mine”" in dialog.status.text()
    click_cell(user, dialog.form.methods, 1, 0)
    click_cell(user, dialog.form.methods, 1, 2)
    user.enter("1/(4*n)")
    user.click(dialog.form.add_files)
    user.give_file(BASE)
    assert dialog.status.text().startswith("6 runs, estimated to take")
    user.click(dialog.save_file)
    user.give_file(tmp_path / "plan")
    assert read_study(tmp_path / "plan.toml").methods["mine"].theta == "1/(4*n)"

    user.click(dialog.run)
    user.wait(lambda: dialog.status.text() == "6 runs: 6 optimal.")
    count = dialog.outcomes[5].iterations
    user.press("Ctrl+C")
    header, *_, last = QGuiApplication.clipboard().text().splitlines()
    assert header == "problem\tn\tm\tquick\tmine" and last.endswith(f"\t{count}")
    user.click(dialog.export_table)
    user.give_file(tmp_path / "t.tex")
    assert f"& {count} \\\\\n\\bottomrule" in (tmp_path / "t.tex").read_text(encoding="utf-8")
    user.click(dialog.export_figure)
    user.press("Return")
    user.give_file(tmp_path / "growth.pdf")
    assert (tmp_path / "growth.pdf").exists()

    click_cell(user, dialog.table, 2, 4)
    user.settle()
    run = user.bench.run
    assert (user.dialogs(), run.name, run.last_k) == ([], "mine", count)
    assert run.problem.name == "base.dat-s" and len(user.bench.runs.compared()) == 2
    user.command("study")
    assert user.dialog().table.rowCount() == 3


def test_cancelling_keeps_what_there_is(user):
    dialog = planned(user, quick=Settings(), endless=Settings("certified", theta=1e-9))
    assert "days" in dialog.status.text()
    user.click(dialog.run)
    user.wait(lambda: "endless" in dialog.status.text())
    assert dialog.run.text() == "Cancel" and dialog.progress.isVisible()
    user.click(dialog.run)
    user.wait(lambda: dialog.run.text() == "Run")
    assert [each.status for each in dialog.outcomes] == ["optimal", "stopped"]
    assert dialog.export_table.isEnabled() and dialog.form.isEnabled()


def test_ctrl_c_copies_the_table_of_each_tab(user):
    user.do("Right")
    for title, start in (("Compare", "#\tmethod"), ("Matrices", "1\t2"), ("Model", "constraint")):
        user.view(title)
        user.press("Ctrl+C")
        header, first, *_ = QGuiApplication.clipboard().text().splitlines()
        assert header.startswith(start) and header.count("\t") == first.count("\t")


def test_presets_kept_variants_and_ticked_runs_can_be_added(user):
    user.window.preferences.kept_variants().keep("R & D", Variant(direction="2*(1 - v)"))
    form = planned(user, quick=Settings()).form
    menu = form.add_settings.menu()
    menu.popup(form.pos())
    actions = {action.text(): action for action in menu.actions()}
    for text in ("R && D", "The classical direction", "The ticked runs of the window", "R && D"):
        actions[text].trigger()
    menu.close()
    methods = form.study().methods
    assert methods["R & D 2"].direction == "2*(1 - v)"
    assert methods["The classical direction"].kernel == "log"
    assert user.bench.run.settings in methods.values()


def test_quitting_asks_about_a_long_study_until_its_table_is_exported(user, tmp_path, monkeypatch):
    monkeypatch.setattr("fullnt_gui.window.study.LONG_RUN_SECONDS", 0)
    dialog = planned(user, quick=Settings())
    user.click(dialog.run)
    user.wait(lambda: dialog.status.text() == "2 runs: 2 optimal.")
    dialog.reject()
    assert not user.window.close()
    assert "its table is not exported" in user.dialog().text()
    user.click_button("Show the study")
    user.click(dialog.export_table)
    user.give_file(tmp_path / "t.csv")
    dialog.reject()
    user.window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    assert user.window.close()


def test_quitting_asks_about_a_study_that_is_running(user):
    dialog = planned(user, slow=Settings("certified", theta=1e-7))
    user.click(dialog.run)
    user.wait(lambda: dialog.is_running)
    dialog.reject()
    assert not user.window.close()
    assert user.dialog().text() == "The study is still running."
