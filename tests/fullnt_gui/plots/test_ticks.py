import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fullnt_gui.plots.scales import COUNTING, LINEAR, LOG, LOG_COUNTING, SIGNED_LOG
from fullnt_gui.plots.step.scales import DECADES, LOGIT, AroundOne

SCALES = [LINEAR, LOG, SIGNED_LOG, COUNTING, LOG_COUNTING, LOGIT, DECADES, AroundOne(0.01)]


@pytest.mark.parametrize("scale", SCALES, ids=lambda scale: type(scale).__name__)
@given(low=st.floats(-2000, 2000), width=st.floats(1e-6, 1e5))
@example(low=-324.0, width=1.0)
@example(low=308.0, width=2.0)
@example(low=14.0, width=40.0)
@example(low=-900.0, width=880.0)
@example(low=-1e4, width=2e4)
def test_every_tick_has_a_place_however_far_a_plot_is_zoomed(scale, low, width):
    assert all(math.isfinite(at) for at, _ in scale.ticks_across(low, low + width, 60))
