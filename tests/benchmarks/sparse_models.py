"""Sparse CVXPY models beside Clarabel, and how time and memory grow at ten times the size."""

import ctypes
import json
import subprocess
import sys
import time
from pathlib import Path

import cvxpy as cp

from solver_core.cvxpy import FullNT
from tests import cvxpy_growth
from tests.benchmarks.growth import resident_bytes
from tests.benchmarks.table import print_header, print_row
from tests.data import ROOT

SIZE, REPEATS = 1000, 3
SIZES = {"factor_portfolio": 1500, "total_variation": 1600}


def measure(name, size, method, repeats):
    """Return the least time of `solve`, its peak memory beyond a warm process, and its steps."""
    make, solver = getattr(cvxpy_growth, name), method if method == cp.CLARABEL else FullNT(method)
    make(100).solve(solver=solver)
    ctypes.CDLL(None).malloc_trim(0)
    before, times, peaks = resident_bytes("VmRSS"), [], []
    Path("/proc/self/clear_refs").write_text("5", "ascii")  # resets the peak
    for _ in range(int(repeats)):
        model, began = make(int(size)), time.perf_counter()
        model.solve(solver=solver)
        times.append(time.perf_counter() - began)
        assert model.status == cp.OPTIMAL
        peaks.append(resident_bytes("VmHWM") - before)
    return min(times), peaks[0], model.solver_stats.num_iters


def in_own_process(*arguments):
    command = [sys.executable, "-m", __name__, *map(str, arguments)]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def main(*names):
    titles = ("adaptive", "predictor-corrector", "steps", "10×: time", "memory", "steps")
    print_header("model", "Clarabel, s", *titles)
    for name in names or [make.__name__ for make in cvxpy_growth.MODELS]:
        methods = (cp.CLARABEL, "adaptive", "predictor-corrector")
        size = SIZES.get(name, SIZE)
        theirs, ours, damped = (in_own_process(name, size, each, REPEATS) for each in methods)
        large = in_own_process(name, 10 * size, "adaptive", 1)
        ratios = (f"{each[0] / theirs[0]:.1f}" for each in (ours, damped))
        growth = (f"{large[column] / ours[column]:.0f}" for column in (0, 1))
        print_row(f"`{name}`", f"{theirs[0]:.3f}", *ratios, ours[2], *growth, large[2])


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
