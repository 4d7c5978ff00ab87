"""Time and peak memory of solving, and the peak over what the memory check expects."""

import ctypes
import json
import re
import subprocess
import sys
from pathlib import Path

from solver_core import load, solve
from solver_core.formats.generators.families import generate
from solver_core.problem.limits import solving_bytes
from tests.benchmarks.table import print_header, print_row
from tests.data import ROOT, sdplib_file

CASES = [
    *((str(size), "adaptive") for size in (200, 500, 1000, 2000)),
    *((str(size), "predictor-corrector") for size in (500, 2000)),
    (sdplib_file("theta4"), "adaptive"),
]


def resident_bytes(field):
    return 1024 * int(
        re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))[1]
    )


def measure(name, method):
    """The peak is beyond a process that has solved a small problem, and so has its BLAS buffers."""
    solve(generate("maxcut", size=100).problem, "predictor-corrector")
    problem = generate("maxcut", size=int(name)).problem if name.isdigit() else load(name)
    ctypes.CDLL(None).malloc_trim(0)  # or what loading freed would hide a part of the peak
    before = resident_bytes("VmRSS")
    Path("/proc/self/clear_refs").write_text("5", encoding="utf-8")  # resets the peak
    result = solve(problem, method)
    expected = solving_bytes(problem.m, problem.layout.length)
    return result.iterations, result.seconds, resident_bytes("VmHWM") - before, expected


def in_own_process(name, method):
    command = [sys.executable, "-m", __name__, name, method]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def main():
    print_header("problem", "method", "iterations", "seconds", "peak, MB", "of the expected")
    for name, method in CASES:
        iterations, seconds, peak, expected = in_own_process(name, method)
        title = name.name.split(".")[0] if isinstance(name, Path) else f"max-cut, n = {int(name):,}"
        figures = f"{seconds:.2f}", f"{peak / 1e6:.0f}", f"{peak / expected:.2f}"
        print_row(title, method, iterations, *figures)


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
