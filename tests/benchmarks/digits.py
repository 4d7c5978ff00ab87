"""`digits` beside SDPA-GMP, from the package sdpa-multiprecision. Each has one thread."""

import statistics
import time
import warnings

import numpy as np
import scipy.sparse as sp
import sdpap
from threadpoolctl import threadpool_limits

from solver_core import load, solve
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file

PROBLEMS = (
    "hinf1",
    "hinf4",
    "hinf7",
    "hinf9",
    "hinf13",
    "truss1",
    "control1",
    "control2",
    "theta1",
)
ROUNDS = 3
# The digits, and SDPA-GMP's start and bits. On hinf its defaults give a wrong value or none.
ILL_POSED, WELL_POSED = (15, 1e40, 384), (30, 1e4, 200)


def sdpa_gmp(problem, digits, start, bits):
    """Return its seconds, iterations and objective. It gets matrices, not the file."""

    def flat(number):
        blocks = problem.layout.blocks(problem.flat_matrix(number))
        return np.concatenate([(np.diag(B) if B.ndim == 1 else B).ravel() for B in blocks])

    A = sp.csc_matrix(np.array([flat(number + 1) for number in range(problem.m)]))
    b, c = sp.csc_matrix(problem.b[:, None]), sp.csc_matrix(flat(0)[:, None])
    cones = sdpap.SymCone(s=tuple(map(abs, problem.block_sizes))), sdpap.SymCone(f=problem.m)
    options = {"print": "no", "numThreads": 1, "maxIteration": 500, "mpfPrecision": bits}
    options |= {"epsilonStar": 10.0**-digits, "epsilonDash": 10.0**-digits, "lambdaStar": start}
    options |= {"lowerBound": -1e300, "upperBound": 1e300}
    with warnings.catch_warnings(action="ignore"):
        *_, seconds, report = sdpap.solve(A, b, c, *cones, options)
    assert report["phasevalue"] == "pdOPT", report["phasevalue"]
    return seconds["sdpa"], report["iteration"], -report["dualObj"]


def fullnt(problem, digits):
    began = time.perf_counter()
    result = solve(problem, digits=digits)
    assert result.status == "optimal", result.message
    return time.perf_counter() - began, result.iterations, result.objective_digits


def main(*names):
    print_header("problem", "digits", "optimum", "SDPA-GMP", "FullNT", "ratio")
    ratios = []
    for name in names or PROBLEMS:
        problem = load(sdplib_file(name))
        digits, start, bits = ILL_POSED if name.startswith("hinf") else WELL_POSED
        with threadpool_limits(1):
            theirs, their_steps, value = min(
                sdpa_gmp(problem, digits, start, bits) for _ in range(ROUNDS)
            )
            ours, our_steps, text = min(fullnt(problem, digits) for _ in range(ROUNDS))
        # SDPA-GMP takes the data as doubles, and FullNT as written, which moves the optimum.
        assert abs(abs(value) - abs(float(text))) <= 1e-9 * (1 + abs(value)), (value, text)
        ratios.append(ours / theirs)
        cells = f"{theirs:.2f} ({their_steps})", f"{ours:.2f} ({our_steps})", f"{ratios[-1]:.2f}"
        print_row(name, digits, text, *cells)
    print_row("geometric mean", "", "", "", "", f"{statistics.geometric_mean(ratios):.2f}")
