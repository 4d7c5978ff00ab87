"""Memory over 5,000 random actions and 50 cycles of opening and solving."""

import gc
import os
import sys
import tempfile
from pathlib import Path

import psutil

from fullnt_gui.views import VIEWS
from fullnt_gui.window import application
from solver_core.record.run import Run
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file
from tests.monkey import Monkey


def report(stage):
    gc.collect()
    runs = sum(type(thing) is Run for thing in gc.get_objects())
    print_row(stage, f"{psutil.Process().memory_info().rss / 1e6:.0f}", runs)


def main():
    errors = []
    sys.excepthook = lambda *error: (errors.append(error), sys.__excepthook__(*error))
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        application.start_qt()
        print_header("after", "resident MB", "runs alive")
        monkey = Monkey(0, Path(os.environ["XDG_CONFIG_HOME"]))
        for count in range(1, 5001):
            monkey.act()
            if count % 1000 == 0:
                report(f"{count:,} actions")
        monkey.reopen_window()
        monkey.user.command("reset")  # a panel may have been folded
        for cycle in range(1, 51):
            monkey.user.open(sdplib_file(("mcp100", "theta1", "truss2")[cycle % 3]))
            monkey.user.choose(monkey.user.window.settings.method, "adaptive")
            monkey.user.do("End", *(f"Ctrl+{number + 1}" for number in range(len(VIEWS))))
            assert monkey.user.bench.run.verdict.status == "optimal"
            if cycle % 10 == 0:
                report(f"{cycle} cycles")
        monkey.user.leave()
    assert errors == []
