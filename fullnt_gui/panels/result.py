"""How the run ended: a headline, what is to blame, and what can be done about it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fullnt_gui.panels.panel import Panel
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.player import Player
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text import outcome
from fullnt_gui.text.notation import breakable, number
from fullnt_gui.widgets.controls import (
    Actions,
    Link,
    button,
    heading,
    is_dark,
    show_text,
    text_label,
    tooltip,
)
from solver_core.explain.findings import Severity
from solver_core.explain.verdict import Verdict, passed_tau
from solver_core.ipm.methods import VARIABLES
from solver_core.ipm.planning import Settings
from solver_core.solving import Status

_MOST_FINDINGS = 3  # the Model tab has them all
_WHY_DIGITS = "Double precision left the value unproved. This runs adaptive in extended precision."


class ResultPanel(Panel):
    def __init__(
        self, workbench: Workbench, actions: Actions, open_reduced: Callable[[], object]
    ) -> None:
        super().__init__(workbench, "Result")
        self._actions = actions
        self.objective, self.convention, self.headline = heading(""), text_label(), text_label()
        self.findings = [
            Link(partial(self._point_at, place)) for place in range(_MOST_FINDINGS + 1)
        ]
        self.searching, self.message, self.warnings = text_label(), text_label(), text_label()
        self.details = Link(self._toggle_details)
        self.try_zeta = button("Try a larger ζ", self._try_zeta)
        self.more_digits = button("Solve with more digits", self._try_digits)
        self.more_digits.setToolTip(tooltip(_WHY_DIGITS))
        self.go_to_best = button("Go to the result", partial(workbench.steer, Player.show_result))
        self.go_on = button("Continue past the limit", lambda: workbench.steer(Player.lift_limit))
        self.watch_reduced = button("Open the reduced problem", open_reduced)
        self.export = button("Export the result…", actions["result"].trigger)
        for widget in (
            *(self.objective, self.convention, self.headline, *self.findings, self.searching),
            *(self.try_zeta, self.more_digits, self.go_on, self.go_to_best),
            *(self.watch_reduced, self.export),
            *(self.details, self.message, self.warnings),
        ):
            self.column.addWidget(widget)
        self._wants_details: bool | None = None
        self._drawn_state: object = None

    def _try_zeta(self) -> None:
        run = self.workbench.run
        self.workbench.apply(replace(run.settings, zeta=run.suggested_zeta))

    def _try_digits(self) -> None:
        self.workbench.apply(Settings(digits=self.workbench.run.suggested_digits))
        self.workbench.steer(Player.to_end)

    def _point_at(self, place: int) -> None:
        found = self.workbench.selected.findings.found
        place = min(place, sum(each.severity is not Severity.NOTE for each in found))
        self.workbench.mark(found[place] if place < len(found) else None)
        self._actions["Model"].trigger()

    def _toggle_details(self) -> None:
        self._wants_details = self.message.isHidden()
        self.refresh()

    def refresh(self) -> None:
        workbench, run = self.workbench, self.workbench.run
        verdict, findings = run.verdict, workbench.selected.findings
        state = (
            *(run.token, verdict and verdict.message, run.warnings, run.suggested_zeta),
            *(
                findings.stamp(),
                run.first_beyond_tau,
                workbench.is_running,
                workbench.player.is_at_result,
                workbench.cursor == (verdict and verdict.k),
            ),
            *(is_dark(self), self._wants_details),
        )
        if state == self._drawn_state:
            return
        self._drawn_state = state
        self._show_words(verdict)
        self._show_findings()
        self._show_buttons(verdict)

    def _show_words(self, verdict: Verdict | None) -> None:
        workbench, run = self.workbench, self.workbench.run
        objective = outcome.objective_words(verdict) if verdict else ""
        show_text(self.objective, breakable(objective))
        show_text(self.convention, objective and outcome.convention(run.problem.origin), Ink.FAINT)
        is_open = verdict is not None and self._shows_details(verdict)
        sentences = [outcome.headline(verdict)] if verdict else []
        if (beyond := run.first_beyond_tau) is not None:
            sentences.append(passed_tau(run.plan, beyond))
        show_text(self.headline, "" if is_open else breakable(" ".join(sentences).strip()))
        show_text(self.warnings, "\n\n".join(run.warnings), Ink.BAD)
        if verdict is None:
            show_text(self.heading, "Result")
            hint = "Space pauses" if workbench.is_running else "Space plays"
            show_text(
                self.message, f"There is no result yet. {hint}, and End runs to the end.", Ink.FAINT
            )
            self.details.hide()
            return
        show_text(self.heading, f"Result: {outcome.status_words(verdict)}", _ink(verdict.status))
        show_text(self.details, "Hide the details" if is_open else "Details", Ink.FAINT)
        show_text(self.message, breakable(verdict.message))
        self.message.setVisible(is_open)

    def _shows_details(self, verdict: Verdict) -> bool:
        """By default, details are shown for a failure that findings alone do not explain."""
        if self._wants_details is not None:
            return self._wants_details
        settings, findings = self.workbench.run.settings, self.workbench.selected.findings
        has_own_settings = settings.zeta or any(getattr(settings, name) for name in VARIABLES)
        is_explained = (findings.has_more_than_notes or findings.is_searching) and not (
            verdict.status.is_by_the_user or has_own_settings
        )
        return not (verdict.status.is_conclusive or is_explained)

    def _show_findings(self) -> None:
        findings = self.workbench.selected.findings
        *links, more = self.findings
        found = [each for each in findings.found if each.severity is not Severity.NOTE]
        for place, link in enumerate(links):
            if place < len(found):
                ink = Ink.BAD if found[place].severity is Severity.ERROR else Ink.TEXT
                show_text(link, outcome.finding_line(found[place]), ink)
                link.setToolTip(tooltip(found[place].advice))
            else:
                link.hide()
        rest = findings.found[min(len(found), len(links)) :]
        line = f"and {len(rest)} more" if len(found) > len(links) else outcome.notes_line(rest)
        show_text(more, line if rest else "", Ink.FAINT)
        show_text(self.searching, findings.note, Ink.FAINT)

    def _show_buttons(self, verdict: Verdict | None) -> None:
        workbench, run = self.workbench, self.workbench.run
        self.try_zeta.setVisible(
            run.suggested_zeta is not None and (verdict is not None or not run.plan.may_restart)
        )
        self.try_zeta.setText(f"Try ζ = {number(run.suggested_zeta or 0)}")
        self.more_digits.setVisible(run.suggested_digits is not None)
        self.more_digits.setText(f"Solve with {run.suggested_digits or 'more'} digits")
        self.go_on.setVisible(verdict is not None and verdict.status is Status.ITERATION_LIMIT)
        self.watch_reduced.setVisible(run.has_reduced_problem)
        self.export.setVisible(verdict is not None)
        is_away = False
        if verdict is not None:
            returned = outcome.answer_name(verdict)
            self.export.setText(f"Export the {returned}…")
            self.go_to_best.setText(f"{'Go to' if verdict.is_iterate else 'Show'} the {returned}")
            is_away = not workbench.player.is_at_result
            if verdict.is_iterate:  # the End key already leads to the last iterate
                is_away = verdict.k not in (workbench.cursor, run.last_k)
        self.go_to_best.setVisible(is_away)


def _ink(status: Status) -> Ink:
    if status is Status.OPTIMAL:
        return Ink.GOOD
    return Ink.BAD if status in (Status.STALLED, Status.NEAR_OPTIMAL) else Ink.TEXT
