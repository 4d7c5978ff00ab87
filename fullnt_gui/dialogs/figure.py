"""What goes into an exported figure, with a preview of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QSizePolicy, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.description import COLUMN_WIDTH, PAGE_WIDTH, Plot
from fullnt_gui.state.jobs import Job, Jobs
from fullnt_gui.widgets.controls import named

_WIDTHS = {"Page": PAGE_WIDTH, "Column": COLUMN_WIDTH}


class FigureChoices(NamedTuple):
    """These are remembered from one export to the next."""

    is_narrow: bool = False
    has_caption: bool = True
    has_cursor: bool = False


class FigureRequest(NamedTuple):
    plots: list[Plot]
    caption: str
    width: float


class FigureDialog(FormDialog):
    """`chosen` is the number of the plot to offer first. The preview is drawn in a job."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        whole: tuple[Sequence[Plot], str],
        chosen: int | None,
        earlier: FigureChoices,
        export: Callable[[FigureRequest, FigureChoices], object],
    ) -> None:
        super().__init__(parent, "Export a figure", "Choose a file…")
        (self._plots, self._caption), self._jobs, self._export = whole, jobs, export
        plots = self._plots
        self.which = self.add_choice("Plots", {"All in this tab": None} if len(plots) > 1 else {})
        for number, plot in enumerate(plots):
            self.which.addItem(plot.title.replace("_", ""), number)
        self.which.setCurrentIndex(max(0, self.which.findData(chosen)))
        self.inches = self.add_choice(
            "Width", {f"{name} ({width:g} in)": width for name, width in _WIDTHS.items()}
        )
        self.inches.setCurrentIndex(earlier.is_narrow)
        self.has_caption = QCheckBox("Name the problem and the settings")
        self.has_cursor = QCheckBox("Mark the current iteration")
        self.has_cursor.setEnabled(any(plot.cursor is not None for plot in plots))
        for box, is_checked in (
            (self.has_caption, earlier.has_caption),
            (self.has_cursor, earlier.has_cursor),
        ):
            box.setChecked(is_checked)
            box.toggled.connect(self._draw_preview)
            self.form.addRow(box)
        for choice in (self.which, self.inches):
            choice.currentIndexChanged.connect(self._draw_preview)
        self.preview = named(QLabel("Drawing the preview…"), "Preview")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.column.setStretch(0, 0)
        self.column.insertWidget(1, self.preview, 1)
        self._picture = QPixmap()
        self._drawing: Job | None = None
        self.finished.connect(self._cancel_preview)
        self.resize_in_lines(40, 42)
        self._draw_preview()

    def _request(self) -> FigureRequest:
        number = self.which.currentData()
        plots = list(self._plots) if number is None else [self._plots[number]]
        if not self.has_cursor.isChecked():
            plots = [replace(plot, cursor=None) for plot in plots]
        caption = self._caption if self.has_caption.isChecked() else ""
        return FigureRequest(plots, caption, self.inches.currentData())

    def _draw_preview(self) -> None:
        request = self._request()

        def draw(job: Job) -> bytes:
            from fullnt_gui.plots.figure.page import preview_png  # matplotlib is slow to import

            return preview_png(*request)

        self._cancel_preview()
        self._drawing = self._jobs.start(Job(draw, self._show_preview, lane="figure preview"))

    def _cancel_preview(self) -> None:
        if self._drawing is not None:
            self._drawing.cancel()

    def _show_preview(self, png: bytes) -> None:
        self._picture.loadFromData(png)
        self._fit_preview()

    def _fit_preview(self) -> None:
        if not self._picture.isNull():
            ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
            room = (self.preview.size() * ratio).boundedTo(self._picture.size())
            fitted = self._picture.scaled(room, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            fitted.setDevicePixelRatio(ratio)
            self.preview.setPixmap(fitted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_preview()

    def submit(self) -> None:
        self.hide()  # so that the file dialog that comes next gets the keyboard
        is_narrow = self.inches.currentData() == COLUMN_WIDTH
        ticks = self.has_caption.isChecked(), self.has_cursor.isChecked()
        self._export(self._request(), FigureChoices(is_narrow, *ticks))
