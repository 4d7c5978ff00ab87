"""What is proved on each SDPLIB problem, and how much longer the solve takes for it."""

import statistics
import time
from unittest.mock import patch

from solver_core import load, solve
from solver_core.solving.bound_search import BoundSearch
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file, shared_folder

METHODS = ("adaptive", "predictor-corrector")


def measure(problem, method):
    """Return the result, and its time over the time that it would take without the bounds."""
    spent, search = [], BoundSearch.prove_bounds

    def timed(*arguments):
        began = time.perf_counter()
        search(*arguments)
        spent.append(time.perf_counter() - began)

    with patch.object(BoundSearch, "prove_bounds", timed):
        result = solve(problem, method)
    return result, result.seconds / (result.seconds - sum(spent))


def proved(result):
    lower, upper = result.bounds
    if None in result.bounds:
        return "neither" if lower is upper else "one bound"
    return f"{(upper - lower) / max(1, abs(lower)):.0e} apart"


def main(*names):
    print_header("problem", *(title for method in METHODS for title in (method, "time")))
    ratios = {method: [] for method in METHODS}
    for name in names or sorted(path.stem for path in shared_folder("sdplib").glob("*.dat-s")):
        cells = []
        for method in METHODS:
            result, ratio = measure(load(sdplib_file(name)), method)
            if result.objective is not None:
                ratios[method].append(ratio)
            cells += [proved(result), f"{ratio:.2f}"]
        print_row(name, *cells)
    means = (f"{statistics.geometric_mean(ratios[method]):.3f}" for method in METHODS)
    print_row("geometric mean", *(cell for mean in means for cell in ("", mean)))
