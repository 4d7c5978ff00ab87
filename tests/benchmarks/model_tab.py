"""The longest freeze of the window with 50,000 rows in the Model tab. Run it on a display."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.player import Player
from fullnt_gui.text.table_formats import write_table
from fullnt_gui.window import application
from fullnt_gui.window.main_window import MainWindow
from solver_core import Problem
from solver_core.ipm.planning import Settings
from solver_core.problem import Origin
from solver_core.record import Run
from tests.benchmarks.table import print_header, print_row
from tests.benchmarks.window import delays_until, for_seconds

ROWS = 50_000


def many_inequalities():
    normals = np.random.default_rng(0).standard_normal((10, ROWS))
    problem = Problem.from_arrays([np.ones(ROWS)], [[row] for row in normals], np.ones(10))
    problem.origin = Origin("many inequalities", side="dual")
    return problem


def actions(window):
    bench, view = window.workbench, window.tabs.view()
    table, run = view.tables[0], Run(many_inequalities(), Settings("adaptive"))
    return {
        "opening": lambda: bench.open(OpenedRun(run)),
        "solving": lambda: bench.steer(Player.to_end),
        "sorting by slack": lambda: table.horizontalHeader().sectionClicked.emit(
            [column.title for column in table.sheet.columns].index("slack")
        ),
        "scrolling to the end": table.scrollToBottom,
        "choosing a row": lambda: table.selectRow(ROWS - 1),
        "going to another iterate": lambda: bench.seek(3),
        "filtering": lambda: view.filter.setText("row 4"),
        "clearing the filter": view.filter.clear,
    }


def main():
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        application.start_qt()
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        window.tabs.show_view("Model")
        bench = window.workbench
        delays_until(for_seconds(0.5))
        print_header(f"with {ROWS:,} constraints", "longest freeze, ms", "until all is shown, s")
        with application.tuned_for(window):
            for name, act in actions(window).items():
                began = time.perf_counter()
                act()
                at_once = 1000 * (time.perf_counter() - began)
                delays = delays_until(
                    lambda: bench.has_started() and not (bench.jobs.is_busy or bench.is_running)
                )
                print_row(
                    name, f"{max(at_once, *delays):.0f}", f"{time.perf_counter() - began:.2f}"
                )
        began = time.perf_counter()
        path = Path(os.environ["XDG_CONFIG_HOME"]) / "table.csv"
        write_table(path, window.tabs.view().table_to_export()[1])
        print_row("writing CSV, in the background", "", f"{time.perf_counter() - began:.2f}")
        window.close_without_asking()
