import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import Dots, Guide, Plot
from fullnt_gui.plots.display_list import DisplayListBuilder, Envelope, pooled
from fullnt_gui.plots.scales import LINEAR, LOG, SIGNED_LOG
from tests.problems import example, finished, seeds


@given(seeds, st.integers(1, 50_000))
def test_an_envelope_is_short_and_keeps_the_peaks_of_a_growing_history(seed, length):
    values, envelope = np.random.default_rng(seed).standard_normal(length), Envelope()
    for start, stop in ((0, length * 3 // 4 + 1), (length // 9, length)):
        picked, shown = envelope.indices(values, start, stop, 100), values[start:stop]
        assert len(picked) <= 210
        assert (np.diff(picked) >= 0).all()
        assert (values[picked].min(), values[picked].max()) == (shown.min(), shown.max())


def test_the_eigenvalues_movement_fills_their_plot():
    run = finished(example(), zeta=5)
    plot = convergence_plots(run)[0]
    low, high = DisplayListBuilder().build(plot, plot.x_range, 300).y_range
    assert np.ptp(run.archive.spectra.view()[0][20:]) > 0.6 * (high - low)


def test_pooling_keeps_a_lone_entry():
    matrix = np.zeros((1000, 1000))
    matrix[501, 77] = -3
    assert (pooled(matrix, 50).shape, pooled(matrix, 50).min()) == ((50, 50), -3)


@pytest.mark.parametrize("scale", [LINEAR, LOG, SIGNED_LOG])
@given(st.floats(-12, 12), st.floats(-7, 1.3))
def test_ticks_lie_in_view_and_can_be_told_apart(scale, low, log_span):
    high = low + 10**log_span
    ticks = scale.ticks(low, high, 6)
    assert 1 <= len(ticks) <= 9
    assert len({label for _, label in ticks}) == len(ticks)
    assert all(low - 1e-8 <= position <= high + 1e-8 for position, _ in ticks)


def test_values_without_a_logarithm_are_marked_at_the_foot():
    dots = Dots("λ", Ink.PRIMAL, np.arange(4.0), np.array([5.0, 0.0, 1e-3, -1e-17]))
    plot = Plot("", "", "", (dots,), y_scale=LOG)
    (_, foot), (low, _) = DisplayListBuilder().build(plot, (0, 3), 300)
    assert (foot.label, foot.x.tolist()) == ("zero or negative", [1, 3])
    assert low < foot.y[0] < -3


def test_centering_has_a_smooth_curve_for_each_of_its_phases():
    run = finished(example(), "centering")
    spectrum, proximity, *_ = convergence_plots(run)
    main, centred = (mark for mark in proximity.marks if "after" in mark.label)
    assert sorted([*main.x, *centred.x]) == list(range(run.last_k + 1))
    assert centred.y.max() <= 1 / 16 < main.y.min()
    curves = [mark for mark in spectrum.marks if "after" in mark.label]
    assert len(curves) == 2 * run.problem.n
    assert all(np.abs(np.diff(curve.y)).max() < 0.05 for curve in curves)


def test_a_logarithmic_axis_with_one_value_puts_a_zero_far_below_it():
    marks = (
        Guide("τ", Ink.FAINT, 0.2, stays_in_view=True),
        Dots("", Ink.V, np.zeros(1), np.zeros(1)),
    )
    low, _ = DisplayListBuilder().build(Plot(marks=marks, y_scale=LOG), (-1, 1), 100).y_range
    assert 10**low < 0.02
