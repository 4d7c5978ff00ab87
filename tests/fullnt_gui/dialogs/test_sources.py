import pytest

from solver_core.formats.generators.families import FAMILIES, generate


@pytest.mark.parametrize("family", FAMILIES)
def test_each_generator_has_a_form(user, family):
    user.press("Ctrl+G")
    dialog = user.dialog()
    user.choose(dialog.family, family)
    user.type(3, dialog.seed)
    user.enter(5, dialog.options["size"])
    assert user.bench.problem.has_data_of(generate(family, 3, size=5).problem)


def test_impossible_options_leave_the_form_open(user):
    user.press("Ctrl+G")
    user.enter(9, user.dialog().options["rank"])
    assert "rank must be below" in user.dialog().error.text()


def test_the_gallery_opens_an_example_on_its_tab(user):
    user.do("Ctrl+Shift+O", "Right", "Return")
    assert (user.bench.problem.name, user.window.tabs.title) == ("The 3-ellipse", "Geometry")
    assert "spectrahedron" in user.window.problem.note.text()


def test_the_editor_marks_an_error_in_place_and_keeps_the_text(user):
    user.press("Ctrl+N")
    user.type("C = [2 1; 1 oops]; A1 = eye(2); b = 1")
    user.wait(lambda: "not a number" in user.dialog().error.text())
    assert user.dialog().editor.extraSelections()[0].cursor.selectedText() == "oops"
    user.do("Escape", "Ctrl+N")
    user.type(user.dialog().text.replace("oops", "2"))
    user.do("Ctrl+Return", "End")
    assert user.bench.run.trace.row(-1).primal_objective == pytest.approx(1, abs=1e-5)
