"""A random use of any control on the screen. Controls are found, so new ones need no listing."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialogButtonBox,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QSplitterHandle,
    QTabBar,
    QToolBar,
    QWidget,
)

from fullnt_gui.widgets.canvas import Canvas
from fullnt_gui.widgets.controls import Link
from fullnt_gui.widgets.legend import Legend
from fullnt_gui.widgets.pseudocode import PseudocodeTable

TEXTS = (
    "", "0.3", "0.9", "1/60", "1e-3", "5", "1e6", "0", "-1", "x", "0.999999",
    "0.2:0.3:0.8", "1e-2:*100:1e2", "2, 4", "<b>$x_1^{$</b> & %s", "20",
    "1/(4*n)", "2*(1 - v)", "1/v - v", "log(v - 1)", "1 - v^2", "(t^2 - 1)/2 - log(t)", "n^-9",
)  # fmt: skip
SCRAPS = (
    "1", "0", "-", " ", "]", ";", "e9", "sqrt(2)", "\nA3 = eye(3)\nb = [1 0 1]\n",
    "x", "*y", "\nx <= 2\n", "\nx + z == 1\n",
)  # fmt: skip
MODELS = (
    "maximize x + y\n[1 x; x 1-y] >= 0\nx <= 2",
    "minimize t\n[t x; x 1] >= 0\nx + y == 1\ny <= -1",
    "maximize a\n[1 a b; a 1 c; b c 1] >= 0",
    "maximize x\nx >= 1\nx <= 0",
)
LEFT = Qt.MouseButton.LeftButton


class RandomGestures:
    def __init__(self, user, rng):
        self.user, self.rng = user, rng
        self._uses = {
            Canvas: self.use_plot,
            Legend: self.use_legend,
            QComboBox: self.choose,
            QSpinBox: lambda box: self.enter(box, rng.randrange(7)),
            QLineEdit: lambda field: self.enter(field, rng.choice(TEXTS)),
            QPlainTextEdit: self.edit,
            QAbstractItemView: self.click_item,
            QAbstractSlider: self.drag,
            QSplitterHandle: self.drag,
            **dict.fromkeys((QAbstractButton, QTabBar, Link, PseudocodeTable), self.click),
        }

    def use_any_control(self, within):
        controls = [
            (widget, use)
            for widget in within.findChildren(QWidget)
            if widget.isVisible() and widget.isEnabled() and widget.window() is within.window()
            if not isinstance(widget.parent(), QToolBar | QSpinBox | QDialogButtonBox)
            for control, use in self._uses.items()
            if isinstance(widget, control)
        ]
        if controls:
            widget, use = self.rng.choice(controls)
            use(widget)

    def _somewhere(self, widget):
        return QPoint(
            *(self.rng.randint(1, max(1, length - 1)) for length in widget.size().toTuple())
        )

    def click(self, widget):
        self.user.click(widget, self._somewhere(widget))

    def click_item(self, view):
        point = self._somewhere(view.viewport())
        self.user.click(view.viewport(), QPoint(point.x(), point.y() // self.rng.choice((1, 4))))

    def drag(self, widget):
        """From a handle, if the pointer finds one. A key may be pressed on the way."""
        for _ in range(12):
            QTest.mouseMove(widget, start := self._somewhere(widget))
            if widget.cursor().shape() == Qt.CursorShape.OpenHandCursor:
                break
        QTest.mousePress(widget, LEFT, pos=start)
        for _ in range(3):
            QTest.mouseMove(widget, end := 2 * self._somewhere(widget) - start)
            self.user.frame()
        if self.rng.random() < 0.2:
            self.user.press(self.rng.choice(("Right", "Left", "Home")))
        QTest.mouseRelease(widget, LEFT, pos=end)

    def turn_wheel(self, widget):
        at, turn = QPointF(self._somewhere(widget)), QPoint(0, 120 * self.rng.randint(-30, 30))
        buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        phase, on_screen = Qt.ScrollPhase.NoScrollPhase, widget.mapToGlobal(at)
        event = QWheelEvent(at, on_screen, QPoint(), turn, buttons, keys, phase, False)
        QApplication.sendEvent(widget, event)

    def use_plot(self, canvas):
        if canvas.isVisible():
            self.rng.choice((self.click, self.drag, self.drag, self.turn_wheel))(canvas.viewport())

    def use_legend(self, legend):
        if legend.boxes:
            entry = self.rng.choice(list(legend.boxes.values())).center().toPoint()
            QTest.mouseMove(legend, entry)
            self.user.click(legend, entry)

    def choose(self, box):
        flags = (box.model().flags(box.model().index(row, 0)) for row in range(box.count()))
        if rows := [row for row, flag in enumerate(flags) if flag & Qt.ItemFlag.ItemIsEnabled]:
            box.setCurrentIndex(row := self.rng.choice(rows))
            box.activated.emit(row)
            box.textActivated.emit(box.itemText(row))

    def enter(self, field, text):
        self.user.type(text, field)
        self.user.press("Tab" if self.user.dialogs() else "Return")

    def edit(self, editor):
        if self.rng.random() < 0.3:
            editor.setPlainText(self.rng.choice(MODELS))
        cursor, length = editor.textCursor(), editor.document().characterCount()
        cursor.setPosition(start := self.rng.randrange(length))
        stop = min(length - 1, start + self.rng.randrange(3))
        cursor.setPosition(stop, cursor.MoveMode.KeepAnchor)
        cursor.insertText(self.rng.choice(SCRAPS))
        self.user.frame()
        if self.rng.random() < 0.6:
            editor.undo()
