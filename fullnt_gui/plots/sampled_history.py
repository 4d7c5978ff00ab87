"""Numbers that the trace does not hold, worked out at evenly spaced iterates of a run."""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from solver_core.algebra import Array
from solver_core.point import Point
from solver_core.progress import Check
from solver_core.record import Run

SECONDS_AT_A_TIME = 0.2  # after which a window shows what it has so far
_MOST_SAMPLES = 128


def sampled_iterations(last_k: int, is_growing: bool = False) -> list[int]:
    """They are a power of two apart, as checkpoints are, so that few need a replay."""
    stride = 1 << (last_k // _MOST_SAMPLES).bit_length()
    return sorted({*range(0, last_k + 1, stride), 0 if is_growing else last_k})


class SampledHistory:
    """Each iterate is measured once. Use it from one thread at a time."""

    def __init__(self, run: Run, measure: Callable[[Point], ArrayLike]) -> None:
        self._run, self._measure = run, measure
        self._samples: dict[int, ArrayLike] = {}

    def extend(self, iterations: list[int], check: Check, seconds: float = math.inf) -> bool:
        """Keep just these iterations, and return whether there was time to measure them all."""
        deadline = time.monotonic() + seconds
        self._samples = {k: self._samples[k] for k in iterations if k in self._samples}
        for k in iterations:
            if k not in self._samples:
                check()
                self._samples[k] = self._measure(self._run.iterate_at(k, check).point)
                if time.monotonic() > deadline:
                    break
        return len(self._samples) == len(iterations)

    def table(self) -> tuple[Array, Array]:
        """Return the iterations so far, and a row of values for each quantity that is measured."""
        known = sorted(self._samples)
        return np.array(known, float), np.array([self._samples[k] for k in known], float).T
