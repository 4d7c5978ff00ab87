"""Save runs without checkpoints, and the iterates that they had. It runs under a released FullNT.

Usage: python save_thinned.py FOLDER PROBLEM...
"""

import sys
from pathlib import Path

import numpy as np

from solver_core import load
from solver_core.record.run import Run, Settings, numerics
from solver_core.record.run_file import save_run

folder, *problems = map(Path, sys.argv[1:])
for path in problems:
    for method in ("predictor-corrector", "adaptive"):
        run, iterates = Run(load(path), Settings(method), budget=0), {}
        with numerics(run.problem):
            while run.verdict is None:
                run.advance()
                point = run.iterate_at(run.last_k).point
                iterates[point.k] = np.concatenate([point.X, point.y, point.S])
        save_run(folder / f"{path.stem}_{method}.fullnt", run)
        np.save(folder / f"{path.stem}_{method}.npy", list(iterates.values()))
