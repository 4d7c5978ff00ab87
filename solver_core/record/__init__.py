"""The record of a run: every scalar, some matrices, and replay for the rest."""

from solver_core.record.archive import BAND_QUANTILES, DEFAULT_BUDGET
from solver_core.record.run import Run
from solver_core.record.run_file import RUN_SUFFIXES, is_saved_run, load_run, save_run

__all__ = [
    "BAND_QUANTILES",
    "DEFAULT_BUDGET",
    "RUN_SUFFIXES",
    "Run",
    "is_saved_run",
    "load_run",
    "save_run",
]
