"""The window's responsiveness. Run it on a display, such as that of xvfb-run."""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from fullnt_gui.model.batches import sweep
from fullnt_gui.model.opening import OpenedRun
from fullnt_gui.model.player import Player
from fullnt_gui.resources import gallery
from fullnt_gui.window import application
from fullnt_gui.window.main_window import MainWindow
from solver_core import load
from solver_core.planning.settings import Settings
from solver_core.record.run import Run
from tests.benchmarks.table import print_header, print_row
from tests.data import ROOT, sdplib_file

PROBE_SECONDS = 0.005
FIRST_PAINT = """
import os, time
from fullnt_gui.cli import main
from fullnt_gui.widgets.canvas import Canvas
Canvas.paintEvent = lambda self, event: (print(time.time(), flush=True), os._exit(0))
main([])
"""


class Paints(QObject):
    def __init__(self, window):
        super().__init__(window)
        self.count = 0
        window.tabs.view().plots[0].canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def delays_until(is_over):
    """Run the event loop, and return how late each tick of a fast timer was, in milliseconds."""
    loop, times = QEventLoop(), [time.perf_counter()]

    def tick():
        times.append(time.perf_counter())
        if is_over():
            loop.quit()

    timer = QTimer(
        interval=int(1000 * PROBE_SECONDS), timerType=Qt.TimerType.PreciseTimer, timeout=tick
    )
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * (np.diff(times) - PROBE_SECONDS)


def for_seconds(seconds):
    end = time.perf_counter() + seconds
    return lambda: time.perf_counter() > end


def windowless_rate(run, seconds):
    run.reopen()
    before, is_over = run.last_k, for_seconds(seconds)
    run.finish(lambda: not is_over())
    return (run.last_k - before) / seconds


def frame_milliseconds(window, change):
    times = []
    for _ in range(30):
        began = time.perf_counter()
        change()
        window.repaint()
        times.append(time.perf_counter() - began)
    return f"{1000 * np.median(times):.0f} ms"


def streaming(window, paints, run, length, seconds=5):
    run.reopen()
    run.finish(lambda: run.last_k < length)
    alone = windowless_rate(run, seconds)
    if window.workbench.run is not run:
        window.workbench.open(OpenedRun(run))
    window.workbench.steer(Player.to_end)
    first, paints.count = run.last_k, 0
    delays = delays_until(for_seconds(seconds))
    rate, where = (run.last_k - first) / seconds, f"n = 100, from iteration {length:,}"
    window.workbench.pause()
    print_row(f"{where}: redraws a second", f"{paints.count / seconds:.0f}")
    print_row(
        f"{where}: delay of the event loop, 95th percentile", f"{np.percentile(delays, 95):.0f} ms"
    )
    print_row(
        f"{where}: the solver's rate, of its windowless {alone:.0f} a second", f"{rate / alone:.2f}"
    )
    delays_until(for_seconds(0.3))
    plots = window.tabs.view().plots
    print_row(
        f"{where}: one whole redraw",
        frame_milliseconds(window, lambda: [plot.redraw() for plot in plots]),
    )


def longest_freeze(window, name):
    bench = window.workbench
    for entry in bench.listed_runs:
        entry.saved_k = sys.maxsize
    window.sources.open_file(sdplib_file(name))
    loading = delays_until(lambda: not bench.jobs.is_busy)
    bench.steer(Player.to_end)
    solving = delays_until(lambda: bench.run.verdict is not None)
    print_row(f"{name}, loading and solving: longest freeze", f"{max(*loading, *solving):.0f} ms")


def eigenvalues_freeze(window):
    """Of the run that `longest_freeze` has left."""
    bench, began = window.workbench, time.perf_counter()
    QTimer.singleShot(0, lambda: window.tabs.show_view("Matrices"))
    is_begun = for_seconds(0.3)
    delays = delays_until(lambda: is_begun() and not bench.jobs.is_busy)
    where = f"{bench.problem.name}, the eigenvalues over the run"
    print_row(
        f"{where}, in {time.perf_counter() - began:.1f} s: longest freeze", f"{max(delays):.0f} ms"
    )


def sweep_freeze(window, count):
    bench = window.workbench
    bench.open(gallery()[0].open())
    window.tabs.show_view("Compare")
    batch = sweep(bench.run.settings, "theta", np.linspace(0.02, 0.98, count).tolist())
    QTimer.singleShot(20, lambda: bench.solve_each(batch))
    delays = delays_until(lambda: bench.has_several() and not bench.queue)
    print_row(f"a sweep of {count} runs: longest freeze", f"{delays.max():.0f} ms")


def first_paint():
    began = time.time()
    return float(subprocess.check_output([sys.executable, "-c", FIRST_PAINT], cwd=ROOT)) - began


def main():
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        print_header("measure", "value")
        print_row(
            "first paint after the command, median of 5",
            f"{np.median([first_paint() for _ in range(5)]):.2f} s",
        )
        application.start_qt()
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        with application.tuned_for(window):
            paints, rng = Paints(window), np.random.default_rng(0)
            run = Run(load(sdplib_file("mcp100")), Settings("certified", theta=2e-4))
            for length in (1000, 100_000):
                streaming(window, paints, run, length)
            scrub = frame_milliseconds(
                window, lambda: window.workbench.seek(int(rng.integers(run.last_k)))
            )
            print_row("scrubbing: from the input to the painted cursor", scrub)
            for name in ("theta4", "maxG11"):
                longest_freeze(window, name)
            eigenvalues_freeze(window)
            for count in (10, 50):
                sweep_freeze(window, count)
        window.close_without_asking()
