"""How far the run has got, and how far loading or writing has."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractSpinBox, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from fullnt_gui.state.jobs import Jobs
from fullnt_gui.state.player import CONDITIONS, Until
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import duration
from fullnt_gui.widgets.controls import (
    Actions,
    CountBox,
    ElidedLabel,
    action_button,
    button,
    control,
    named,
    row,
    text_label,
)
from fullnt_gui.widgets.scrubber import LARGEST_VALUE, Scrubber


class Timeline(QWidget):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__()
        self.workbench = workbench
        self.scrubber = control(
            Scrubber(), "Timeline", "Drag to move through the recorded iterations."
        )
        self.iteration = CountBox("Iteration", "Type an iteration to go there.")
        self.iteration.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.iteration.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.iteration.setFixedWidth(self.fontMetrics().horizontalAdvance("8" * 9))
        self.extent, self.state = ElidedLabel(), ElidedLabel()
        self.extent.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 2)
        layout.setSpacing(0)
        layout.addWidget(self.scrubber)
        follow = action_button(actions["follow"])
        layout.addLayout(line := row("Iteration", self.iteration, self.extent, self.state, follow))
        line.setSpacing(6)
        self.scrubber.valueChanged.connect(workbench.seek)
        self.iteration.valueChanged.connect(self._go_to)

    def _go_to(self, k: int) -> None:
        self.workbench.run_until(Until(CONDITIONS["iteration"], k))

    def refresh(self) -> None:
        run, player = self.workbench.run, self.workbench.player
        forecast, state = None if run.verdict else run.forecast(), str(player.state)
        end = max(0, run.last_k) if forecast is None else forecast.last_k
        if forecast is None:
            self.extent.setText(f"of {end:,}" if run.verdict else f"of {end:,} so far")
        else:
            self.extent.setText(
                f"of at most {end:,}, if ζ is large enough"
                if forecast.is_bound
                else f"of about {end:,}"
            )
        if progress := self.workbench.queue_progress():
            state = progress
        elif run.is_looking_further and self.workbench.selected.driver.is_busy:
            state = "Looking for the cause"
        elif player.is_playing and (forecast or run.verdict) and (left := player.seconds_left(end)):
            state += f", {duration(max(1, round(left)))} left"
        elif player.is_at_result and not player.can_advance:
            state = "At the result"
        self.state.setText(state)
        self.scrubber.show_position(player.cursor, run.last_k, end)
        if not (self.iteration.hasFocus() and self.iteration.lineEdit().isModified()):
            self.iteration.set_quietly(player.cursor, 0, LARGEST_VALUE)


class JobProgress(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.title, self.cancel = text_label(), button("Cancel", self.cancel_job)
        self.title.setWordWrap(False)
        self._bar = named(QProgressBar(textVisible=False), "Progress")
        self._bar.setMaximumWidth(160)
        self.cancel.setMaximumHeight(self.fontMetrics().height() + 4)
        self._bar.setMaximumHeight(self.fontMetrics().height())
        layout = row(None, self.title, self._bar, self.cancel)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def cancel_job(self) -> None:
        if (job := self._jobs.visible()) is not None and not job.must_finish:
            job.cancel()

    def refresh(self) -> None:
        job = self._jobs.visible()
        self.setVisible(job is not None)
        if job is not None:
            self.title.setText(job.title)
            self.cancel.setVisible(not job.must_finish)
            self._bar.setMaximum(
                100 if 0 < job.share_done < 1 else 0
            )  # 0 shows activity without a share
            self._bar.setValue(int(100 * job.share_done))
