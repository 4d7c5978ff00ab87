"""Chains of small blocks beside SDPA: time, and how it and the memory grow."""

import tempfile
from pathlib import Path

from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from tests.benchmarks import growth, peers
from tests.benchmarks.speed import METHODS, cell
from tests.benchmarks.table import print_header, print_row


def main(*counts):
    print_header(
        "blocks", "m", "SDPA", *(title for name in METHODS for title in (name, "ratio", "peak, MB"))
    )
    for count in map(int, counts or (1_000, 10_000)):
        problem = generate("chain", size=count).problem
        with tempfile.TemporaryDirectory() as folder:
            write_problem(path := Path(folder) / "chain.dat-s", problem)
            # SDPA starts threads for each block, so it is faster here with just one.
            sdpa, cells = peers.sdpa(path, threads=1, with_errors=False)[0], []
            for method in METHODS:
                ours = peers.fullnt(path, method)
                peak = growth.in_own_process(path, method)[2]
                cells += [cell(ours), f"{ours[0] / sdpa:.2f}", f"{peak / 1e6:.0f}"]
        print_row(f"{count:,}", f"{problem.m:,}", f"{sdpa:.2f}", *cells)
