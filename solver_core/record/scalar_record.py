"""What a result keeps of its run: enough to plot it, but no matrices and no workspace."""

from typing import NamedTuple

from solver_core.planning import Plan, Settings
from solver_core.problem import Problem
from solver_core.record.run import Run
from solver_core.record.thinned import ThinnedRows
from solver_core.trace import Trace


class ScalarRecord(NamedTuple):
    problem: Problem
    settings: Settings
    plan: Plan
    trace: Trace
    spectra: ThinnedRows

    @classmethod
    def of(cls, run: Run) -> "ScalarRecord":
        return cls(run.problem, run.settings, run.plan, run.trace, run.spectra)

    def as_run(self) -> Run:
        """It can be read, but neither replayed nor continued."""
        run = Run(self.problem, self.settings, 0, self.plan, self.trace)
        run.archive.spectra = self.spectra
        return run
