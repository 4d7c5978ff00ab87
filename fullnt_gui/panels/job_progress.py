"""The progress of loading or writing, in the status bar."""

from PySide6.QtWidgets import QProgressBar, QWidget

from fullnt_gui.state.jobs import Jobs
from fullnt_gui.widgets.controls import button, named, row, text_label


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
            self._bar.setMaximum(100 if 0 < job.share_done < 1 else 0)  # 0 shows mere activity
            self._bar.setValue(int(100 * job.share_done))
