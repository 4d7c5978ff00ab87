"""Write the samples of format version 3, with what they must replay. Never run it again once that
version is released: python -m tests.saved.save_version3
"""

import json

import cvxpy as cp
import numpy as np

from solver_core import Problem, load
from solver_core.formats import parse_problem
from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.record import Run, load_runs, save_run
from tests.checks import described, probe
from tests.data import CASES, FAULTS, ROOT

FOLDER = ROOT / "tests" / "saved" / "version3"


def in_small_units():
    """It is equilibrated, and its chain of equations is recovered by back substitution."""
    x, u = cp.Variable(400, name="x"), cp.Variable(399, name="u")
    rules = [x[1:] == 0.99 * x[:-1] + 1e6 * u, x[0] == 5, (cp.abs(u) <= 1e-6).set_label("limit")]
    return Problem.from_cvxpy(cp.Problem(cp.Minimize(x[-1]), rules))


def budget():
    w = cp.Variable(400, name="w")
    gains = np.random.default_rng(0).normal(size=400)
    return Problem.from_cvxpy(cp.Problem(cp.Maximize(gains @ w), [cp.norm1(w) <= 3, w <= 1]))


def main():
    base, variant = load(CASES / "base.dat-s"), {"direction": "2*(1 - v)", "proximity": "1 - v^2"}
    samples = {
        "adaptive": (base, Settings()),
        "variant": (base, Settings("certified", theta="1/(4*n)", zeta=10, **variant)),
        "digits": (base, Settings(digits=30)),
        "large_block": (generate("maxcut", 1, size=104)[0], Settings(max_iter=5)),
        "dense_columns": (budget(), Settings()),
        "small_units": (in_small_units(), Settings("predictor-corrector")),
        "reduced": (load(FAULTS / "gap.dat-s"), Settings("predictor-corrector")),
        "unbounded": (parse_problem("maximize x\n[x 1; 1 y] >= 0"), Settings("centering")),
    }
    expected, iterates = {}, {}
    for name, (problem, settings) in samples.items():
        run, rows = Run(problem, settings, budget=0), {}
        with numerics(problem):
            while run.verdict is None:
                run.advance()
                if run.last_k in (1, 2, 3, 100):
                    point = run.iterate_at(run.last_k).point
                    rows[run.last_k] = np.concatenate([[run.last_k], *probe(problem, point)])
        save_run(path := FOLDER / f"{name}.fullnt", run)
        expected[name] = list(map(described, load_runs(path)))
        assert expected[name][0]["verdict"][1] == run.verdict.message
        iterates[f"{name}_1"] = list(rows.values())
    write_problem(FOLDER / "problem.npz", samples["small_units"][0])
    np.savez_compressed(FOLDER / "iterates.npz", **iterates)
    (FOLDER / "expected.json").write_text(json.dumps(expected, indent=1), encoding="utf-8")


if __name__ == "__main__":
    main()
