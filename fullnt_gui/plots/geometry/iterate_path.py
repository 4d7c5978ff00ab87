"""The y of a run's iterates, thinned to what can be drawn."""

import numpy as np

from solver_core.algebra import Array
from solver_core.record import Run

_MOST_POINTS, _MOST_NUMBERS = 1500, 2_000_000


def y_before(run: Run, k: int) -> Array:
    """The y before iterate k in its attempt: all of the latest, and a sample of the rest."""
    rows, stride = run.archive.path.view()
    most = max(30, min(_MOST_POINTS, _MOST_NUMBERS // run.problem.m))
    first, stop = -(-run.trace.start_of(k) // stride), min(len(rows), -(-k // stride))
    recent = max(first, stop - most // 3)
    sample = np.arange(first, recent, 1 << ((recent - first) // most).bit_length())
    return rows[np.append(sample, np.arange(recent, stop))]


def y_of_attempt(run: Run, k: int) -> Array:
    """The y of the whole attempt that holds iterate k, up to the answer or the latest iterate."""
    last = min([start - 1 for start in run.trace.starts if start > k], default=run.last_k)
    rows, stride = run.archive.path.view()
    is_kept = last % stride == 0 and last // stride < len(rows)
    end = rows[last // stride] if is_kept else run.iterate_at(last).point.y
    return np.vstack([y_before(run, last), end])
