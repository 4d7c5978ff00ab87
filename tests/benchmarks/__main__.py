"""python -m tests.benchmarks NAME [PROBLEM ...] prints a Markdown table."""

import argparse
import importlib

BENCHMARKS = (
    "accuracy",
    "speed",
    "busy_cores",
    "chains",
    "digits",
    "certified",
    "cvxpy_models",
    "sparse_models",
    "growth",
    "reading",
    "window",
    "playback",
    "painting",
    "geometry",
    "model_tab",
    "endurance",
    "bounds",
    "pepit",
    "verdicts",
    "verdict_changes",
)

parser = argparse.ArgumentParser("python -m tests.benchmarks")
parser.add_argument("name", choices=BENCHMARKS)
parser.add_argument(
    "problems", nargs="*", help="SDPLIB names, for accuracy and speed; lengths of runs, for window"
)
arguments = parser.parse_args()
importlib.import_module(f"tests.benchmarks.{arguments.name}").main(*arguments.problems)
