"""The numbers of the iterate under the cursor, or of an answer that is no iterate."""

from collections.abc import Collection

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from fullnt_gui.panels.panel import Panel, symbol_label
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import number
from fullnt_gui.text.outcome import answer_numbers
from fullnt_gui.widgets.controls import text_label, tooltip
from solver_core.newton import StepKind
from solver_core.record import Run

_DIGITS = {
    "mu": 5, "nu": 5, "nu_primal": 5, "nu_dual": 5,
    "theta": 4, "order": 2, "alpha_primal": 4, "alpha_dual": 4, "delta": 5,
    "v_min": 6, "v_max": 6, "gap": 5, "primal_residual": 5, "dual_residual": 5,
    "worst_dimacs": 3, "primal_objective": 10, "dual_objective": 10,
}  # fmt: skip
_ROUNDING = 1e-13  # as a share of a starting residual
_OF_THE_STEP = ("theta", "order", "alpha_primal", "alpha_dual")
_KINDS = {
    StepKind.START: ", the start",
    StepKind.RESTART: ", a restart",
    StepKind.CENTERING: ", centering",
    StepKind.FALLBACK: ", the paper's step",
}


class NumbersPanel(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "")
        self.heading.setToolTip(tooltip(TERMS["k"].meaning))
        self.values = {name: text_label() for name in _DIGITS}
        self._symbols = {name: symbol_label(name) for name in _DIGITS}
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        for line, (name, value) in enumerate(self.values.items()):
            value.setWordWrap(False)
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            value.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            value.setToolTip(tooltip(TERMS[name].meaning))
            grid.addWidget(self._symbols[name], line, 0)
            grid.addWidget(value, line, 1)
        grid.setColumnStretch(1, 1)
        self.column.addLayout(grid)

    def refresh(self) -> None:
        run, k = self.workbench.run, self.workbench.cursor
        method = run.plan.method
        is_damped = not method.full_steps
        shown = {"order": method.has_order, "alpha_primal": is_damped, "alpha_dual": is_damped}
        verdict = self.workbench.verdict_at_cursor
        if verdict is not None and not verdict.is_iterate:
            self._show_answer_numbers(*answer_numbers(verdict))
            return
        shares = _measured_shares(run, k)
        shown |= {"nu": not shares, "nu_primal": bool(shares), "nu_dual": bool(shares)}
        self._show_only([name for name in _DIGITS if shown.get(name, True)])
        if run.last_k < 0:
            self.heading.setText("Starting…")
            for label in self.values.values():
                label.setText("–")
            return
        row = run.trace.row(k)
        self.heading.setText(f"Iteration {k:,}{_KINDS.get(StepKind(int(row.kind)), '')}")
        for name, value in (row._asdict() | shares).items():
            if name in self.values:
                has_none = name in _OF_THE_STEP and k in run.trace.starts
                self.values[name].setText("–" if has_none else _text(name, value))

    def _show_answer_numbers(self, title: str, numbers: dict[str, float]) -> None:
        self.heading.setText(title)
        self._show_only(numbers)
        for name, value in numbers.items():
            self.values[name].setText(number(value, _DIGITS[name]))

    def _show_only(self, names: Collection[str]) -> None:
        for name in _DIGITS:
            for label in (self._symbols[name], self.values[name]):
                label.setVisible(name in names)


def _text(name: str, value: float) -> str:
    text = number(value, _DIGITS[name])
    is_nearly_all = name in _OF_THE_STEP and text == "1" and value < 1
    return f"1 − {number(1 - value, 2)}" if is_nearly_all else text


def _measured_shares(run: Run, k: int) -> dict[str, float]:
    """Return the share that is left of each residual, or nothing if ν is that share for both."""
    if run.last_k < 0:
        return {}
    primal, dual = run.trace.infeasibility_left(k)
    most = 1.1 * run.trace.row(k).nu + _ROUNDING
    if run.plan.method.full_steps and not (primal > most or dual > most):
        return {}
    return {"nu_primal": primal, "nu_dual": dual}
