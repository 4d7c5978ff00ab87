"""Seconds and worst DIMACS error beside CSDP and SDPA."""

from functools import partial
from statistics import geometric_mean

from tests.benchmarks import peers
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file

PROBLEMS = (
    "arch0", "control3", "control5", "gpp250-2", "gpp500-3", "maxG11",
    "mcp250-2", "mcp500-2", "qap9", "theta3", "theta4", "truss8",
)  # fmt: skip
METHODS = ("adaptive", "predictor-corrector")
REPEATS = 3


def cell(outcome):
    return "–" if outcome is None else f"{outcome[0]:.2f} ({outcome[1]:.0e})"


def main(*names):
    solvers = [peers.csdp, peers.sdpa, *(partial(peers.fullnt, method=name) for name in METHODS)]
    print_header("problem", "CSDP", "SDPA", METHODS[0], "ratio", METHODS[1], "ratio")
    ratios = []
    for name in names or PROBLEMS:
        rounds = [[solver(sdplib_file(name)) for solver in solvers] for _ in range(REPEATS)]
        csdp, sdpa, *ours = map(min, zip(*rounds, strict=True))
        ratios.append([seconds / min(csdp, sdpa)[0] for seconds, _ in ours])
        cells = [f"{cell(own)} | {ratio:.2f}" for own, ratio in zip(ours, ratios[-1], strict=True)]
        print_row(name, cell(csdp), cell(sdpa), *cells)
    means = [f" | {geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)]
    print_row("geometric mean", "", "", *means)
