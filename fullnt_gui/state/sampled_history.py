"""Numbers that the trace does not hold, worked out at evenly spaced iterates of a run."""

import time
from collections.abc import Callable, Sequence

import numpy as np

from fullnt_gui.plots.sequence import Check, Replay
from solver_core.algebra import Array
from solver_core.point import Point

_MOST_SAMPLES = 128
_SECONDS_AT_A_TIME = 0.2


class SampledHistory:
    def __init__(self, measure: Callable[[Point], Sequence[float]]) -> None:
        self._measure = measure
        self._known: dict[int, Sequence[float]] = {}
        self.is_complete = False

    def extended(self, last_k: int, replay: Replay, check: Check) -> tuple[Array, Array]:
        """After a moment's work: the k so far, and a row of values for each thing measured."""
        stride = 2 ** (last_k // _MOST_SAMPLES).bit_length()  # as the checkpoints are spaced
        wanted = sorted({*range(0, last_k, stride), last_k})
        known = self._known = {k: self._known[k] for k in wanted if k in self._known}
        deadline = time.monotonic() + _SECONDS_AT_A_TIME
        for k in wanted:
            if k not in known:
                check()
                known[k] = self._measure(replay(k).point)
                if time.monotonic() > deadline:
                    break
        self.is_complete = len(known) == len(wanted)
        ks = sorted(known)
        return np.array(ks, float), np.array([known[k] for k in ks], float).T
