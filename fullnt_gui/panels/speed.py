"""The speed of playing."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from fullnt_gui.state.player import SPEEDS
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.widgets.controls import control, row


class SpeedControl(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.slider = control(QSlider(Qt.Orientation.Horizontal), "Speed", "Iterations a second.")
        self.slider.setRange(0, len(SPEEDS) - 1)
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(8 * self.fontMetrics().height())
        self.value = QLabel()
        self.value.setFixedWidth(self.fontMetrics().horizontalAdvance("unlimited "))
        layout = row("Speed", self.slider, self.value)
        layout.setContentsMargins(6, 0, 6, 0)
        self.setLayout(layout)
        self.setFixedWidth(self.sizeHint().width())
        self.slider.valueChanged.connect(lambda place: workbench.set_speed(SPEEDS[place]))

    def refresh(self) -> None:
        speed = self.workbench.player.speed
        self.slider.blockSignals(True)
        self.slider.setValue(SPEEDS.index(speed))
        self.slider.blockSignals(False)
        self.value.setText("unlimited" if speed == math.inf else f"{speed:,}/s")
