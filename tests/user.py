"""Someone at the window, who presses keys and clicks."""

import threading
import time

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QToolBar

from fullnt_gui.window.main_window import MainWindow


def our_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("fullnt")]


class User:
    def __init__(self, size=(1280, 720)):
        self.window = MainWindow()
        self.window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.bench = self.window.workbench
        if size:
            self.window.resize(*size)
        self.window.show()
        self.settle()

    def frame(self):
        self.window.next_frame()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "the window hangs"
            time.sleep(0.002)
            self.frame()
        self.frame()

    def is_idle(self):
        is_solving = any(entry.driver.is_busy for entry in self.bench.listed_runs)
        return not (is_solving or self.bench.is_running or self.bench.jobs.is_busy)

    def settle(self):
        """Until nothing moves for two frames."""
        for _ in range(3):
            self.wait(self.is_idle)

    def dialogs(self):
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def dialog(self):
        self.wait(self.dialogs)
        return self.dialogs()[-1]

    def _focus(self):
        front = self.dialogs()[-1] if self.dialogs() else self.window
        if not front.isActiveWindow():
            front.activateWindow()
            # Qt's own wait ends at once while a closed popup of the window is still active.
            deadline = time.monotonic() + 5
            while not front.isActiveWindow() and time.monotonic() < deadline:
                QTest.qWait(1)
        return front.focusWidget() or front

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def do(self, *keys):
        for key in keys:
            self.press(key)
            self.settle()

    def type(self, text, field=None):
        """In place of what the field holds."""
        if field is not None:
            self._unfold(field)
            self.click(field)
            field.setFocus()
        self.press("Ctrl+A", "Backspace")
        QTest.keyClicks(self._focus(), str(text))

    def _unfold(self, field):
        settings = self.window.settings
        if field.isHidden() and settings.isAncestorOf(field):
            self.click(settings.more)

    def enter(self, text, field=None):
        self.type(text, field)
        self.do("Return")

    def click(self, widget, point=None):
        self._focus()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center())

    def click_button(self, text):
        self.click(next(button for button in self.dialog().buttons() if text in button.text()))
        self.settle()

    def choose(self, box, value):
        self._unfold(box)
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findData(value), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def command(self, name):
        """From its menu."""
        action = self.window.bars.actions[name]
        menu = next(menu for menu in self.window.bars.menus.values() if action in menu.actions())
        menu.popup(self.window.pos())
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        menu.close()
        self.frame()

    def button_of(self, name):
        """In the tool bar."""
        return self.window.findChild(QToolBar).widgetForAction(self.window.bars.actions[name])

    def give_file(self, path):
        dialog = self.dialog()
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit).setText(str(path))
        QTest.keyClick(dialog.findChild(QLineEdit), Qt.Key.Key_Return)
        self.settle()

    def open(self, path):
        self.press("Ctrl+O")
        self.give_file(path)

    def view(self, title):
        bar = self.window.tabs.bar
        self.click(
            bar, bar.tabRect([bar.tabText(i) for i in range(bar.count())].index(title)).center()
        )
        self.wait(lambda: not self.bench.jobs.is_busy)
        return self.window.tabs.view()

    def point_of(self, plot, x, y=None):
        """Where these positions are in the plot's canvas; by default half way up."""
        view = plot.canvas.view
        y = sum(view.viewRange()[1]) / 2 if y is None else y
        return plot.canvas.mapFromScene(view.mapViewToScene(QPointF(x, y)))

    def leave(self):
        for dialog in self.dialogs():
            dialog.reject()
        self.window.close_without_asking()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        for thread in our_threads():
            thread.join(20)
        assert our_threads() == []
