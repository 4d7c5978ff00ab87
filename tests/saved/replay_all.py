"""Ask for every iterate of some saved runs, and go on with those that are unfinished.

It runs in a process of its own, since OpenBLAS chooses its kernel when it is loaded.

Usage: python -m tests.saved.replay_all FILE...
"""

import sys
from pathlib import Path

import numpy as np

from solver_core.record import load_runs

for path in map(Path, sys.argv[1:]):
    for run, *_ in load_runs(path):
        stored = run.archive.checkpoints.points | run.saved_ends
        for k in range(run.last_k + 1):
            iterate = run.iterate_at(k)
            assert iterate.k == k and np.isfinite(iterate.point.X).all(), (path, k)
            assert k not in stored or np.array_equal(iterate.point.X, stored[k].X), (path, k)
            if run.plan.digits:
                run.precise_solution_at(k)
        if run.verdict is None:
            assert run.finish().status == "optimal", path
