"""The method and its settings. A change starts a new run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit

from fullnt_gui.panels.panel import Panel, symbol_label
from fullnt_gui.panels.sliders import RANGES, SettingSlider
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.batches import with_method
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.captions import planned_settings, typed_formulas
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import number
from fullnt_gui.text.typed_numbers import parse_count, parse_number
from fullnt_gui.widgets.controls import (
    Disclosure,
    Link,
    choice,
    is_dark,
    is_space_override,
    named,
    row,
    show_text,
    text_label,
    tooltip,
)
from solver_core.errors import InputError
from solver_core.ipm.methods import KERNELS, METHODS, VARIABLES
from solver_core.ipm.planning import DEFAULT_EPS, Settings

_CHOICES = {"kernel": tuple(KERNELS), "stop": tuple(DEFAULT_EPS)}
_ORDER = ("theta", "zeta", "order", "tau", "eps", "stop", "kernel", "max_iter", "digits")
_FIRST = ("theta", "zeta", "order")  # the others are folded away while they have their defaults


class _NumberEdit(QLineEdit):
    withdrawn = Signal()  # by Escape

    def event(self, event: QEvent) -> bool:
        return not is_space_override(event) and super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.withdrawn.emit()
        super().keyPressEvent(event)


class SettingsPanel(Panel):
    method_chosen = Signal(str)
    variant_asked = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Method")
        self.method = choice("Method", {name: name for name in METHODS}, self._change_method)
        for place, method in enumerate(METHODS.values()):
            self.method.setItemData(place, tooltip(method.summary), Qt.ItemDataRole.ToolTipRole)
        self.fields = {name: self._field(name) for name in _ORDER}
        self.sliders = {name: SettingSlider(workbench, name) for name in RANGES}
        self.error = text_label()
        self._form = QFormLayout(verticalSpacing=3)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, field in self.fields.items():
            self._form.addRow(symbol_label(name), field)
            if name in self.sliders:
                self._form.addRow("", self.sliders[name])
        self.more = Disclosure("settings", self._show_settings)
        self.column.insertLayout(0, row(self.heading, None, self.more))
        self.column.addWidget(self.method)
        self.column.addLayout(self._form)
        self.variant = Link(self.variant_asked.emit)
        self.column.addWidget(self.variant)
        self.column.addWidget(self.error)
        self._drawn_state: object = None
        self._rejected: dict[str, str] = {}  # the reason for each field that was rejected

    def _field(self, name: str) -> QComboBox | QLineEdit:
        meaning = TERMS[name].meaning
        if name in _CHOICES:
            options = {value: value for value in _CHOICES[name]}
            return choice(name, options, lambda: self._choose(name), meaning)
        edit = named(_NumberEdit(), name, f"{meaning} Leave it empty for the default.")
        edit.editingFinished.connect(lambda: self._read(name, edit))
        edit.withdrawn.connect(lambda: self._withdraw(name))
        edit.returnPressed.connect(lambda: self.window().setFocus())
        return edit

    def _change_method(self) -> None:
        settings, method = self.workbench.run.settings, self.method.currentData()
        self.method_chosen.emit(method)
        if method != settings.method:
            self.workbench.apply(with_method(settings, method))

    def _choose(self, name: str) -> None:
        box, planned = self.fields[name], planned_settings(self.workbench.run.plan)
        if isinstance(box, QComboBox) and box.currentData() != planned[name]:
            with self._showing_refusal(name):
                self._change(name, box.currentData())

    def _read(self, name: str, edit: QLineEdit) -> None:
        if not edit.isModified():
            return
        edit.setModified(False)
        parse = parse_count if name in ("max_iter", "order", "digits") else parse_number
        text = edit.text().strip()
        with self._showing_refusal(name):
            is_number = text and name not in VARIABLES  # the settings read a formula themselves
            self._change(name, parse(text, TERMS[name].symbol) if is_number else text or None)

    @contextmanager
    def _showing_refusal(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._rejected[name] = f"{TERMS[name].symbol} was not applied: {error}."
            self._show_rejections()

    def _withdraw(self, name: str) -> None:
        self._rejected.pop(name, None)
        self._show_settings()

    def _change(self, name: str, value: Any) -> None:
        settings = replace(self.workbench.run.settings, **{name: value})
        if settings != self.workbench.run.settings:
            self.workbench.apply(settings)
        else:
            self._withdraw(name)

    def refresh(self) -> None:
        if self._drawn_state != (
            state := (self.workbench.run.token, self.workbench.run.plan.max_iter)
        ):
            self._drawn_state = state
            self._rejected.clear()
            self._show_settings()
        elif self._rejected:
            self._show_rejections()  # the colours may have changed

    def _show_rejections(self) -> None:
        show_text(self.error, "\n".join(self._rejected.values()), Ink.BAD)
        ink = Ink.BAD.colour(is_dark(self))
        for name, field in self.fields.items():
            reason = self._rejected.get(name, "")
            style = reason and f"QLineEdit {{ border: 2px solid {ink}; color: {ink} }}"
            if style != field.styleSheet():
                field.setStyleSheet(style)
            field.setAccessibleDescription(reason)

    def _show_settings(self) -> None:
        plan, settings = self.workbench.run.plan, self.workbench.run.settings
        self._show_rejections()
        for slider in self.sliders.values():
            self._form.setRowVisible(slider, slider.is_of_use)
            slider.refresh()
        self.method.setCurrentText(plan.method_name)
        self.method.setToolTip(tooltip(plan.method.summary))
        formulas, planned = typed_formulas(plan), planned_settings(plan)
        self.variant.setText("\n".join(formulas) or "Your own variant…")
        self.variant.setVisible(bool(formulas) or self.more.is_open)
        for name, field in self.fields.items():
            value, is_set = planned[name], getattr(settings, name) is not None
            is_wanted = name in _FIRST or self.more.is_open or is_set or name in self._rejected
            is_wanted &= name != "kernel" or value in KERNELS  # the link shows a typed one
            is_wanted &= name != "digits" or not plan.has_logarithms
            self._form.setRowVisible(field, plan.method.accepts(name) and is_wanted)
            if isinstance(field, QComboBox):
                field.setCurrentIndex(field.findData(value))
                continue
            field.setPlaceholderText("none" if value is None else f"{number(value)} (default)")
            if name not in self._rejected:
                field.setText("" if value is None else _as_typed(settings, name))
                field.setCursorPosition(0)


def _as_typed(settings: Settings, name: str) -> str:
    value = getattr(settings, name)
    if isinstance(value, str):
        return value
    return "" if value is None else number(value, 12).replace("−", "-")
