"""The editor of a variant's formulas, which plots them beside the paper's as they are typed."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.variant import direction_plot, kernel_plot, proximity_plot
from fullnt_gui.state.variants import PRESETS, KeptVariants, Variant
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import number, unbroken
from fullnt_gui.text.variant_wording import variant_remarks
from fullnt_gui.widgets.controls import ElidedLabel, named, row, show_text, text_label, tooltip
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.errors import InputError
from solver_core.ipm.methods import KERNELS, METHODS
from solver_core.ipm.planning import Plan, Settings
from solver_core.record import LONGEST_NAME

_LABELS = {
    "kernel": "Kernel ψ(t)",
    "direction": "or R(v, theta, n)",
    "proximity": "Proximity p(v)",
    "theta": "θ(n)",
    "tau": "τ(n)",
}
_SYNTAX = (
    "Write + - * / ^, log, exp, sqrt, sin, cos, tan, pi and e. An empty field has its default."
)


class VariantDialog(FormDialog):
    """ζ and the stopping rule are those of the selected run."""

    comparison_asked = Signal(object)  # with the settings of the runs
    largest_theta_asked = Signal()

    def __init__(self, parent: QWidget, workbench: Workbench, kept: KeptVariants) -> None:
        super().__init__(parent, "Your own variant", "Use it")
        self._workbench, self._kept = workbench, kept
        self.library = self.add_field("Start from", QComboBox(placeholderText="the formulas below"))
        self.source = ElidedLabel()
        self.form.addRow("", self.source)
        self.fields = {name: self._add_formula(name) for name in _LABELS}
        self.centering = QCheckBox("Take classical centering steps until the proximity is within τ")
        self.form.addRow("", self.centering)
        self.name = named(QLineEdit(maxLength=LONGEST_NAME), "Name")
        self.name.setPlaceholderText("to keep the variant, and to label its run")
        self.keep, self.forget = (
            QPushButton(text, autoDefault=False) for text in ("Keep", "Forget")
        )
        self.form.addRow("Name", row(self.name, self.keep, self.forget))
        self.plots = [LivePlot() for _ in range(3)]
        for plot in self.plots:
            plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
            plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.remarks = text_label()
        self.column.setStretch(0, 0)
        self.column.insertLayout(1, row(*self.plots), 1)
        self.column.insertWidget(2, self.remarks)
        self.compare = self._add_action("Compare with the paper's")
        self.largest_theta = self._add_action("How large can θ be?")
        self.resize_in_lines(62, 44)

        self.library.activated.connect(self._take_chosen)
        self.centering.clicked.connect(self._follow_typing)
        self.name.textEdited.connect(self._show_keeping)
        self.keep.clicked.connect(self._keep)
        self.forget.clicked.connect(self._forget)
        self.compare.clicked.connect(self._compare)
        self.largest_theta.clicked.connect(self._ask_for_largest_theta)
        self._fill_library()
        self._fill(Variant.of(workbench.run.settings))
        self.fields["direction" if self.variant.direction else "kernel"].setFocus()

    def _add_formula(self, name: str) -> QLineEdit:
        field = self.add_field(_LABELS[name], QLineEdit())
        field.setToolTip(tooltip(f"{TERMS[name].meaning} {_SYNTAX}"))
        field.textEdited.connect(self._follow_typing)
        return field

    def _add_action(self, text: str) -> QPushButton:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.setAutoDefault(False)
        return button

    @property
    def variant(self) -> Variant:
        """While there is a direction, the kernel's text is kept in its field, but not used."""
        texts = {name: field.text().strip() for name, field in self.fields.items()}
        texts["kernel"] *= not texts["direction"]
        return Variant("centering" if self.centering.isChecked() else "certified", **texts)

    def _settings(self) -> Settings:
        return self.variant.applied_to(self._workbench.run.settings)

    def _fill_library(self) -> None:
        self._known = {name: preset.variant for name, preset in PRESETS.items()}
        self._own = self._kept.all()
        self._known |= self._own
        self.library.clear()
        for name in self._known:
            self.library.addItem(name, name)
        if self._own:
            self.library.insertSeparator(len(PRESETS))

    def _take_chosen(self) -> None:
        self._fill(self._known[name := self.library.currentData()], name)

    def _fill(self, variant: Variant, name: str = "") -> None:
        for key, field in self.fields.items():
            field.setText(getattr(variant, key))
        self.centering.setChecked(variant.method == "centering")
        name = name or self._known_name()
        self.name.setText(name if name in self._own else "")
        self._follow_typing()

    def _known_name(self) -> str:
        """Return the name of the preset or kept variant that the fields hold, if there is one."""
        names = [name for name, known in self._known.items() if known == self.variant]
        return self.name.text() if self.name.text() in names else next(iter(names), "")

    def _follow_typing(self) -> None:
        name, problem = self._known_name(), self._workbench.problem
        self.library.setCurrentIndex(self.library.findData(name))
        show_text(self.source, PRESETS[name].source if name in PRESETS else _SYNTAX, Ink.FAINT)
        self._show_defaults()
        try:
            plan = Plan.of(problem, self._settings())
        except InputError as error:
            self.refuse(error)  # the plots keep the last formulas that were sound
            self._is_sound = False
        else:
            self._show_plan(plan, problem.n)
            self._is_sound = True
        self.remarks.setVisible(self._is_sound)
        for button in (self.compare, self.largest_theta):
            button.setEnabled(self._is_sound)
        self._show_keeping()

    def _show_defaults(self) -> None:
        variant, n = self.variant, self._workbench.problem.n
        method = METHODS[variant.method]
        assert method.default_kernel and method.default_theta and method.default_tau
        defaults = {
            "kernel": KERNELS[method.default_kernel],
            "direction": "−ψ′(v)",
            "proximity": "1 - v",
            "theta": number(method.default_theta(n)),
            "tau": number(method.default_tau),
        }
        for name, text in defaults.items():
            self.fields[name].setPlaceholderText(f"{text} (default)")
        self.fields["kernel"].setEnabled(not variant.direction)
        if variant.direction:
            self.fields["kernel"].setPlaceholderText("not used while there is an R")

    def _show_plan(self, plan: Plan, n: int) -> None:
        kernel, direction, proximity = self.plots
        kernel.setVisible(plan.parameters.direction is None)
        kernel.show_plot(kernel_plot(plan.parameters))
        direction.show_plot(direction_plot(plan.parameters, n))
        proximity.show_plot(proximity_plot(plan.parameters))
        show_text(self.remarks, unbroken(variant_remarks(plan, n)))
        show_text(self.error, "")

    def _show_keeping(self) -> None:
        stored = self._own.get(" ".join(self.name.text().split()))
        self.keep.setText("Keep" if stored in (None, self.variant) else "Replace")
        self.keep.setEnabled(self._is_sound and stored != self.variant)
        self.forget.setEnabled(stored is not None)

    def _keep(self) -> None:
        try:
            self.name.setText(self._kept.keep(self.name.text(), self.variant))
        except InputError as error:
            self.refuse(error)
        else:
            self._fill_library()
            self._follow_typing()

    def _forget(self) -> None:
        """The formulas and the name stay in their fields, so Keep undoes this."""
        self._kept.forget(" ".join(self.name.text().split()))
        self._fill_library()
        self._follow_typing()

    def submit(self) -> None:
        if (settings := self._settings()) != self._workbench.run.settings:
            self._workbench.apply(settings)
        # A kept variant's name would be false for other formulas.
        if (name := self.name.text()) and self._own.get(name, self.variant) == self.variant:
            self._workbench.run.rename(name)
            self._workbench.changed()

    def _compare(self) -> None:
        self.accept()
        own = self._workbench.run.settings
        self.comparison_asked.emit(list(dict.fromkeys([Variant().applied_to(own), own])))

    def _ask_for_largest_theta(self) -> None:
        self.accept()
        self.largest_theta_asked.emit()
