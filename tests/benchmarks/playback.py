"""How smoothly the gallery plays. Run it on a display, such as that of xvfb-run."""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QObject

from fullnt_gui.resources import gallery
from fullnt_gui.state.player import Player
from fullnt_gui.views import VIEWS
from fullnt_gui.window import application
from fullnt_gui.window.main_window import MainWindow
from tests.benchmarks.table import print_header, print_row
from tests.benchmarks.window import delays_until, for_seconds, is_idle

MOST_SECONDS = 12
LEAST_SPEED = 100  # iterations a second; a slower example has no new iterate for most frames


class Frames(QObject):
    """The times at which the timeline was painted at another iterate, as all views are with it."""

    def __init__(self, scrubber):
        super().__init__(scrubber)
        self.times, self._painted = [], None
        scrubber.installEventFilter(self)

    def eventFilter(self, scrubber, event):
        if event.type() == QEvent.Type.Paint and self._painted != scrubber.value():
            self._painted = scrubber.value()
            self.times.append(time.perf_counter())
        return False


def play(bench, frames):
    """The whole run from its start, at the example's own speed."""
    bench.seek(0)
    delays_until(is_idle(bench))
    frames.times, used, is_late = [], time.process_time(), for_seconds(MOST_SECONDS)
    bench.steer(Player.play)
    delays_until(lambda: is_late() or not bench.is_running)
    bench.pause()
    times, used = np.array(frames.times), time.process_time() - used
    in_first_second = np.count_nonzero(times[1:] <= times[0] + 1)
    return (
        f"{(len(times) - 1) / np.ptp(times):.0f}",
        in_first_second,
        f"{1000 * np.percentile(np.diff(times), 95):.0f} ms",
        f"{1000 * used / len(times):.1f} ms",
    )


def main(*tabs):
    """The first example in these tabs. By default in all, and then each example in its own."""
    first, *others = gallery()
    cases = [(first, tab) for tab in tabs or VIEWS]
    cases += [] if tabs else [(example, example.view) for example in others]
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        application.start_qt()
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        bench, frames = window.workbench, Frames(window.timeline.scrubber)
        print_header(
            *("example", "tab", "run", "frames a second", "in the first second"),
            *("gap, 95th percentile", "CPU a frame"),
        )
        with application.tuned_for(window):
            for example, tab in cases:
                bench.open(example.open())
                window.tabs.show_view(tab)
                if bench.player.speed >= LEAST_SPEED:
                    for run in ("being solved", "recorded"):
                        print_row(example.title, tab, run, *play(bench, frames))
        window.close_without_asking()
