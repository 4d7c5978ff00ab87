"""How many of PEPit's examples get a warning. It needs PEPit, and `all` runs every example."""

import io
import runpy
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

import cvxpy as cp
import PEPit.examples

from solver_core.cvxpy import FullNT, latest_result
from tests.benchmarks.table import print_header, print_row

EXAMPLES = (
    "composite_convex_minimization/accelerated_douglas_rachford_splitting",
    "composite_convex_minimization/douglas_rachford_splitting",
    "composite_convex_minimization/frank_wolfe",
    "fixed_point_problems/halpern_iteration",
    "nonconvex_optimization/gradient_descent",
    "unconstrained_convex_minimization/optimized_gradient",
)


def all_scripts():
    return sorted(Path(PEPit.examples.__file__).parent.glob("*/[!_]*.py"))


def results_of(script, method="adaptive"):
    results, own_solve = [], cp.Problem.solve

    def solve(problem, *arguments, **options):
        try:
            return own_solve(problem, solver=FullNT(method))
        finally:
            results.append(latest_result(problem))

    with patch.object(cp.Problem, "solve", solve), redirect_stdout(io.StringIO()):
        runpy.run_path(str(script), run_name="__main__")
    return results


def main(*names):
    folder = Path(PEPit.examples.__file__).parent
    scripts = [folder / f"{name}.py" for name in names or EXAMPLES]
    if names == ("all",):
        scripts = all_scripts()
    print_header("example", "statuses", "bounds proved", "warnings")
    warned = 0
    for script in scripts:
        with warnings.catch_warnings(action="ignore"):
            results = results_of(script)
        kinds = {each.kind for r in results for each in r.findings if each.severity != "note"}
        proved = min((2 - result.bounds.count(None) for result in results), default="")
        statuses = ", ".join(sorted({result.status for result in results}))
        print_row(f"{script.parent.name}/{script.stem}", statuses, proved, ", ".join(kinds))
        warned += bool(kinds)
    print(f"\n{warned} of {len(scripts)} have a warning.")
