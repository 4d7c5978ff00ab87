"""The window's responsiveness. Run it on a display, such as that of xvfb-run."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QLineEdit

from fullnt_gui.resources import gallery
from fullnt_gui.state.batches import sweep
from fullnt_gui.state.changes import let_go
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.player import Player
from fullnt_gui.views import VIEWS
from fullnt_gui.window import application
from fullnt_gui.window.main_window import MainWindow
from solver_core import load
from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.benchmarks.table import print_header, print_row
from tests.data import ROOT, sdplib_file

PROBE_SECONDS = 0.005
SECONDS_A_TAB = 8  # at most
FIRST_PAINT = """
import os, time
from fullnt_gui.cli import main
from fullnt_gui.widgets.canvas import Canvas
Canvas.paintEvent = lambda self, event: (print(time.time(), flush=True), os._exit(0))
main([])
"""
BARE_PAINT = """
import os, time
import scipy.linalg, scipy.sparse, PySide6.QtWidgets, pyqtgraph as pg
pg.GraphicsView.paintEvent = lambda self, event: (print(time.time(), flush=True), os._exit(0))
window = pg.plot([1, 2])
pg.exec()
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


def freeze_of(act, is_over, most_seconds=600):
    """The longest one, in milliseconds, from the action on."""
    QTimer.singleShot(0, act)
    is_begun, is_late = for_seconds(0.3), for_seconds(most_seconds)
    return delays_until(lambda: is_late() or (is_begun() and is_over())).max()


def print_freeze(what, *freezes):
    print_row(f"{what}: longest freeze", f"{max(freezes):.0f} ms")


def is_idle(bench):
    return lambda: not (bench.jobs.is_busy or bench.is_running)


def solving_freeze(window, path):
    bench = window.workbench
    for listed in bench.listed_runs:
        listed.saved_k = sys.maxsize
    print_freeze(
        f"{path.stem}, loading and solving",
        freeze_of(partial(window.sources.open_file, path), is_idle(bench)),
        freeze_of(partial(bench.steer, Player.to_end), is_idle(bench)),
    )


def eigenvalues_freeze(window):
    """Of the run that `solving_freeze` has left."""
    bench, began = window.workbench, time.perf_counter()
    freeze = freeze_of(partial(window.tabs.show_view, "Matrices"), is_idle(bench))
    seconds = time.perf_counter() - began
    print_freeze(f"{bench.problem.name}, the eigenvalues over the run, in {seconds:.1f} s", freeze)


def sweep_freeze(window, count):
    bench = window.workbench
    bench.open(gallery()[0].open())
    window.tabs.show_view("Compare")
    delays_until(for_seconds(0.3))
    batch = sweep(bench.run.settings, "theta", np.linspace(0.02, 0.98, count).tolist())
    print_freeze(
        f"a sweep of {count} runs", freeze_of(partial(bench.solve_each, batch), is_idle(bench))
    )


def animation_freeze(window, folder):
    bench, path = window.workbench, folder / "convergence.gif"
    bench.open(gallery()[0].open())
    window.tabs.show_view("Convergence")
    bench.apply(Settings("adaptive"))
    freeze_of(partial(bench.steer, Player.to_end), is_idle(bench))
    window.exports.animation(window.tabs.view())
    dialog = window.findChild(QFileDialog)
    dialog.findChild(QLineEdit).setText(str(path))
    freeze = freeze_of(dialog.accept, is_idle(bench))
    print_freeze(f"exporting an animation, of {path.stat().st_size / 1000:.0f} kB", freeze)


def chain_freezes(window, folder):
    path = folder / "10,000 blocks.dat-s"
    write_problem(path, generate("chain", size=10_000).problem)
    solving_freeze(window, path)
    visits = (partial(window.tabs.show_view, title) for title in VIEWS)
    freezes = [freeze_of(visit, is_idle(window.workbench), SECONDS_A_TAB) for visit in visits]
    print_freeze(f"{path.stem}, visiting every tab", *freezes)


def answers(window, what, moves):
    """Time each move of a control until it is painted, and until its whole run is."""
    bench, times, lengths = window.workbench, [], []
    for move in moves:
        began = time.perf_counter()
        move()
        window.repaint()
        moved = time.perf_counter()
        delays_until(lambda: bench.run.verdict is not None and is_idle(bench)())
        window.repaint()
        times.append((moved - began, time.perf_counter() - began))
        lengths.append(bench.run.last_k)
    let_go(bench)
    control, run = 1000 * np.median(times, axis=0)
    print_row(
        f"{what}: until it is redrawn, and its run of {np.median(lengths):,.0f} iterations",
        f"{control:.0f} ms, {run:.0f} ms",
    )


def direct_manipulation(window, count=9):
    """Move the sliders and the objective's arrow on the first example, beside its convergence."""
    bench, view = window.workbench, window.tabs.view("Geometry")
    slide = {name: slider.setValue for name, slider in window.settings.sliders.items()}
    turns = [np.array([np.cos(angle), np.sin(angle)]) for angle in np.linspace(1, 6, count)]
    for theta, words in ((None, "the paper's θ"), (0.15, "θ = 0.15")):
        first = window.settings.sliders["theta"].maximum() * (0.6 if theta else 0.12)
        for what, move, values in (
            ("the slider for θ", slide["theta"], range(int(first), int(first) + count)),
            ("the slider for ζ", slide["zeta"], range(56, 56 + count)),
            ("the objective's arrow", view.move_objective, turns),
        ):
            bench.open(gallery()[0].open())
            bench.apply(Settings("certified", theta=theta, zeta=5))
            window.tabs.show_view("Geometry", "Convergence")
            freeze_of(partial(bench.steer, Player.to_end), is_idle(bench))
            answers(window, f"{what}, near {words}", [partial(move, value) for value in values])


def first_paint(program):
    began = time.time()
    return float(subprocess.check_output([sys.executable, "-c", program], cwd=ROOT)) - began


def start_up():
    times = [[first_paint(program) for program in (FIRST_PAINT, BARE_PAINT)] for _ in range(5)]
    own, bare = np.median(times, axis=0)
    print_row(
        f"first paint ({own:.2f} s), against a bare pyqtgraph window with SciPy; medians of 5",
        f"{own / bare:.2f}",
    )


def main(*lengths):
    """The solver streams from these iterations. It takes some minutes to get to 100,000."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        print_header("measure", "value")
        start_up()
        application.start_qt()
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        window.tabs.show_view("Convergence")
        with application.tuned_for(window):
            direct_manipulation(window)
            window.tabs.show_view("Convergence")
            paints, rng = Paints(window), np.random.default_rng(0)
            run = Run(load(sdplib_file("mcp100")), Settings("certified", theta=2e-4))
            for length in map(int, lengths or (1000, 10_000)):
                streaming(window, paints, run, length)
            scrub = frame_milliseconds(
                window, lambda: window.workbench.seek(int(rng.integers(run.last_k)))
            )
            print_row("scrubbing: from the input to the painted cursor", scrub)
            for name in ("theta4", "maxG11"):
                solving_freeze(window, sdplib_file(name))
            eigenvalues_freeze(window)
            for count in (10, 50):
                sweep_freeze(window, count)
            animation_freeze(window, Path(folder))
            chain_freezes(window, Path(folder))
        window.close_without_asking()
