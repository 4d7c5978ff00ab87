"""The controls of a preview: a θ that is dragged or typed, its order, and a run with it."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QLineEdit, QToolTip, QWidget

from fullnt_gui.state.player import Player
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.step.analysis import StepAnalysis
from fullnt_gui.step.wording import share
from fullnt_gui.text.typed_numbers import parse_number
from fullnt_gui.widgets.controls import Actions, CountBox, button, named, row, tooltip
from fullnt_gui.widgets.dragging import Dragging
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.errors import InputError
from solver_core.ipm.planning import Settings


class PreviewControls(QWidget):
    def __init__(self, workbench: Workbench, actions: Actions, plot: LivePlot) -> None:
        """Dragging across `plot`, whose x is θ, sets the preview."""
        super().__init__()
        self._workbench, self._plot = workbench, plot
        self._analysis: StepAnalysis | None = None
        self.theta = named(QLineEdit(), "θ of the preview", "Type a θ, or drag across the plot.")
        self.theta.setPlaceholderText("drag or type")
        self.theta.setFixedWidth(self.fontMetrics().horizontalAdvance("drag or type") + 16)
        self.theta.returnPressed.connect(self._take_typed)
        self._order_label, self.order = QLabel("order"), CountBox("Order of the preview")
        self.order.valueChanged.connect(lambda _: self._preview(self._theta()))
        self.start = button("Run with this θ", self._start_run)
        self.drop = button("End preview", actions["drop preview"].trigger)
        layout = row(
            None, "Preview θ", self.theta, self._order_label, self.order, self.start, self.drop
        )
        layout.setContentsMargins(8, 2, 2, 2)
        self.setLayout(layout)
        self.setAutoFillBackground(True)  # in the dark, a field has no frame to show on the plots
        self.setBackgroundRole(QPalette.ColorRole.Window)
        Dragging(plot, lambda _: self._drag if self._can_drag else None, acts_on_press=True)

    @property
    def _can_drag(self) -> bool:
        """The first phase shows the scaling in place of the plot against θ."""
        return self._analysis is not None and self._plot.plot.has_axes

    def show_analysis(self, analysis: StepAnalysis | None) -> None:
        self._analysis = analysis
        choice, plan = self._workbench.step_choice, self._workbench.run.plan
        self.setEnabled(analysis is not None)
        for widget in (self._order_label, self.order):
            widget.setVisible(plan.method.has_order)
        order = choice.order or (analysis.own.order if analysis else 1)
        self.order.set_quietly(max(1, order), 1, plan.parameters.order)
        if not (self.theta.hasFocus() and self.theta.isModified()):
            self.theta.setText("" if choice.theta is None else share(choice.theta, 6))
        self.start.setText(
            "Run with this θ" if plan.method.has_fixed_theta else "Run certified with it"
        )
        self.start.setEnabled(choice.is_preview)
        self.drop.setEnabled(choice.is_preview)

    def _drag(self, last: QPointF, now: QPointF) -> None:
        if self._analysis is not None:
            least, most = self._analysis.theta_range
            x, _ = self._plot.canvas.position_of_pixel(now).tolist()
            theta = min(most, max(least, self._plot.plot.x_scale.value(x)))
            self._plot.hide_readout()
            self.window().setFocus()
            self._preview(parse_number(share(theta), "θ"))

    def _theta(self) -> float:
        assert self._analysis is not None
        return self._workbench.step_choice.theta or self._analysis.own.theta

    def _take_typed(self) -> None:
        text, n = self.theta.text().strip(), self._workbench.problem.n
        try:
            theta = Settings("certified", theta=text or None).value_for("theta", n)
        except InputError as error:
            below = self.theta.mapToGlobal(self.theta.rect().bottomLeft())
            QToolTip.showText(below, tooltip(str(error)), self.theta)
            return
        self.window().setFocus()
        self.drop.click() if theta is None else self._preview(theta)

    def _preview(self, theta: float) -> None:
        workbench = self._workbench
        workbench.player.pause()
        workbench.choose_step(workbench.step_choice._replace(theta=theta, order=self.order.value()))

    def _start_run(self) -> None:
        """Start a run with this θ, by the paper's method if the selected one has no fixed θ."""
        workbench, theta = self._workbench, self._theta()
        settings = workbench.run.settings
        if not workbench.run.plan.method.has_fixed_theta:
            settings = replace(settings, method="certified", order=None)
        workbench.apply(replace(settings, theta=theta))
        workbench.steer(Player.play)
