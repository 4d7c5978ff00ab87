"""The findings, each a link that marks its parts."""

from functools import partial

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.outcome import finding_line, notes_line
from fullnt_gui.widgets.controls import Link, show_text, text_label, tooltip
from solver_core.explain.findings import Severity


class FindingsList(QWidget):
    """The findings' titles, with the advice of the marked one, or else of the first.

    Notes are folded into one line until that is clicked.
    """

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._shows_notes = workbench, False
        self.links: list[Link] = []
        self.notes = Link(self._toggle_notes)
        self.advice, self.note = text_label(), text_label()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        for label in (self.notes, self.note):
            label.setForegroundRole(QPalette.ColorRole.WindowText)  # `show_text` colours this role
            self._column.addWidget(label)

    def refresh(self) -> None:
        findings = self._workbench.selected.findings
        notes = [each for each in findings.found if each.severity is Severity.NOTE]
        is_unfolded = self._shows_notes or findings.marked in notes
        shown = [each for each in findings.found if is_unfolded or each not in notes]
        while len(self.links) < len(shown):
            self.links.append(Link(partial(self._toggle, len(self.links))))
            self.links[-1].setForegroundRole(QPalette.ColorRole.WindowText)
        self._column.removeWidget(self.advice)
        for place, link in enumerate(self.links):
            self._column.insertWidget(place, link)
            if place >= len(shown):
                link.hide()
                continue
            finding, font = shown[place], link.font()
            font.setBold(finding == findings.marked)
            link.setFont(font)
            ink = Ink.BAD if finding.severity is Severity.ERROR else Ink.TEXT
            show_text(link, finding_line(finding), ink)
            link.setToolTip(tooltip(finding.advice) + tooltip("Click to mark its parts."))
        explained = shown.index(findings.marked) if findings.marked in shown else 0
        self._column.insertWidget(min(explained + 1, len(self.links)), self.advice)
        show_text(self.advice, shown[explained].advice if shown else "")
        folding = "Hide the notes" if is_unfolded else notes_line(notes)
        show_text(self.notes, folding if notes else "", Ink.FAINT)
        show_text(self.note, findings.note, Ink.FAINT)
        self.setVisible(bool(findings.found or findings.note))

    def _toggle(self, place: int) -> None:
        findings = self._workbench.selected.findings
        if place < len(found := findings.found):
            self._workbench.mark(None if found[place] == findings.marked else found[place])

    def _toggle_notes(self) -> None:
        marked = self._workbench.selected.findings.marked
        is_marked = marked is not None and marked.severity is Severity.NOTE
        self._shows_notes = not (self._shows_notes or is_marked)
        if is_marked:
            self._workbench.mark(None)
        self.refresh()
