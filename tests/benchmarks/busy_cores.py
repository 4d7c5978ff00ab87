"""A solve beside programs that keep every core busy, with the default threads and with one."""

import os
import subprocess
import sys
import time

from threadpoolctl import threadpool_limits

from solver_core import load, solve
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file

PROBLEMS = ("mcp500-2", "theta3")


def seconds(name, threads=None):
    began = time.perf_counter()
    with threadpool_limits(threads):
        solve(load(sdplib_file(name)))
    return time.perf_counter() - began


def main(*names):
    print_header("problem", "one thread, s", "default", "ratio")
    command = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(command) for _ in range(os.cpu_count())]
    try:
        for name in names or PROBLEMS:
            default, single = seconds(name), seconds(name, 1)
            print_row(name, f"{single:.2f}", f"{default:.2f}", f"{default / single:.2f}")
    finally:
        for process in others:
            process.kill()
            process.wait()
