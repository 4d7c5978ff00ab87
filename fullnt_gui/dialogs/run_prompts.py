"""The small forms and questions about runs."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.dialogs.messages import ask
from fullnt_gui.state.player import CONDITIONS, Until
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import duration
from fullnt_gui.text.typed_numbers import parse_count, parse_number
from fullnt_gui.widgets.controls import text_label
from solver_core.ipm.planning import Plan, Settings
from solver_core.solving import estimate_run

_MEGABYTE = 2**20
_LONG_BATCH = 60  # seconds


def solve_batch(
    parent: QWidget, workbench: Workbench, batch: Sequence[Settings], then: Callable[[], object]
) -> None:
    """Solve with each of the settings. If that looks long, ask first and offer the quick ones."""
    problem = workbench.problem
    solved = {listed.run.settings for listed in workbench.listed_runs if listed.run.verdict}
    costs = {
        settings: (0, 0.0)
        if settings in solved
        else estimate_run(problem, Plan.of(problem, settings))
        for settings in batch
    }

    def solve(chosen: Sequence[Settings]) -> None:
        workbench.solve_each(chosen)
        then()

    if (seconds := sum(cost for _, cost in costs.values())) <= _LONG_BATCH:
        solve(batch)
        return
    quick = [settings for settings in batch if costs[settings][1] <= _LONG_BATCH / len(batch)]
    answers = {f"Only the &quick ones ({len(quick)} of {len(batch)})": partial(solve, quick)}
    total = float(f"{sum(count for count, _ in costs.values()):.2g}")
    ask(
        parent,
        f"By the problem's sizes, this takes about {total:,.0f} iterations and roughly "
        f"{duration(seconds)}. The quick runs go first, and Space pauses.",
        (answers if quick else {}) | {"Solve &all": partial(solve, batch)},
    )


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
        self.name.setPlaceholderText("empty: show the method and its settings")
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
                "All runs share this memory. With less of it, going back to an iterate takes "
                "longer."
            )
        )
        self.megabytes = self.add_field("Memory", QSpinBox(minimum=16, maximum=2**20, suffix=" MB"))
        self.megabytes.setValue(min(2**20, workbench.runs.budget // _MEGABYTE))

    def submit(self) -> None:
        self._workbench.runs.set_budget(self.megabytes.value() * _MEGABYTE)
