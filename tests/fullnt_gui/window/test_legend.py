from PySide6.QtTest import QTest

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.display_list import DisplayListBuilder
from fullnt_gui.resources import gallery
from fullnt_gui.window import exports


def exported_labels(view, number):
    plot = view.figure_plots()[number]
    return {mark.label for mark in DisplayListBuilder().build(plot, plot.x_range, 100).marks}


def test_a_click_hides_an_entry_on_the_screen_and_in_exports(user):
    view = user.view("Convergence")
    user.do("Right", "Right")
    plot = view.plots[2]
    before, entry = plot.canvas.grab().toImage(), plot.legend.boxes["Tr(XS)"].center().toPoint()
    user.click(plot.legend, entry)
    assert plot.canvas.grab().toImage() != before
    assert "Tr(XS)" not in exported_labels(view, 2)
    assert "Tr(XS)" in plot.legend.boxes
    user.click(plot.legend, entry)
    assert "Tr(XS)" in exported_labels(view, 2)


def test_pointing_at_an_entry_fades_the_others_until_the_pointer_leaves(user):
    plot = user.view("Geometry").plots[0]
    before = plot.canvas.grab().toImage()
    QTest.mouseMove(plot.legend, plot.legend.boxes["perturbed set"].center().toPoint())
    assert plot.canvas.grab().toImage() != before
    QTest.mouseMove(plot.legend, plot.legend.rect().topRight())
    assert plot.canvas.grab().toImage() == before


def test_the_geometry_lists_and_explains_only_what_can_be_seen(user):
    view = user.view("Geometry")
    plot = view.plots[0]
    user.enter(300, user.window.timeline.iteration)
    assert {"true set (ν = 0)", "current y"} <= set(plot.legend.boxes)
    assert not {"step", "μ-centre (δ = 0)"} & set(plot.legend.boxes)
    user.choose(view.zoom_on, "step")
    assert "step" in plot.legend.boxes
    assert {mark.entry for mark in plot.plot.marks if mark.entry} <= set(plot.plot.meanings)
    assert "Newton step" in plot.legend.explanation_of("step")


def test_a_hidden_body_is_left_out_of_an_animation_whole(user, monkeypatch, tmp_path):
    user.window.sources.open_example(next(each for each in gallery() if "elliptope" in each.title))
    user.settle()
    user.do("Right")
    plot, drawn = user.window.tabs.view().plots[0], []
    user.click(plot.legend, plot.legend.boxes["true set (ν = 0)"].center().toPoint())
    monkeypatch.setattr(exports, "choose_to_write", lambda *given: given[-1](tmp_path / "a.gif"))
    monkeypatch.setattr(
        exports, "write_animation", lambda path, frames, *_: drawn.extend(frames.draw(1)) or 1
    )
    user.do("Ctrl+Shift+A")
    marks = DisplayListBuilder().build(drawn[0], drawn[0].x_range, 100).marks
    inks = {mark.ink for mark in marks}
    assert Ink.DUAL in inks and not inks & {Ink.SHADE, Ink.LIGHT}
