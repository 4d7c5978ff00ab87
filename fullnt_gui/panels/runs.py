"""The list of runs, in which the user selects one to look at and ticks those to compare."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy

from fullnt_gui.panels.panel import Panel
from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.comparison.compared_run import Ending, method_ink
from fullnt_gui.state.run_list import ListedRun
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.captions import caption
from fullnt_gui.text.notation import unbroken
from fullnt_gui.widgets.controls import Actions, control, is_dark, tooltip
from fullnt_gui.widgets.painting import colour
from fullnt_gui.widgets.tables import swatch

_MENU = ("rename", "tick all", "tick one", "save one", "remove", "remove unticked")


class RunsPanel(Panel):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, "Runs")
        self.list = control(QListWidget(), "Runs")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.list.setMinimumHeight(5 * self.fontMetrics().height())
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.addActions([actions[name] for name in _MENU])
        self.column.addWidget(self.list, 1)
        self.list.itemSelectionChanged.connect(self._select)
        self.list.itemChanged.connect(self._tick)
        self.list.itemDoubleClicked.connect(lambda: actions["rename"].trigger())
        self._drawn_state: object = None
        self._rows: list[object] = []

    def _select(self) -> None:
        if self.list.selectedItems():
            self.workbench.select(
                self.workbench.listed_runs[self.list.row(self.list.selectedItems()[0])]
            )

    def _tick(self, item: QListWidgetItem) -> None:
        listed = self.workbench.listed_runs[self.list.row(item)]
        listed.is_compared = item.checkState() == Qt.CheckState.Checked
        self.workbench.changed()

    def refresh(self) -> None:
        workbench, listed_runs, dark = self.workbench, self.workbench.listed_runs, is_dark(self)
        runs = [
            (each.run.token, each.run.name, each.status, each.is_compared) for each in listed_runs
        ]
        if self._drawn_state == (state := (runs, workbench.run.token, dark)):
            return
        self._drawn_state = state
        self.setVisible(workbench.has_several() or bool(workbench.run.name))
        inks = {each.number: each.ink for each in workbench.runs.compared()}
        chosen, before, self._rows = workbench.runs.chosen_settings(), self._rows, []
        with QSignalBlocker(self.list):
            while self.list.count() > len(listed_runs):
                self.list.takeItem(len(listed_runs))
            self.list.addItems([""] * (len(listed_runs) - self.list.count()))
            for place, listed in enumerate(listed_runs):
                ink = inks.get(listed.number, method_ink(listed.run))
                self._rows.append(row := (runs[place], chosen[place], ink, dark))
                if before[place : place + 1] != [row]:
                    _fill(self.list.item(place), listed, chosen[place], ink, dark)
            self.list.setCurrentRow(listed_runs.index(workbench.selected))


def _fill(
    item: QListWidgetItem, listed: ListedRun, settings: list[str], ink: Colour, dark: bool
) -> None:
    """The settings have a line of their own, and wrap, so that a swept value is never cut off."""
    run, details = listed.run, unbroken(", ".join([*settings, listed.status]))
    item.setText(f"#{listed.number}\xa0{run.name or run.plan.method_name}\n{details}")
    item.setData(Qt.ItemDataRole.DecorationRole, swatch(ink, dark))
    item.setForeground(colour(Ink.BAD if Ending.of(run) is Ending.FAILED else Ink.TEXT, dark))
    item.setToolTip(tooltip(f"{caption(run)}. Tick it to compare it. F2 renames it."))
    item.setCheckState(Qt.CheckState.Checked if listed.is_compared else Qt.CheckState.Unchecked)
