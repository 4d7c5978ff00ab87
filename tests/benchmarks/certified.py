"""Iterations a second on truss1: the paper's method with its record, and the transcription."""

import time
from itertools import islice

from solver_core import load
from solver_core.explain.theory import ProofCheck
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.benchmarks.table import print_header, print_row
from tests.data import sdplib_file
from tests.transcription import dense, paper_iterates


def timed(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def one_round(problem):
    run = Run(problem, Settings("certified", zeta=100))
    solving = timed(run.finish)
    with numerics(problem):
        literal = timed(lambda: list(islice(paper_iterates(*dense(problem), 100.0), run.last_k)))
    checking = timed(ProofCheck(run.trace, run.plan, problem.n).findings)
    return solving / run.last_k, literal / run.last_k, checking / run.last_k


def main():
    problem = load(sdplib_file("truss1"))
    ours, literal, checking = map(min, zip(*(one_round(problem) for _ in range(7)), strict=True))
    print_header(
        "certified, per second", "transcription, per second", "ratio", "checking the proof adds"
    )
    print_row(
        f"{1 / ours:,.0f}", f"{1 / literal:,.0f}", f"{literal / ours:.2f}", f"{checking / ours:.1%}"
    )
