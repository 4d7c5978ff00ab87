"""Sliders for θ and ζ, which redraw the whole run while they move."""

import math
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from fullnt_gui.state.changes import is_small, let_go, try_out
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.widgets.controls import control
from solver_core.record import Run

RANGES = {"theta": (0.01, 0.95), "zeta": (0.01, 1e4)}  # each is covered logarithmically
_STOPS = 120
_PAUSE_AFTER_KEYS = 700  # milliseconds, after which a slider that keys moved counts as let go


class SettingSlider(QSlider):
    def __init__(self, workbench: Workbench, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(_STOPS)
        self._workbench, self._name, self._range = workbench, name, RANGES[name]
        tip = "The whole run is redrawn as this moves. Letting go keeps it, and Ctrl+Z goes back."
        control(self, f"Slider for {TERMS[name].symbol}", tip)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_AFTER_KEYS)
        self._pause.timeout.connect(lambda: let_go(workbench))
        self.sliderPressed.connect(self._pause.stop)
        self.sliderReleased.connect(lambda: let_go(workbench))
        self.valueChanged.connect(self._move)

    @property
    def is_of_use(self) -> bool:
        run = self._workbench.run
        return run.plan.method.accepts(self._name) and is_small(run.problem)

    def refresh(self) -> None:
        """Show the selected run's value. The range widens for one that was typed beyond it."""
        if not self.is_of_use or self.isSliderDown() or self._pause.isActive():
            return
        plan, (low, high) = self._workbench.run.plan, RANGES[self._name]
        value = plan.zeta if self._name == "zeta" else plan.parameters.theta
        self._range = low, high = min(low, value), max(high, value)
        with QSignalBlocker(self):
            self.setValue(round(_STOPS * math.log(value / low) / math.log(high / low)))

    def _move(self, stop: int) -> None:
        (low, high), run = self._range, self._workbench.run
        value = min(high, max(low, float(f"{low * (high / low) ** (stop / _STOPS):.2g}")))
        settings = replace(run.settings, **{self._name: value})  # type: ignore[arg-type]
        if not self.isSliderDown():
            self._pause.start()
        try_out(self._workbench, lambda: Run(run.problem, settings))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Leave the wheel to the sidebar, so that scrolling past starts no run."""
        event.ignore()
