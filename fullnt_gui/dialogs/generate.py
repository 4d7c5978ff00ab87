"""The form that generates a problem."""

from collections.abc import Callable

from PySide6.QtWidgets import QSpinBox, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.widgets.controls import text_label
from solver_core.formats.generators import FAMILIES, Family, checked_options

_FIXED_ROWS = 3


class GenerateDialog(FormDialog):
    """The form calls `generate` with the family, the seed and the options."""

    def __init__(
        self, parent: QWidget, generate: Callable[[str, int, dict[str, int]], object]
    ) -> None:
        super().__init__(parent, "Generate a problem", "Generate")
        self._generate = generate
        self.family = self.add_choice(
            "Family", {family.title: name for name, family in FAMILIES.items()}
        )
        self._summary = text_label()
        self._summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.form.addRow(self._summary)
        self.seed = self.add_field("Seed", QSpinBox(maximum=2**31 - 1))
        self.options: dict[str, QSpinBox] = {}
        self.family.currentIndexChanged.connect(self._show_family)
        self._show_family()

    def _family(self) -> Family:
        return FAMILIES[self.family.currentData()]

    def _show_family(self) -> None:
        self._summary.setText(self._family().summary)
        while self.form.rowCount() > _FIXED_ROWS:
            self.form.removeRow(_FIXED_ROWS)
        self.options, self._size, before = {}, self._family().options[0].default_for(0), self.seed
        for option in self._family().options:
            box = self.add_field(option.label, QSpinBox(minimum=option.least, maximum=option.most))
            box.setValue(option.default_for(self._size))
            self.setTabOrder(before, box)
            self.options[option.name] = before = box
        self.options["size"].valueChanged.connect(self._follow_size)

    def _follow_size(self, size: int) -> None:
        """Options that were left at their defaults stay at their defaults."""
        for option in self._family().options[1:]:
            if self.options[option.name].value() == option.default_for(self._size):
                self.options[option.name].setValue(option.default_for(size))
        self._size = size

    def submit(self) -> None:
        values = {name: box.value() for name, box in self.options.items()}
        checked_options(self.family.currentData(), **values)
        self._generate(self.family.currentData(), self.seed.value(), values)
