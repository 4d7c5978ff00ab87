"""Short forms that steer runs."""

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.glossary import TERMS
from fullnt_gui.model.batches import sweep
from fullnt_gui.model.numbers import parse_count, parse_number, parse_numbers
from fullnt_gui.model.until import CONDITIONS, Until
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.widgets.controls import text_label

_SWEEP_FACTORS = {"theta": (1, 3, 10, 30), "zeta": (0.01, 0.1, 1, 10)}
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


class SweepDialog(FormDialog):
    def __init__(self, parent: QWidget, workbench: Workbench) -> None:
        super().__init__(parent, "Sweep a setting", "Solve each")
        self._workbench, plan = workbench, workbench.run.plan
        used = [name for name in _SWEEP_FACTORS if plan.method.uses(name)]
        remark = (
            ""
            if "theta" in used
            else " It chooses θ itself; to sweep θ, use certified or centering."
        )
        self.form.addRow(
            text_label(f"One run of the {plan.method_name} method for each value.{remark}")
        )
        self.setting = self.add_choice("Setting", {TERMS[name].symbol: name for name in used})
        self.values = self.add_field("Values", QLineEdit())
        self.setting.currentIndexChanged.connect(self._suggest)
        self._suggest()
        self.values.setFocus()

    def _suggest(self) -> None:
        name, plan = self.setting.currentData(), self._workbench.run.plan
        values = [
            factor * (plan.zeta if name == "zeta" else plan.parameters.theta)
            for factor in _SWEEP_FACTORS[name]
        ]
        self.values.setText(
            ", ".join(f"{value:.2g}" for value in values if name == "zeta" or value < 1)
        )
        self.values.selectAll()

    def submit(self) -> None:
        values = parse_numbers(self.values.text(), "Each value")
        self._workbench.solve_each(
            sweep(self._workbench.run.settings, self.setting.currentData(), values)
        )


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
        self.megabytes.setValue(min(2**20, workbench.budget // _MEGABYTE))

    def submit(self) -> None:
        self._workbench.set_budget(self.megabytes.value() * _MEGABYTE)
