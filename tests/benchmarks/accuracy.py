"""Both general-purpose methods on SDPLIB, beside CSDP's errors from the data's table."""

import numpy as np

from solver_core import load, solve
from tests.benchmarks.table import print_header, print_row
from tests.data import expected, sdplib_file, shared_folder


def outcome(result):
    if result.status.is_infeasible:
        return f"{result.status}, {result.iterations}"
    remark = "" if result.status == "optimal" else f", {result.status}"
    return f"{max(map(abs, result.dimacs)):.0e}, {result.iterations}{remark}"


def main(*names):
    print_header("problem", "n", "m", "CSDP", "predictor-corrector", "adaptive", "its largest δ")
    for row in expected(shared_folder("sdplib")):
        if names and row["name"] not in names:
            continue
        problem = load(sdplib_file(row["name"]))
        result = solve(problem, "adaptive")
        adaptive = outcome(result), f"{np.max(result.trace['delta']):.3f}"
        csdp = f"{row['csdp_worst_dimacs']}, {row['csdp_iterations']}"
        print_row(
            row["name"],
            problem.n,
            problem.m,
            csdp,
            outcome(solve(problem, "predictor-corrector")),
            *adaptive,
        )
