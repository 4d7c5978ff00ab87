"""The form that starts one run for each value of a setting."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QLineEdit, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.comparison.compared_run import NUMERIC_SETTINGS
from fullnt_gui.state.batches import suggested_values, sweep, with_method
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.captions import phrase, used_settings
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import number, unbroken
from fullnt_gui.text.typed_numbers import parse_values
from fullnt_gui.widgets.controls import show_text, text_label
from solver_core.errors import InputError
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings
from solver_core.record import Run

_SYNTAX = (
    "A list (0.1, 1/5, 0.7), a range (0.05:0.05:0.5), or a logarithmic one "
    "(1e-3:*10:1e3, logspace(-3, 3, 7))."
)
_MOST_VALUES_SHOWN = 8


class SweepDialog(FormDialog):
    """The settings that are not swept are those of the selected run."""

    def __init__(
        self, parent: QWidget, workbench: Workbench, solve: Callable[[list[Settings]], object]
    ) -> None:
        super().__init__(parent, "Sweep a setting", "Solve each")
        self._workbench, self._solve = workbench, solve
        self.method = self.add_choice("Method", {name: name for name in METHODS})
        self.method.setCurrentText(workbench.run.settings.method)
        self.setting = self.add_choice("Setting", {name: name for name in NUMERIC_SETTINGS})
        self.values = self.add_field("Values", QLineEdit())
        syntax, self.preview = text_label(), text_label()
        self.column.insertWidget(1, syntax)
        self.column.insertWidget(2, self.preview, 10)
        show_text(syntax, _SYNTAX, Ink.FAINT)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.resize_in_lines(30, 18)
        self.method.currentIndexChanged.connect(self._take_method)
        self.setting.currentIndexChanged.connect(self._suggest)
        self.values.textChanged.connect(self._show_preview)
        self._take_method()
        self.values.setFocus()

    def _take_method(self) -> None:
        """Offer the chosen method's settings. Typed values stay as long as their setting does."""
        method, items = self.method.currentData(), self.setting.model()
        settings = self._workbench.run.settings
        settings = settings if method == settings.method else with_method(settings, method)
        self._base = Run(self._workbench.problem, settings)
        assert isinstance(items, QStandardItemModel)
        for place, name in enumerate(NUMERIC_SETTINGS):
            users = [key for key, other in METHODS.items() if other.accepts(name)]
            remark = "" if method in users else f" (only for {', '.join(users)})"
            self.setting.setItemText(place, TERMS[name].symbol + remark)
            items.item(place).setEnabled(method in users)
        if not METHODS[method].accepts(self.setting.currentData()):
            self.setting.setCurrentIndex(
                list(map(METHODS[method].accepts, NUMERIC_SETTINGS)).index(True)
            )
        elif not self.values.isModified():
            self._suggest()
        self._show_preview()

    def _suggest(self) -> None:
        self.values.setText(suggested_values(self._base.plan, self.setting.currentData()))
        self.values.selectAll()

    def _batch(self) -> list[Settings]:
        return sweep(
            self._base.settings, self.setting.currentData(), parse_values(self.values.text())
        )

    def _show_preview(self) -> None:
        name = self.setting.currentData()
        show_text(self.error, "")
        try:
            values = [number(getattr(settings, name), 6) for settings in self._batch()]
        except InputError as error:
            self.preview.setText(f"No runs yet: {error}.")
            return
        count = len(values)
        if count > _MOST_VALUES_SHOWN:
            values[3:-2] = ["…"]
        kept = (phrase(*item) for item in used_settings(self._base).items() if item[0] != name)
        self.preview.setText(
            unbroken(
                f"{count} {'run' if count == 1 else 'runs'}: {', '.join(values)}.\n"
                f"Each has {', '.join(kept)}."
            )
        )

    def submit(self) -> None:
        self._solve(self._batch())
