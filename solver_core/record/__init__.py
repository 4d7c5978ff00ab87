"""The record of a run: every scalar, some matrices, and replay for the rest."""

from solver_core.ipm.replay import Deviation, FailedStep
from solver_core.record.archive import BAND_QUANTILES, DEFAULT_BUDGET
from solver_core.record.run import LONGEST_NAME, Run, checked_name
from solver_core.record.run_file import (
    RUN_SUFFIXES,
    SavedRun,
    is_saved_run,
    load_run,
    load_runs,
    save_run,
    save_runs,
)

__all__ = [
    "BAND_QUANTILES",
    "DEFAULT_BUDGET",
    "LONGEST_NAME",
    "RUN_SUFFIXES",
    "Deviation",
    "FailedStep",
    "Run",
    "SavedRun",
    "checked_name",
    "is_saved_run",
    "load_run",
    "load_runs",
    "save_run",
    "save_runs",
]
