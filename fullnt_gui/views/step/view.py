"""One step: its lines of pseudocode, its pictures, and what another θ would have done."""

from collections.abc import Hashable

from PySide6.QtCore import Qt, QVariantAnimation
from PySide6.QtGui import QHideEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.sequence import SequenceMaker
from fullnt_gui.plots.step.sequence import step_plots, step_sequence
from fullnt_gui.plots.step.spectrum import spectrum_plot
from fullnt_gui.state.phases import can_look_ahead
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.step.analysis import Phase, StepAnalyser, StepAnalysis, StepChoice
from fullnt_gui.step.wording import next_failure
from fullnt_gui.text.notation import as_html, unbroken
from fullnt_gui.views.step.preview import PreviewControls
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import (
    Actions,
    Link,
    LiveLabel,
    bold,
    rich_label,
    row,
    show_text,
    text_label,
    tooltip,
)
from fullnt_gui.widgets.pseudocode import PseudocodeTable
from solver_core.explain.step_analysis import StepOptions, step_phases
from solver_core.progress import Check

_SECONDS_PER_UPDATE = 0.05  # after which the curves so far are shown
_MOTION_MILLISECONDS = 450
_WIDE_CHARACTERS = 104
_HINT = "Shift+Right goes through the phases."


class StepView(View):
    shows_steps = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._analyser: tuple[Hashable, StepAnalyser] | None = None  # used by the job's thread
        self._wanted: Hashable = None
        self._pseudocode: Plot | None = None
        self.analysis: StepAnalysis | None = None

        self.title, self._source = bold(LiveLabel()), QLabel()
        self.table = PseudocodeTable("The algorithm", len(Phase))
        self.table.clicked.connect(self._choose_phase)
        self.sentence, self.limits = self._remark(3), self._remark(2)
        self.warning, self._hint = Link(self._look_ahead), self._remark(1)
        self.warning.setWordWrap(False)
        self.formulas = rich_label()
        self.formulas.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.formulas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.formulas.hide()
        *_, what_if = (self.add_plot() for _ in range(3))
        self.preview = PreviewControls(workbench, actions, what_if)
        self.motion = QVariantAnimation(
            self, startValue=0.0, endValue=1.0, duration=_MOTION_MILLISECONDS
        )
        self.motion.valueChanged.connect(self._move_eigenvalues)

        for label in (self.title, self._source, self.warning, self._hint):
            label.setForegroundRole(QPalette.ColorRole.WindowText)  # `show_text` colours this role
        self._arrange()
        self._say("Working…")

    def _arrange(self) -> None:
        directions, spectrum, what_if = self.plots
        words = QVBoxLayout()
        words.addLayout(top := row(self.title, self._source, self.warning))
        top.setStretchFactor(self.title, 1)
        words.setSpacing(4)
        words.addWidget(self.table)
        words.addWidget(self.sentence, 1)
        self._corner = QWidget()
        corner = QVBoxLayout(self._corner)
        corner.setContentsMargins(0, 0, 0, 0)
        corner.setSpacing(0)
        corner.addWidget(directions, 1)
        corner.addWidget(self.formulas, 1)
        corner.addWidget(self._hint)
        for part in (self.formulas, self._hint, self.limits):
            part.setContentsMargins(8, 0, 0, 0)
        self._top, bottom, right = QHBoxLayout(), QHBoxLayout(), QVBoxLayout()
        self._top.addLayout(words, 13)
        right.addWidget(what_if, 1)
        right.addWidget(self.limits)
        right.setSpacing(1)
        bottom.addWidget(spectrum, 3)
        bottom.addLayout(right, 4)
        self._column = QVBoxLayout(self)
        self._column.addLayout(self._top, 2)
        self._column.addLayout(bottom, 5)
        self._column.addWidget(self.preview)
        self._column.setSpacing(2)
        self._top.addWidget(self._corner, 7)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Move the heat maps to the bottom if the pseudocode needs the whole width."""
        is_wide = self.width() >= _WIDE_CHARACTERS * self.fontMetrics().horizontalAdvance("8")
        if is_wide != (self._top.indexOf(self._corner) >= 0):
            (self._column if is_wide else self._top).removeWidget(self._corner)
            (self._top if is_wide else self._column).addWidget(self._corner, 7 if is_wide else 2)

    def _remark(self, lines: int) -> QLabel:
        """Make a label with room for its usual lines, so that the pictures stay where they are."""
        label = text_label()
        label.setAlignment(Qt.AlignmentFlag.AlignTop)
        label.setMinimumHeight(lines * (self.fontMetrics().lineSpacing() + 2))
        return label

    def figure_plots(self) -> list[Plot]:
        self.motion.setCurrentTime(_MOTION_MILLISECONDS)
        return [*super().figure_plots(), *([self._pseudocode] if self._pseudocode else [])]

    def animation(self) -> SequenceMaker:
        return step_sequence

    def zoom_by(self, factor: float) -> None:
        self.plots[-1].zoom_by(factor)

    def _choose_phase(self, line: int) -> None:
        choice = self.workbench.step_choice
        self.workbench.player.pause()
        self.workbench.choose_step(
            choice._replace(phase=None if choice.phase == line else Phase(line))
        )

    def _look_ahead(self) -> None:
        self.workbench.choose_step(StepChoice(is_ahead=True))

    def refresh(self) -> None:
        workbench = self.workbench
        run, choice = workbench.run, workbench.step_choice
        wanted = run.token, workbench.cursor, run.last_k < 0, choice._replace(phase=None)
        if self.is_new("run", run.token):
            self.analysis = None
        if wanted != self._wanted:
            self._wanted = wanted
            self._say("Starting…") if run.last_k < 0 else self._ask(0.0)
        if self.is_new("phase", choice.phase) and self.analysis is not None:
            self._draw()
        self.preview.show_analysis(self.analysis)
        self._watch_ahead()

    def prepare(self) -> None:
        self.refresh()

    def _ask(self, seconds: float) -> None:
        workbench, wanted = self.workbench, self._wanted
        run, cursor, choice = workbench.run, workbench.cursor, workbench.step_choice
        origin = choice.origin(run, cursor)

        def work(check: Check) -> StepAnalysis:
            kept = self._analyser
            if kept is None or kept[0] != (run.token, origin):
                kept = self._analyser = None  # before the next one needs the memory
                iterate = run.iterate_at(origin, check)
                check()
                kept = self._analyser = (run.token, origin), StepAnalyser(run, iterate)
            return kept[1].analyse(choice, cursor, check, seconds)

        def show(analysis: StepAnalysis) -> None:
            before, self.analysis = self.analysis, analysis
            self._draw()
            if before is not None and analysis.follows(before) and not workbench.is_running:
                self.motion.stop()
                self.motion.start()
            if not analysis.is_complete and wanted == self._wanted:
                self._ask(_SECONDS_PER_UPDATE)

        self.workbench.compute(self, work, show, lambda error: self._say(str(error)))

    def _draw(self) -> None:
        assert self.analysis is not None
        *pictures, self._pseudocode = step_plots(self.analysis, self.workbench.step_choice)
        for live, plot in zip(self.plots, pictures, strict=True):
            live.zoom = live.zoom if plot.has_axes == live.plot.has_axes else None
            live.show_plot(plot)
        self._show_formulas(pictures[0])
        self._write()

    def _show_formulas(self, plot: Plot) -> None:
        """Show the corner's plot as text if it has formulas, and as a picture otherwise."""
        self.plots[0].setVisible(not plot.formulas)
        self.formulas.setVisible(bool(plot.formulas))
        lines = "<br>".join([f"<b>{plot.title}</b>", *map(as_html, plot.formulas)])
        self.formulas.setText(f'<p style="white-space:pre; line-height:135%">{lines}</p>')
        self.formulas.setToolTip(tooltip(plot.explanation))

    def _write(self) -> None:
        if self._pseudocode is None or (pseudocode := self._pseudocode.pseudocode) is None:
            return
        show_text(self.title, self._pseudocode.title, pseudocode.ink)
        show_text(self._source, "" if self.warning.text() else pseudocode.source, Ink.FAINT)
        show_text(self._hint, _HINT, Ink.FAINT)
        self.table.show()
        self.table.show_pseudocode(pseudocode)
        for label, remark in zip((self.sentence, self.limits), pseudocode.remarks, strict=True):
            label.setText(unbroken(remark))
        self.preview.show_analysis(self.analysis)

    def _move_eigenvalues(self, share_done: float) -> None:
        """Animate the eigenvalues, since one of the paper's steps looks much like the next."""
        if self.analysis is not None:
            self.plots[1].show_plot(
                spectrum_plot(self.analysis, self.workbench.step_choice, share_done)
            )

    def _say(self, notice: str) -> None:
        self.analysis = self._pseudocode = None
        show_text(self.title, "The step")
        self.table.hide()
        self.sentence.setText(notice)
        self.limits.clear()
        self._show_formulas(Plot())
        for live in self.plots:
            live.show_plot(Plot(notice=" "))
        self.preview.show_analysis(None)

    def _watch_ahead(self) -> None:
        """Where the run ends in failure, try the next step, and warn if it fails."""
        workbench = self.workbench
        run, k = workbench.run, workbench.cursor
        if not self.is_new("ahead", run.token, can_look_ahead(workbench) and k):
            return
        self._warn("")

        def work(check: Check) -> str:
            step = step_phases(StepOptions(run.iterate_at(k, check), run.plan))
            return next_failure(step.exits) if step.trouble else ""

        def show(warning: str) -> None:
            if workbench.run is run and workbench.cursor == k and can_look_ahead(workbench):
                self._warn(warning)

        if can_look_ahead(workbench):
            self.workbench.compute(self.warning, work, show, lambda error: show(next_failure(())))

    def _warn(self, warning: str) -> None:
        show_text(self.warning, warning, Ink.BAD)
        self._write()

    def hideEvent(self, event: QHideEvent) -> None:
        """Free the Newton system, which is large, and stop computing curves that nobody sees."""
        if not event.spontaneous():
            self._analyser = self._wanted = None
