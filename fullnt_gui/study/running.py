"""Run every method of a study on every problem, one at a time so that their times compare."""

from collections import Counter
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

from fullnt_gui.plots.comparison.compared_run import Ending
from fullnt_gui.plots.comparison.iteration_bound import run_bound
from fullnt_gui.study.definition import Instance, Study
from fullnt_gui.text.notation import duration
from solver_core import InputError, Problem
from solver_core.explain.verdict import counted
from solver_core.ipm.planning import Plan
from solver_core.progress import Check, never_cancelled
from solver_core.record import LONGEST_NAME, Run
from solver_core.solving import Status, estimate_run, typical_steps

ERROR = "error"  # the status of a run that could not be made, or whose file could not be read


class Outcome(NamedTuple):
    """One method on one problem. The fields up to `message` are the columns of the CSV."""

    problem: str
    n: int | None
    m: int | None
    method: str
    status: str
    iterations: int | None = None
    bound: int | None = None
    largest_proximity: float | None = None
    objective: float | None = None
    seconds: float | None = None
    message: str = ""
    source: str = ""  # the name of the problem's file or family
    ending: Ending = Ending.FAILED
    run: Run | None = None

    @classmethod
    def of(cls, problem: str, method: str, run: Run) -> "Outcome":
        verdict, trace = run.verdict, run.trace
        assert verdict is not None
        return cls(
            problem,
            run.problem.n,
            run.problem.m,
            method,
            str(verdict.status),
            run.last_k,
            run_bound(run),
            float(trace.column("proximity").max()),
            verdict.solution.objective() if verdict.status.has_objective else None,
            trace.row(-1).seconds,
            verdict.message,
            ending=Ending.of(run),
        )

    @property
    def fault(self) -> str:
        """Say what went wrong, of an outcome with the status `error`."""
        return (
            self.message if self.n is None else f"{self.method} on {self.problem}: {self.message}"
        )


class Estimate(NamedTuple):
    seconds: dict[tuple[str, str], float]  # by problem and method; 0 for a run that is refused
    faults: list[str]

    def in_words(self) -> str:
        total = sum(self.seconds.values())
        time = "under a second" if total < 1 else f"about {duration(total)}"
        return f"{counted(len(self.seconds), 'run')}, estimated to take {time}."


def estimate(study: Study, check: Check = never_cancelled) -> Estimate:
    """Guess the time from the problems' sizes, without solving any."""
    seconds, faults = {}, []
    for instance in study.instances():
        check()
        problem = _made(instance)
        for name, settings in study.methods.items():
            seconds[instance.name, name] = 0.0
            try:
                if isinstance(problem, Problem):
                    plan = Plan.of(problem, settings)
                    seconds[instance.name, name] = estimate_run(problem, plan)[1]
            except InputError as error:
                faults.append(f"{name} on {instance.name}: {error}")
        if isinstance(problem, str):
            faults.append(problem)
    return Estimate(seconds, faults)


def _made(instance: Instance) -> Problem | str:
    """Return the problem, or else the reason why there is none."""
    try:
        return instance.make()
    except Exception as error:
        return _reason(error)


def _reason(error: Exception) -> str:
    """Even a fault of FullNT's own must not cost a long study the rest of its runs."""
    if isinstance(error, MemoryError):
        return "there is not enough free memory"
    return str(error) if isinstance(error, InputError) else f"FullNT failed with {error!r}"


class StudyRunner:
    """One thread calls `finish`. Any thread may read the rest meanwhile."""

    def __init__(self, study: Study, expected: Estimate, budget: int = 0) -> None:
        """With a budget of memory, the outcomes keep their runs, which share it."""
        self.study, self._expected = study, expected.seconds
        self._budget = budget // len(self._expected)
        self._total = sum(self._expected.values()) or 1.0
        self.outcomes: list[Outcome] = []
        self.share_done, self.has_ended, self._current = 0.0, False, ""

    def finish(self, keep_going: Callable[[], bool]) -> None:
        """If `keep_going` says no, the run in hand ends as `stopped` and no other begins."""
        try:
            for instance in takewhile(lambda _: keep_going(), self.study.instances()):
                problem = _made(instance)
                for name in takewhile(lambda _: keep_going(), self.study.methods):
                    self._current = f"{name} on {instance.name}"
                    outcome = self._outcome(instance.name, problem, name, keep_going)
                    self.outcomes.append(outcome._replace(source=instance.source))
        finally:
            self.has_ended = True

    @property
    def is_complete(self) -> bool:
        is_cut_short = any(each.status == Status.STOPPED for each in self.outcomes[-1:])
        return len(self.outcomes) == len(self._expected) and not is_cut_short

    def in_words(self) -> str:
        count, total = len(self.outcomes), len(self._expected)
        if not self.has_ended:
            return f"Run {min(count + 1, total):,} of {total:,}: {self._current}"
        statuses = Counter(each.status.replace("_", " ") for each in self.outcomes)
        tally = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
        start = (
            counted(total, "run")
            if self.is_complete
            else f"Cancelled at run {count:,} of {total:,}"
        )
        return f"{start}: {tally}." if tally else f"{start}."

    def _outcome(
        self, title: str, problem: Problem | str, name: str, keep_going: Callable[[], bool]
    ) -> Outcome:
        if isinstance(problem, str):
            return Outcome(title, None, None, name, ERROR, message=problem)
        before, share = self.share_done, self._expected[title, name] / self._total

        def report() -> bool:
            self.share_done = before + share * min(1.0, run.last_k / steps)
            return keep_going()

        try:
            run = Run(problem, self.study.methods[name], self._budget)
            run.rename(name[:LONGEST_NAME])
            steps = max(1, typical_steps(problem, run.plan))
            run.finish(report)
        except Exception as error:
            return Outcome(title, problem.n, problem.m, name, ERROR, message=_reason(error))
        finally:
            self.share_done = before + share
        run.release_workspace()
        return Outcome.of(title, name, run)._replace(run=run if self._budget else None)
