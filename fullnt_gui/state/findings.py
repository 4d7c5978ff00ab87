"""The findings of a run in the window, sought in the background."""

from collections.abc import Hashable

from fullnt_gui.state.jobs import Job, Jobs
from solver_core.explain.findings import Finding, RunFacts, Severity, search_findings
from solver_core.record import Run


class RunFindings:
    """The cheap kinds are sought once the run has begun, and all again after each verdict."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.found: tuple[Finding, ...] = ()  # replaced whole, by the search's thread
        self._marked: Finding | None = None
        self.marks_the_first = False  # error or warning, until the user chooses
        self._job: Job | None = None
        self._sought_for: object = self  # the verdict that was last searched for, or None
        self.is_searching, self._announcement = False, ""

    @property
    def note(self) -> str:
        return f"{self._announcement}…" if self._announcement and self.is_searching else ""

    @property
    def has_more_than_notes(self) -> bool:
        return any(each.severity is not Severity.NOTE for each in self.found)

    @property
    def marked(self) -> Finding | None:
        if self.marks_the_first and self.has_more_than_notes:
            return self.found[0]
        return self._marked if self._marked in self.found else None

    def mark(self, finding: Finding | None) -> None:
        self._marked, self.marks_the_first = finding, False

    def stamp(self) -> Hashable:
        return id(self.found), self.is_searching

    def cancel(self) -> None:
        """End the search with the findings that it has so far."""
        if self._job is not None:
            self._job.cancel()

    def update(self, jobs: Jobs) -> None:
        run = self._run
        if run.last_k < 0 or self._sought_for is run.verdict:
            return
        if self.is_searching:
            self.cancel()  # the search begins again once it has ended
            return
        self._sought_for, facts = run.verdict, run.facts()
        self.is_searching, self._announcement = True, facts.announcement
        self._job = jobs.start(
            Job(lambda job: self._search(facts, job), lambda _: None, title=facts.announcement)
        )

    def _search(self, facts: RunFacts, job: Job) -> None:
        found = self.found
        try:
            for so_far in search_findings(facts, lambda: job.is_cancelled):
                found = tuple(so_far)
                if len(found) > len(self.found):  # what was shown before does not flicker
                    self.found = found
            self.found = found
        finally:
            self.is_searching = False
