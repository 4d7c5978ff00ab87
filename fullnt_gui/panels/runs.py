"""The list of runs: select one to look at, and tick those to compare."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy

from fullnt_gui.model.workbench import Workbench
from fullnt_gui.panels.panel import Panel
from fullnt_gui.plots.comparison import run_ink
from fullnt_gui.widgets.controls import Actions, control, is_dark, tooltip, with_visible_boxes
from fullnt_gui.widgets.painting import colour


class RunsPanel(Panel):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, "Runs")
        self.list = control(with_visible_boxes(QListWidget()), "Runs")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.list.setMinimumHeight(5 * self.fontMetrics().height())
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.addActions([actions["save"], actions["remove"]])
        self.column.addWidget(self.list, 1)
        self.list.itemSelectionChanged.connect(self._select)
        self.list.itemChanged.connect(self._tick)
        self._shown: object = None

    def _select(self) -> None:
        if self.list.selectedItems():
            self.workbench.select(
                self.workbench.entries[self.list.row(self.list.selectedItems()[0])]
            )

    def _tick(self, item: QListWidgetItem) -> None:
        entry = self.workbench.entries[self.list.row(item)]
        entry.is_compared = item.checkState() == Qt.CheckState.Checked
        self.workbench.changed()

    def refresh(self) -> None:
        workbench, entries = self.workbench, self.workbench.entries
        rows = [(entry.run.token, entry.status, entry.is_compared) for entry in entries]
        if self._shown == (state := (rows, workbench.run.token, is_dark(self))):
            return
        self._shown = state
        self.list.blockSignals(True)
        while self.list.count() > len(entries):
            self.list.takeItem(len(entries))
        self.list.addItems([""] * (len(entries) - self.list.count()))
        for place, (entry, label) in enumerate(zip(entries, workbench.labels(), strict=True)):
            item, swatch = self.list.item(place), QPixmap(4, 16)
            swatch.fill(colour(run_ink(entry.number), is_dark(self)))
            item.setData(Qt.ItemDataRole.DecorationRole, swatch)
            item.setText(f"{label}\n{entry.status}")
            item.setToolTip(tooltip(f"{label}. Ticked runs are overlaid in Compare."))
            item.setCheckState(
                Qt.CheckState.Checked if entry.is_compared else Qt.CheckState.Unchecked
            )
        self.list.setCurrentRow(entries.index(workbench.selected))
        self.list.blockSignals(False)
