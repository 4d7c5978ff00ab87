"""Type or paste a small problem, and see its set."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontDatabase, QKeySequence, QShortcut, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QTextEdit,
    QWidget,
)

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.dialogs.set_preview import SetPreview
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.jobs import Job, Jobs
from fullnt_gui.widgets.controls import is_dark, named, scrolling, show_text, text_label
from fullnt_gui.widgets.painting import colour
from solver_core.errors import InputError
from solver_core.formats import TypingError, objective_edit, parse_problem
from solver_core.linalg import Array
from solver_core.problem import Problem

TEMPLATE = """\
maximize x + y
subject to
  [1 x; x 1-y] >= 0   % semidefinite
  x <= 2
  y >= -1
"""
_PAUSE_BEFORE_AN_ERROR = 400  # milliseconds, so that half-typed text shows no error


class EditorDialog(FormDialog):
    """The editor opens on `text`. A button brings back `earlier_text`, which was typed last."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        text: str,
        earlier_text: str,
        open_problem: Callable[[Problem], object],
    ) -> None:
        super().__init__(parent, "Type a problem", "Open")
        self._jobs, self._open_problem, self._is_closed = jobs, open_problem, False
        self._parsed: tuple[str, Problem | InputError] | None = None
        self.editor = named(QPlainTextEdit(text or TEMPLATE, tabChangesFocus=True), "The problem")
        self.editor.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.preview = SetPreview(jobs)
        halves = QSplitter(childrenCollapsible=False)
        for widget in (self.editor, scrolling(self.preview)):
            halves.addWidget(widget)
        halves.setSizes([4500, 5500])
        halves.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.form.addRow(
            text_label(
                "Write maximize x + y, and below it constraints such as [1 x; x 1-y] >= 0 or "
                "x <= 2. Or give C, A1, A2, … and b, as in MATLAB, NumPy or a spreadsheet, to "
                "maximise bᵀy with C − Σ yᵢAᵢ ⪰ 0. Ctrl+Enter opens it."
            )
        )
        self.form.addRow(halves)
        if earlier_text.strip() and earlier_text != text:
            back = self.buttons.addButton("Last typed text", QDialogButtonBox.ButtonRole.ResetRole)
            back.clicked.connect(lambda: self._replace((0, len(self.text)), earlier_text))
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self.accept)
        self.resize_in_lines(68, 40)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_AN_ERROR)
        self._pause.timeout.connect(self._show_error)
        self.editor.textChanged.connect(self._check)
        self.preview.objective_dragged.connect(self._write_objective)
        self.editor.setFocus()
        self._check()

    @property
    def text(self) -> str:
        return self.editor.toPlainText()

    def _check(self) -> None:
        text, self.preview.is_current = self.text, False
        self.editor.setExtraSelections([])
        self._pause.start()
        take = partial(self._take, text)
        self._jobs.start(Job(lambda job: parse_problem(text), take, take, lane=self))

    def _take(self, text: str, parsed: Problem | InputError) -> None:
        if self._is_closed:
            return
        self._parsed = text, parsed
        if isinstance(parsed, Problem):
            self.preview.is_current = text == self.text
            self.preview.show_problem(parsed)
            show_text(self.error, f"A problem with n = {parsed.n} and m = {parsed.m}.", Ink.GOOD)
        elif not self._pause.isActive():
            self._show_error()

    def _show_error(self) -> None:
        text, parsed = self._parsed or (None, None)
        if text == self.text and isinstance(parsed, InputError):
            self.refuse(parsed)
            self.preview.mark_outdated()

    def _write_objective(self, b: Array, goes_on: bool) -> None:
        """Write a dragged b into the text, so that a whole drag is one step to undo."""
        with suppress(InputError):  # keys may have been pressed during the drag
            self._replace(*objective_edit(self.text, b), goes_on)

    def _replace(self, span: tuple[int, int], text: str, joins_last_edit: bool = False) -> None:
        cursor = self._selection(span)
        cursor.joinPreviousEditBlock() if joins_last_edit else cursor.beginEditBlock()
        cursor.insertText(text)
        cursor.endEditBlock()

    def _selection(self, span: tuple[int, int]) -> QTextCursor:
        """Select a span of the text, which Qt counts in UTF-16 units."""
        start, stop = (
            len(self.text[:end].encode("utf-16-le", "surrogatepass")) // 2 for end in span
        )
        cursor = QTextCursor(self.editor.document())
        cursor.setPosition(stop)
        cursor.setPosition(start, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def submit(self) -> None:
        text, parsed = self._parsed or (None, None)
        if text != self.text or not isinstance(parsed, Problem):
            parsed = parse_problem(self.text)
        self._open_problem(parsed)

    def done(self, result: int) -> None:
        self._is_closed = True
        self.preview.stop()
        super().done(result)

    def refuse(self, error: InputError) -> None:
        if not isinstance(error, TypingError) or error.span == (0, 0):
            super().refuse(error)
            return
        cursor = self._selection(error.span)
        super().refuse(InputError(f"Line {cursor.blockNumber() + 1}: {error}"))
        style, selection = QTextCharFormat(), QTextEdit.ExtraSelection()
        style.setBackground(colour(Ink.BAD, is_dark(self), 0.25))
        style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        selection.cursor, selection.format = cursor, style  # type: ignore[attr-defined]
        self.editor.setExtraSelections([selection])
