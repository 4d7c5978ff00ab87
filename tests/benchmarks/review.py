"""The share of a `predictor-corrector` solve that goes to looking for faces, in a fresh process."""

import subprocess
import sys
import time

from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file

PROBLEMS = (
    "truss1",
    "control2",
    "theta1",
    "mcp100",
    "truss5",
    "arch0",
    "qap5",
    "gpp100",
    "gpp250-2",
)


def measure(path):
    from solver_core import load, solve
    from solver_core.solving.review import Review
    from solver_core.verdict import InteriorEvidence

    spent = []

    def timed(method):
        def wrapper(*arguments):
            began = time.perf_counter()
            method(*arguments)
            spent.append(time.perf_counter() - began)

        return wrapper

    InteriorEvidence.see, Review.advance = timed(InteriorEvidence.see), timed(Review.advance)
    result = solve(load(path), "predictor-corrector")
    is_healthy = "interior" not in result.message
    print(
        f"{result.seconds:.3f}",
        f"{sum(spent) / result.seconds:.1%}",
        is_healthy,
        "scipy.optimize" in sys.modules,
    )


def main(*names):
    print_header("problem", "seconds", "share", "both interiors shown", "linear program")
    for name in names or PROBLEMS:
        command = [sys.executable, "-m", __name__, str(sdplib_file(name))]
        print_row(name, *subprocess.check_output(command, text=True).split())


if __name__ == "__main__":
    measure(sys.argv[1])
