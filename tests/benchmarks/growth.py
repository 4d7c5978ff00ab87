"""Time and peak memory of solving, against the allowance of 2.5 copies of M and 25 of X."""

import ctypes
import json
import re
import subprocess
import sys
from pathlib import Path

from solver_core import load, solve
from solver_core.generators.families import generate
from solver_core.problem.limits import solving_bytes
from tests.benchmarks.table import print_header, print_row
from tests.data import ROOT, sdplib_file

CASES = [
    *((str(size), "predictor-corrector") for size in (200, 500, 1000, 2000)),
    ("500", "adaptive"),
    *((name, "predictor-corrector") for name in ("theta4", "control5", "gpp500-3")),
]


def resident_bytes(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def measure(name, method):
    """The peak is beyond a process that has solved a small problem, and so has its BLAS buffers."""
    solve(generate("maxcut", size=100).problem, "predictor-corrector")
    problem = (
        generate("maxcut", size=int(name)).problem if name.isdigit() else load(sdplib_file(name))
    )
    ctypes.CDLL(None).malloc_trim(0)  # or what loading freed would hide a part of the peak
    before = resident_bytes("VmRSS")
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    result = solve(problem, method)
    allowance = solving_bytes(
        problem.m, sum(size**2 if size > 0 else -size for size in problem.block_sizes)
    )
    return result.iterations, result.seconds, resident_bytes("VmHWM") - before, allowance


def main():
    print_header("problem", "method", "iterations", "seconds", "peak, MB", "of the allowance")
    for name, method in CASES:
        output = subprocess.check_output([sys.executable, "-m", __name__, name, method], cwd=ROOT)
        iterations, seconds, peak, allowance = json.loads(output)
        title = f"max-cut, n = {int(name):,}" if name.isdigit() else name
        print_row(
            title,
            method,
            iterations,
            f"{seconds:.2f}",
            f"{peak / 1e6:.0f}",
            f"{peak / allowance:.2f}",
        )


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
