"""The findings, each a link that marks its parts."""

from functools import partial

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.widgets.controls import Link, show_text, text_label, tooltip


class FindingsList(QWidget):
    """The findings' titles, with the advice of the marked one, or else of the first."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench = workbench
        self.links: list[Link] = []
        self.advice, self.note = text_label(), text_label()
        self.note.setForegroundRole(QPalette.ColorRole.WindowText)  # `show_text` colours this role
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._column.addWidget(self.note)
        self._column.addWidget(self.advice)

    def refresh(self) -> None:
        findings = self._workbench.selected.findings
        found = findings.found
        while len(self.links) < len(found):
            self.links.append(Link(partial(self._toggle, len(self.links))))
            self.links[-1].setForegroundRole(QPalette.ColorRole.WindowText)
        self._column.removeWidget(self.advice)
        for place, link in enumerate(self.links):
            self._column.insertWidget(place, link)
            if place >= len(found):
                link.hide()
                continue
            finding, font = found[place], link.font()
            font.setBold(finding == findings.marked)
            link.setFont(font)
            show_text(link, finding.title, Ink.BAD if finding.is_fault else Ink.TEXT)
            link.setToolTip(tooltip(finding.advice) + tooltip("Click to mark its parts."))
        explained = found.index(findings.marked) if findings.marked in found else 0
        self._column.insertWidget(min(explained + 1, len(self.links)), self.advice)
        show_text(self.advice, found[explained].advice if found else "")
        show_text(self.note, findings.note, Ink.FAINT)
        self.setVisible(bool(found or findings.note))

    def _toggle(self, place: int) -> None:
        findings = self._workbench.selected.findings
        if place < len(found := findings.found):
            self._workbench.mark(None if found[place] == findings.marked else found[place])
