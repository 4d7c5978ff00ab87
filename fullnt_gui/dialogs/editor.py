"""Type or paste a small problem."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontDatabase, QKeySequence, QShortcut, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.palette import Ink
from fullnt_gui.widgets.controls import is_dark, named, show_text, text_label
from fullnt_gui.widgets.painting import colour
from solver_core.errors import InputError
from solver_core.formats import TypingError, parse_problem
from solver_core.problem import Problem

TEMPLATE = """\
% MATLAB, NumPy, or rows pasted from a spreadsheet
C  = [2 1 0; 1 2 0; 0 0 1]
A1 = np.array([[1, 0, 0], [0, -1, 0], [0, 0, 1]])
A2 =
0  1  0
1  0  1
0  1  0
b  = [1 0.5]
"""
_PAUSE_IN_TYPING = 400  # milliseconds
_LONGEST_TEXT_TO_CHECK_LIVE = 20_000


class EditorDialog(FormDialog):
    def __init__(
        self, parent: QWidget, text: str, open_problem: Callable[[Problem], object]
    ) -> None:
        super().__init__(parent, "Type a problem", "Open")
        self._open_problem = open_problem
        self.editor = named(QPlainTextEdit(text or TEMPLATE, tabChangesFocus=True), "The problem")
        self.editor.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.form.addRow(
            text_label(
                "Minimise C•X over X ⪰ 0 with Aᵢ•X = bᵢ. "
                "Give C, A1, A2, … and b. Ctrl+Enter opens it."
            )
        )
        self.form.addRow(self.editor)
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self.accept)
        self.resize_in_lines(38, 24)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_IN_TYPING)
        self._timer.timeout.connect(self.check)
        self.editor.textChanged.connect(self._timer.start)
        self.check()

    def check(self) -> None:
        self.editor.setExtraSelections([])
        if len(text := self.editor.toPlainText()) > _LONGEST_TEXT_TO_CHECK_LIVE:
            show_text(self.error, "")
            return
        try:
            problem = parse_problem(text)
        except InputError as error:
            self.refuse(error)
        else:
            show_text(self.error, f"A problem with n = {problem.n} and m = {problem.m}.", Ink.GOOD)

    def submit(self) -> None:
        self._open_problem(parse_problem(self.editor.toPlainText()))

    def refuse(self, error: InputError) -> None:
        if not isinstance(error, TypingError) or error.span == (0, 0):
            super().refuse(error)
            return
        text, cursor = self.editor.toPlainText(), self.editor.textCursor()
        start, stop = (
            len(text[:end].encode("utf-16-le", "surrogatepass")) // 2 for end in error.span
        )  # Qt's count
        cursor.setPosition(start)
        super().refuse(InputError(f"Line {cursor.blockNumber() + 1}: {error}"))
        cursor.setPosition(stop, QTextCursor.MoveMode.KeepAnchor)
        look, selection = QTextCharFormat(), QTextEdit.ExtraSelection()
        look.setBackground(colour(Ink.BAD, is_dark(self), 0.25))
        look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        selection.cursor, selection.format = cursor, look  # type: ignore[attr-defined]
        self.editor.setExtraSelections([selection])
