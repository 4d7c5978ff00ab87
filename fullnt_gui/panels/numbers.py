"""The numbers of the iterate under the cursor, or of an answer that is no iterate."""

from collections.abc import Collection

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fullnt_gui.panels.panel import symbol_label
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS, term_of
from fullnt_gui.text.notation import as_html, number
from fullnt_gui.text.outcome import answer_numbers
from fullnt_gui.widgets.controls import Disclosure, LiveLabel, bold, is_dark, show_text, tooltip
from solver_core.ipm.newton import StepKind
from solver_core.record import Run

_DIGITS = {
    "mu": 5, "nu": 5, "nu_primal": 5, "nu_dual": 5,
    "theta": 4, "order": 2, "alpha_primal": 4, "alpha_dual": 4, "delta": 5, "proximity": 5,
    "v_min": 6, "v_max": 6, "gap": 5, "primal_residual": 5, "dual_residual": 5,
    "worst_dimacs": 3, "primal_objective": 10, "dual_objective": 10,
}  # fmt: skip
_FIRST = ("mu", "nu", "nu_primal", "nu_dual", "delta", "proximity", "gap")  # the rest fold away
_HEADING_DIGITS = 21, 29  # the least and the greatest width of the heading
_ROUNDING = 1e-13  # as a share of a starting residual
_OF_THE_STEP = ("theta", "order", "alpha_primal", "alpha_dual")
_KINDS = {
    StepKind.START: ", the start",
    StepKind.RESTART: ", a restart",
    StepKind.CENTERING: ", centering",
    StepKind.FALLBACK: ", the paper's step",
}


class NumbersPanel(QWidget):
    """The numbers flow in lines. They are in no layout, so new values cost no new arrangement."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench, self.heading = workbench, bold(LiveLabel())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.heading.setToolTip(tooltip(TERMS["k"].meaning))
        self.values = {name: LiveLabel() for name in _DIGITS}
        self._symbols = {name: symbol_label(name) for name in _DIGITS}
        self.more = Disclosure("numbers", self.refresh)
        self._names: list[str] = []
        self._drawn_state: object = None
        for label in (self.heading, *self.values.values(), *self._symbols.values()):
            label.setWordWrap(False)
            label.setParent(self)
            label.hide()
        self.more.setParent(self)
        self.heading.show()

    def refresh(self) -> None:
        run, k = self.workbench.run, self.workbench.cursor
        method = run.plan.method
        is_damped = not method.full_steps
        shown = {"order": method.has_order, "alpha_primal": is_damped, "alpha_dual": is_damped}
        shown["proximity"] = run.plan.parameters.proximity is not None
        verdict = self.workbench.verdict_at_cursor
        if verdict is not None and not verdict.is_iterate:
            self._show_answer_numbers(*answer_numbers(verdict))
            return
        shares = _measured_shares(run, k)
        shown |= {"nu": not shares, "nu_primal": bool(shares), "nu_dual": bool(shares)}
        names = [name for name in _DIGITS if shown.get(name, True)]
        first = [name for name in names if name in _FIRST]
        self._show_only(first + [name for name in names if name not in first and self.more.is_open])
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
        has_logarithms = self.workbench.run.plan.has_logarithms
        if self._drawn_state != (state := (list(names), is_dark(self), has_logarithms)):
            self._drawn_state, self._names = state, list(names)
            for name, symbol in self._symbols.items():
                term = term_of(name, has_logarithms)
                show_text(symbol, as_html(term.symbol), Ink.FAINT)
                for label in (symbol, self.values[name]):
                    label.setToolTip(tooltip(term.meaning))
                    label.setVisible(name in names)
            self._arrange()

    def _arrange(self) -> None:
        metrics = self.fontMetrics()
        line, digit = metrics.height() + 4, metrics.horizontalAdvance("8")
        self.more.adjustSize()
        right, y = self.width() - self.more.width(), 0
        first = sum(sum(self._widths(name, digit)) for name in self._names if name in _FIRST)
        x = max(_HEADING_DIGITS[0] * digit, min(_HEADING_DIGITS[1] * digit, right - first))
        self.heading.setGeometry(4, 0, x, line)
        self.more.move(right, (line - self.more.height()) // 2)
        for name in self._names:
            symbol, (symbol_width, width) = self._symbols[name], self._widths(name, digit)
            if x + symbol_width + width > (right if y == 0 else self.width()):
                x, y = 4, y + line
            symbol.setGeometry(x, y, symbol_width, line)
            self.values[name].setGeometry(x + symbol_width, y, width, line)
            x += symbol_width + width
        self.setFixedHeight(y + line)

    def _widths(self, name: str, digit: int) -> tuple[int, int]:
        return self._symbols[name].sizeHint().width() + 6, (_DIGITS[name] + 6) * digit

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()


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
