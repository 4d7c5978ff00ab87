"""How smoothly the first example plays. Run it on a display, such as that of xvfb-run."""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QObject

from fullnt_gui.state.player import Player
from fullnt_gui.window import application
from fullnt_gui.window.main_window import MainWindow
from tests.benchmarks.table import print_header, print_row
from tests.benchmarks.window import delays_until, for_seconds

SECONDS = 5
TABS = ("Convergence", "Step", "Geometry", "Model", "Matrices", "Proof", "Compare")


class Redraws(QObject):
    """The times at which a plot was painted with something new in it."""

    def __init__(self, plot):
        super().__init__(plot)
        self.plot, self.times, self._painted = plot, [], None
        plot.canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and self._painted is not self.plot.plot:
            self._painted = self.plot.plot
            self.times.append(time.perf_counter())
        return False


def play(bench, redraws):
    """From the start, at the example's own speed."""
    bench.seek(0)
    delays_until(for_seconds(0.5))
    redraws.times, used = [], time.process_time()
    bench.steer(Player.play)
    delays_until(for_seconds(SECONDS))
    bench.pause()
    gaps, used = 1000 * np.diff(redraws.times), time.process_time() - used
    return (
        f"{len(gaps) / SECONDS:.0f}",
        f"{np.percentile(gaps, 95):.0f} ms",
        f"{1000 * used / len(gaps):.1f} ms",
    )


def main(*tabs):
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        application.start_qt()
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        print_header("tab", "run", "redraws a second", "gap, 95th percentile", "CPU a redraw")
        with application.tuned_for(window):
            for tab in tabs or TABS:
                window.workbench.restart()
                window.tabs.show_view(tab)
                redraws = Redraws(window.tabs.view().plots[0])
                for run in ("being solved", "recorded"):
                    print_row(tab, run, *play(window.workbench, redraws))
        window.close_without_asking()
