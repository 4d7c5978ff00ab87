from PySide6.QtTest import QTest

from fullnt_gui.plots.display_list import DisplayListBuilder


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
