"""Write the samples of format version 4, with what they must replay. Never run it again once that
version is released: python -m tests.saved.save_version4
"""

import json

import numpy as np

from solver_core import Problem, load
from solver_core.formats import parse_problem
from solver_core.formats.writers import write_problem
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.record import Run, load_runs, save_run
from tests.checks import described, probe
from tests.cvxpy_exact import fair_shares, far_target, ninth
from tests.data import ROOT

FOLDER = ROOT / "tests" / "saved" / "version4"


def main():
    sevenths = parse_problem("maximize x/7\n[1 x; x 4] >= 0")
    samples = {
        "fractions": (sevenths, Settings()),
        "long_decimal": (load(ROOT / "tests" / "exact" / "long_decimal.dat-s"), Settings()),
        "moved_origin": (Problem.from_cvxpy(far_target(1e12)[0]), Settings()),
        "digits": (Problem.from_cvxpy(ninth()[0]), Settings(digits=30)),
        "logarithms": (Problem.from_cvxpy(fair_shares()[0]), Settings(order=1)),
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
    write_problem(FOLDER / "problem.npz", sevenths)
    np.savez_compressed(FOLDER / "iterates.npz", **iterates)
    (FOLDER / "expected.json").write_text(json.dumps(expected, indent=1), encoding="utf-8")


if __name__ == "__main__":
    main()
