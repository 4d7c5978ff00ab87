"""What is kept of the iterates beside the trace, within a budget of memory."""

import numpy as np

from solver_core.algebra import Indices
from solver_core.newton import ScaledIterate
from solver_core.problem import Problem
from solver_core.record.thinned import Checkpoints, ThinnedRows
from solver_core.trace import Trace

DEFAULT_BUDGET = 512 * 2**20
MOST_SEPARATE_EIGENVALUES = 20
BAND_QUANTILES = (0.0, 0.1, 0.25, 0.5, 0.75, 0.9, 1.0)
_ROWS_SHARE = 8  # the spectra and the path of y may each take 1/8 of the budget
_SPECTRA_WITHOUT_BUDGET = 2**18  # bytes, for the plots of a result


def kept_ranks(n: int) -> Indices:
    """Which of V's sorted eigenvalues are kept for every iterate: all, or the edges of bands."""
    if n <= MOST_SEPARATE_EIGENVALUES:
        return np.arange(n)
    return np.rint(np.multiply(BAND_QUANTILES, n - 1)).astype(np.intp)


class Archive:
    """The trace is never thinned. The checkpoints get what it, the spectra and the path leave."""

    def __init__(self, problem: Problem, trace: Trace, budget: int) -> None:
        self._trace, self.budget = trace, budget
        self._ranks = kept_ranks(problem.n)
        self.spectra = ThinnedRows(np.empty((0, len(self._ranks))))
        self.path = ThinnedRows(np.empty((0, problem.m)))  # of y
        self.checkpoints = Checkpoints([])

    def keep(self, iterate: ScaledIterate) -> None:
        point, share = iterate.point, self.budget // _ROWS_SHARE
        if self.spectra.wants(point.k):
            self.spectra.append(np.sort(iterate.v)[self._ranks], share or _SPECTRA_WITHOUT_BUDGET)
        if self.path.wants(point.k):
            self.path.append(point.y, share)
        if self.budget and point.k % self.checkpoints.stride == 0:
            self.checkpoints.add(point, self._checkpoint_budget())

    def set_budget(self, budget: int) -> None:
        self.budget = budget
        self.spectra.thin_to(budget // _ROWS_SHARE)
        self.path.thin_to(budget // _ROWS_SHARE)
        self.checkpoints = self.checkpoints.thinned(self._checkpoint_budget())

    def _checkpoint_budget(self) -> int:
        return self.budget - 2 * (self.budget // _ROWS_SHARE) - 3 * self._trace.nbytes // 2

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self._trace, self.spectra, self.path, self.checkpoints))
