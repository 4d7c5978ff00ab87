"""How the run ended, in plain words, and what can be done about it."""

from dataclasses import replace

from fullnt_gui.model.workbench import Workbench
from fullnt_gui.panels.panel import Panel
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.palette import Ink
from fullnt_gui.widgets.controls import Actions, button, heading, is_dark, show_text, text_label
from solver_core.record import Run
from solver_core.verdict import Status, Verdict

_MOST_DIGITS = 8


class ResultPanel(Panel):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, "Result")
        self.objective, self._convention = heading(""), text_label()
        self.message, self.warnings = text_label(), text_label()
        self.try_zeta = button("Try a larger ζ", self._try_zeta)
        self.go_to_best = button("Go to the best iterate", self._go_to_best)
        self.go_on = button("Continue past the limit", workbench.lift_limit)
        self.export = button("Export the result…", actions["result"].trigger)
        buttons = (self.try_zeta, self.go_to_best, self.go_on, self.export)
        for widget in (self.objective, self._convention, *buttons, self.message, self.warnings):
            self.column.addWidget(widget)
        self._shown: object = None

    def _try_zeta(self) -> None:
        run = self.workbench.run
        self.workbench.apply(replace(run.settings, zeta=run.suggested_zeta))

    def _go_to_best(self) -> None:
        if (verdict := self.workbench.run.verdict) is not None:
            self.workbench.seek(verdict.k)

    def refresh(self) -> None:
        run, verdict = self.workbench.run, self.workbench.run.verdict
        state = (
            run.token,
            verdict and verdict.message,
            run.warnings,
            run.suggested_zeta,
            is_dark(self),
            self.workbench.is_running,
        )
        if state == self._shown:
            return
        self._shown = state
        if verdict is None:
            show_text(self.heading, "Result")
            hint = "Space pauses" if self.workbench.is_running else "Space plays"
            show_text(self.message, f"None yet. {hint}, and End runs to the end.", Ink.FAINT)
        else:
            show_text(
                self.heading, f"Result: {verdict.status.replace('_', ' ')}", _ink(verdict.status)
            )
            show_text(self.message, verdict.message)
            self.export.setText(f"Export the {_what_is_returned(verdict, run)}…")
        objective = _objective(run, verdict)
        show_text(self.objective, objective)
        show_text(self._convention, objective and run.problem.origin.description, Ink.FAINT)
        show_text(self.warnings, "\n\n".join(run.warnings), Ink.BAD)
        self.try_zeta.setVisible(
            run.suggested_zeta is not None and (verdict is not None or not run.plan.may_restart)
        )
        self.try_zeta.setText(f"Try ζ = {number(run.suggested_zeta or 0)}")
        self.go_to_best.setVisible(verdict is not None and verdict.k != run.last_k)
        self.go_on.setVisible(verdict is not None and verdict.status is Status.ITERATION_LIMIT)
        self.export.setVisible(verdict is not None)


def _ink(status: Status) -> Ink:
    if status is Status.OPTIMAL:
        return Ink.GOOD
    return Ink.BAD if status in (Status.STALLED, Status.NEAR_OPTIMAL) else Ink.TEXT


def _what_is_returned(verdict: Verdict, run: Run) -> str:
    if verdict.status.is_conclusive:
        return "certificate" if verdict.solution.is_ray else "solution"
    return "last iterate" if run.can_continue else "best iterate"


def _objective(run: Run, verdict: Verdict | None) -> str:
    """Only near an optimum, and to about the digits on which the two objectives agree."""
    if verdict is None or verdict.status not in (Status.OPTIMAL, Status.NEAR_OPTIMAL):
        return ""
    primal, dual = verdict.solution.objectives()
    objective, doubt = verdict.solution.objective(), abs(primal - dual)
    digits = (d for d in range(1, _MOST_DIGITS) if abs(objective) <= doubt * 10 ** (d - 1))
    return f"Objective {number(objective, next(digits, _MOST_DIGITS))}"
