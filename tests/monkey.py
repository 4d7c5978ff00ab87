"""Random actions at the window."""

import random

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMessageBox

from fullnt_gui.resources import gallery
from solver_core.methods.table import METHODS
from tests.data import CASES
from tests.user import User

KEYS = (
    *("Space", "Right", "Left") * 4, "Home", "End", "End", "Ctrl+End", "Ctrl+.", "Ctrl+R",
    "Ctrl+Right", "Ctrl+Left", "Ctrl+Up", "Ctrl+Delete", "Ctrl+=", "Ctrl+-", "Ctrl+0", "Ctrl+M",
    "Escape", *(f"Ctrl+{number}" for number in range(1, 6)),
)  # fmt: skip
VALUES = ("", "0.3", "0.9", "1/60", "1e-3", "5", "1e6", "0", "-1", "x")
EXPORTS = {
    "save": ".fullnt",
    "trace": ".csv",
    "iterate": ".npz",
    "result": ".sol",
    "summary": ".csv",
    "problem": ".mat",
}


class Monkey:
    def __init__(self, seed, folder):
        self.rng, self.folder, self.user = random.Random(seed), folder, User()
        self.written = []

    def act(self):
        actions = {
            self.press: 40,
            self.scrub: 8,
            self.click_plot: 6,
            self.change_setting: 8,
            self.change_method: 4,
            self.open_file: 4,
            self.open_example: 3,
            self.export: 3,
            self.export_figure: 0.3,
            self.reopen_window: 0.5,
        }
        self.rng.choices(list(actions), list(actions.values()))[0]()
        self.user.frame()
        for dialog in self.user.dialogs():
            # A key may answer a question about unsaved runs with "Save…".
            assert isinstance(dialog, QMessageBox | QFileDialog), getattr(dialog, "details", dialog)
            dialog.reject()
        bench = self.user.bench
        assert 0 <= bench.cursor <= max(0, bench.run.last_k)
        ks = bench.run.trace.column("k")
        assert (ks == range(len(ks))).all()

    def press(self):
        self.user.press(self.rng.choice(KEYS))

    def _click_somewhere(self, widget):
        self.user.click(
            widget,
            QPoint(self.rng.randrange(1, widget.width()), self.rng.randrange(1, widget.height())),
        )

    def scrub(self):
        self._click_somewhere(self.user.window.timeline.scrubber)

    def click_plot(self):
        canvas = self.rng.choice(self.user.window.tabs.view().plots).canvas
        if canvas.isVisible():
            self._click_somewhere(canvas.viewport())

    def change_setting(self):
        field = self.user.window.settings.fields[
            self.rng.choice(["theta", "tau", "zeta", "eps", "max_iter"])
        ]
        if field.isEnabled():
            self.user.type(self.rng.choice(VALUES), field)
            self.user.press("Return")

    def change_method(self):
        box = self.user.window.settings.method
        box.setCurrentText(self.rng.choice(list(METHODS)))
        box.activated.emit(box.currentIndex())

    def open_file(self):
        self.user.window.sources.open_file(self.rng.choice(sorted(CASES.iterdir()) + self.written))

    def open_example(self):
        self.user.window.sources.open_example(self.rng.choice(gallery()))

    def export(self):
        name = self.rng.choice(list(EXPORTS))
        self.user.window.bars.actions[name].trigger()
        self._give_file(EXPORTS[name])

    def export_figure(self):
        self.user.press("Ctrl+E")
        if self.user.dialogs():
            self.user.dialog().accept()
            self._give_file(".svg")

    def _give_file(self, suffix):
        for dialog in self.user.dialogs():
            self.written.append(self.folder / f"{len(self.written)}{suffix}")
            if not isinstance(dialog, QMessageBox):
                dialog.findChild(QLineEdit).setText(str(self.written[-1]))
                dialog.accept()

    def reopen_window(self):
        self.user.leave()
        self.user = User()
