"""The menu bar and the tool bar, made from the table of commands."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QLabel, QMainWindow, QMenu, QSlider, QToolButton, QWidget

from fullnt_gui.state.player import SPEEDS
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.widgets.controls import control, is_dark, row
from fullnt_gui.window.commands import MENU_BAR, RECENT, TOOL_GROUPS, Command, Menus
from fullnt_gui.window.preferences import Preferences
from fullnt_gui.window.theme import SCHEMES, icon

_ICON_ONLY_FIRST = ("stop", "back", "step", "restart", "end", "open", "generate", "gallery")


class Bars:
    def __init__(
        self,
        window: QMainWindow,
        workbench: Workbench,
        preferences: Preferences,
        menus: Menus,
        run: Callable[[Command], object],
        open_file: Callable[[Path], object],
    ) -> None:
        self._window, self._workbench, self._preferences = window, workbench, preferences
        self._open_file = open_file
        self._commands = [
            item for items in menus.values() for item in items if isinstance(item, Command)
        ]
        self.actions: dict[str, QAction] = {
            command.name: self._action(command, run) for command in self._commands
        }
        self.menus = {title: QMenu(title, window) for title in menus}
        self._fill_menus(menus)
        self._fill_tool_bar()
        self._icon_state: object = None

    def _action(self, command: Command, run: Callable[[Command], object]) -> QAction:
        action = QAction(command.text, self._window)
        action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.iconText()} ({keys})" if keys else action.iconText())
        action.setIconText(command.short_text or action.iconText().rstrip("…"))
        action.triggered.connect(lambda: run(command))
        return action

    def _fill_menus(self, menus: Menus) -> None:
        for title, items in menus.items():
            for item in items:
                if item is None:
                    self.menus[title].addSeparator()
                elif isinstance(item, str):
                    self.menus[title].addMenu(self.menus[item])
                else:
                    self.menus[title].addAction(self.actions[item.name])
        for title in MENU_BAR:
            self._window.menuBar().addMenu(self.menus[title])
        self.menus[RECENT].aboutToShow.connect(self._list_recent_files)
        schemes = QActionGroup(self._window)
        for scheme in SCHEMES:
            schemes.addAction(self.actions[scheme]).setCheckable(True)
            self.actions[scheme].setChecked(scheme == self._preferences.get("scheme", SCHEMES[0]))

    def _list_recent_files(self) -> None:
        menu, files = self.menus[RECENT], self._preferences.recent_files()
        menu.clear()
        for path in files:
            menu.addAction(str(path).replace("&", "&&"), partial(self._open_file, path))
        menu.addSeparator()
        menu.addAction("&Clear the list", lambda: self._preferences.forget("recent")).setEnabled(
            bool(files)
        )

    def _fill_tool_bar(self) -> None:
        bar = self.tool_bar = self._window.addToolBar("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in TOOL_GROUPS:
            for name in group:
                bar.addAction(self.actions[name])
                bar.widgetForAction(self.actions[name]).setFocusPolicy(Qt.FocusPolicy.NoFocus)
            bar.addSeparator()
        self.actions["play"].setIconText("Pause")  # the wider of its two texts
        play = bar.widgetForAction(self.actions["play"])
        play.setObjectName("play")
        play.setMinimumWidth(play.sizeHint().width() + 8)
        self.speed = SpeedControl(self._workbench)
        bar.addWidget(self.speed)
        bar.addSeparator()
        self._export = control(QToolButton(), "Export", "Export")
        self._export.setText("Export")
        self._export.setMenu(self.menus["&Export"])
        self._export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._export.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addWidget(self._export)

    def fit_tool_bar(self) -> None:
        """Take the texts off buttons, the least needed first, until the tool bar fits."""
        bar, style = self.tool_bar, Qt.ToolButtonStyle
        buttons = [
            cast(QToolButton, bar.widgetForAction(self.actions[name])) for name in _ICON_ONLY_FIRST
        ]
        buttons.append(self._export)
        for button in buttons:
            button.setToolButtonStyle(style.ToolButtonTextBesideIcon)
        for button in buttons:
            if bar.sizeHint().width() > self._window.width():
                button.setToolButtonStyle(style.ToolButtonIconOnly)

    def refresh(self) -> None:
        for command in self._commands:
            self.actions[command.name].setEnabled(command.is_possible())
        self.speed.refresh()
        dark, is_running = is_dark(self._window), self._workbench.is_running
        if self._icon_state != (dark, is_running):
            self._icon_state = dark, is_running
            for name in (name for group in TOOL_GROUPS for name in group):
                self.actions[name].setIcon(
                    icon("pause" if is_running and name == "play" else name, dark)
                )
            self.actions["play"].setIconText("Pause" if is_running else "Play")
            self._export.setIcon(icon("export", dark))


class SpeedControl(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.slider = control(QSlider(Qt.Orientation.Horizontal), "Speed", "Iterations a second.")
        self.slider.setRange(0, len(SPEEDS) - 1)
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(6 * self.fontMetrics().height())
        self.value = QLabel()
        self.value.setFixedWidth(self.fontMetrics().horizontalAdvance("unlimited "))
        layout = row("Speed", self.slider, self.value)
        layout.setContentsMargins(6, 0, 6, 0)
        self.setLayout(layout)
        self.setFixedWidth(self.sizeHint().width())
        self.slider.valueChanged.connect(lambda place: workbench.set_speed(SPEEDS[place]))

    def refresh(self) -> None:
        speed = self.workbench.player.speed
        self.slider.blockSignals(True)
        self.slider.setValue(SPEEDS.index(speed))
        self.slider.blockSignals(False)
        self.value.setText("unlimited" if speed == math.inf else f"{speed:,}/s")
