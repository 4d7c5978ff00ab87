"""The base class of the panels."""

from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import as_html
from fullnt_gui.widgets.controls import heading, rich_label, tooltip


class Panel(QWidget):
    """A panel is a heading above a column. `refresh` is called whenever the workbench changes."""

    def __init__(self, workbench: Workbench, title: str) -> None:
        super().__init__()
        self.workbench, self.heading = workbench, heading(title)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 6)
        self.column.setSpacing(4)
        self.column.addWidget(self.heading)

    def refresh(self) -> None:
        raise NotImplementedError


def symbol_label(term: str) -> QLabel:
    label = rich_label(as_html(TERMS[term].symbol))
    label.setWordWrap(False)
    label.setToolTip(tooltip(TERMS[term].meaning))
    return label
