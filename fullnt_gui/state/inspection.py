"""Look at the iterate under the cursor, which may have to be replayed first."""

from collections.abc import Callable
from typing import TypeVar

from fullnt_gui.state.jobs import Job
from fullnt_gui.state.workbench import Workbench
from solver_core.errors import InputError
from solver_core.newton import numerics
from solver_core.progress import Check

Seen = TypeVar("Seen")


class Inspection:
    """One view's requests. They run one at a time, and only the latest one waits."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def ask(
        self,
        look: Callable[[Check], Seen],
        show: Callable[[Seen], object],
        refuse: Callable[[InputError], object],
    ) -> None:
        """`look` runs in the background, and gets a check that raises to cancel."""
        workbench, run = self._workbench, self._workbench.run

        def work(job: Job) -> Seen:
            with numerics(run.problem):
                return look(job.check)

        def done(seen: Seen) -> None:
            if workbench.run is run:
                show(seen)

        # While the cursor moves by itself, interrupting would mean never showing anything.
        interrupts = not workbench.player.is_playing
        workbench.jobs.start(Job(work, done, refuse, lane=self, interrupts=interrupts))
