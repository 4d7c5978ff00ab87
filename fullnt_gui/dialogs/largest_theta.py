"""The search for the largest θ, which shows its trial runs as they end."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from fullnt_gui.dialogs.form import Dialog
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.variant import theta_trials_plot
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.captions import phrase, used_settings
from fullnt_gui.text.notation import number, unbroken
from fullnt_gui.text.variant_wording import search_result
from fullnt_gui.widgets.controls import show_text, text_label
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.errors import InputError
from solver_core.ipm.newton import numerics
from solver_core.solving import ThetaTrial, largest_within_tau, theta_trials

_MILLISECONDS_PER_LOOK = 100


class LargestThetaDialog(Dialog):
    """It searches with the selected run's other settings. Closing it ends the search."""

    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent, "How large can θ be?")
        self._workbench, self._run = workbench, (run := workbench.run)
        self._plan = run.plan._replace(zeta=run.trace.row(-1).zeta) if run.last_k > 0 else run.plan
        self._trials: list[ThetaTrial] = []  # the job's thread appends to it
        self._drawn_count = -1
        kept = used_settings(run) | {"zeta": self._plan.zeta}
        phrases = (phrase(*item) for item in kept.items() if item[0] not in ("theta", "max_iter"))
        question = (
            "The largest fixed θ with which a whole run stays within τ, without centering steps, "
            f"for {', '.join(phrases)}."
        )
        self.plot, self.answer = LivePlot(), text_label()
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.use = self.buttons.addButton("Use this θ", QDialogButtonBox.ButtonRole.AcceptRole)
        self.use.setEnabled(False)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Close)
        for widget in (text_label(unbroken(question)), self.plot, self.answer, self.buttons):
            self.column.addWidget(widget, int(widget is self.plot))
        self.resize_in_lines(46, 34)

        self._timer = QTimer(self, interval=_MILLISECONDS_PER_LOOK)
        self._timer.timeout.connect(self._show_trials)
        self._timer.start()
        self._show_trials()
        job = workbench.jobs.start(Job(self._search, self._show_answer, self._refuse))
        self.finished.connect(lambda _: job.cancel())

    def _search(self, job: Job) -> None:
        with numerics(problem := self._run.problem):
            for trial in theta_trials(problem, self._plan, job.check):
                self._trials.append(trial)

    def _show_trials(self) -> None:
        trials = list(self._trials)
        if len(trials) != self._drawn_count:
            self._drawn_count, best = len(trials), largest_within_tau(trials)
            self.plot.show_plot(theta_trials_plot(trials, self._run.problem.n))
            so_far = f" The largest θ so far is {number(best.theta)}." if best else ""
            show_text(self.answer, f"Trial {len(trials) + 1} is running…{so_far}", Ink.FAINT)
            self.use.setEnabled(best is not None)

    def _show_answer(self, _: None) -> None:
        self._timer.stop()
        self._show_trials()
        result = search_result(self._trials, self._plan, self._run.problem.n)
        show_text(self.answer, unbroken(result))
        self.use.setFocus()

    def _refuse(self, error: InputError) -> None:
        self._timer.stop()
        show_text(self.answer, str(error), Ink.BAD)

    def accept(self) -> None:
        if (best := largest_within_tau(list(self._trials))) is not None:
            settings = replace(self._run.settings, theta=best.theta)
            if self._plan.zeta != self._run.plan.zeta:  # the run had restarted
                settings = replace(settings, zeta=self._plan.zeta)
            self._workbench.apply(settings)
            super().accept()
