"""The forms that run until a condition, rename a run, and set the memory for the record."""

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.state.player import CONDITIONS, Until
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.typed_numbers import parse_count, parse_number
from fullnt_gui.widgets.controls import text_label

_MEGABYTE = 2**20


class RunUntilDialog(FormDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent, "Run until", "Run")
        self._workbench = workbench
        self.condition = self.add_choice(
            "Pause when", {item.label: name for name, item in CONDITIONS.items()}
        )
        self.value = self.add_field("Value", QLineEdit())
        self.value.setFocus()

    def submit(self) -> None:
        name = self.condition.currentData()
        value = (parse_count if name == "iteration" else parse_number)(
            self.value.text(), "The value"
        )
        self._workbench.run_until(Until(CONDITIONS[name], value))


class RenameDialog(FormDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent, f"Rename run #{workbench.selected.number}", "Rename")
        self._workbench, self._run = workbench, workbench.run
        self.name = self.add_field("Name", QLineEdit(self._run.name))
        self.name.setPlaceholderText("none: the method and its settings")
        self.name.selectAll()

    def submit(self) -> None:
        self._run.rename(self.name.text())
        self._workbench.changed()


class BudgetDialog(FormDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent, "Memory for the record", "Set")
        self._workbench = workbench
        self.form.addRow(
            text_label(
                "The runs share this. With less, going back to an iterate replays more steps."
            )
        )
        self.megabytes = self.add_field("Memory", QSpinBox(minimum=16, maximum=2**20, suffix=" MB"))
        self.megabytes.setValue(min(2**20, workbench.runs.budget // _MEGABYTE))

    def submit(self) -> None:
        self._workbench.runs.set_budget(self.megabytes.value() * _MEGABYTE)
