"""Random actions at the window."""

import random
import time
from importlib import import_module
from importlib.util import find_spec

import numpy as np
from PySide6.QtWidgets import QComboBox, QFileDialog, QLineEdit, QMessageBox, QPushButton

from fullnt_gui.dialogs.messages import FaultDialog
from fullnt_gui.resources import gallery
from fullnt_gui.state.changes import let_go
from fullnt_gui.views import VIEWS
from solver_core import Problem
from solver_core.ipm.planning import Settings, allows_digits
from tests.data import CASES, FAULTS
from tests.random_gestures import RandomGestures
from tests.user import User

KEYS = (
    *("Space", "Right", "Left", "Shift+Right", "End") * 3, "Shift+Left", "Home", "Ctrl+End",
    "Ctrl+.", "Ctrl+Up", "Alt+Left", "Alt+Up", "Escape", "Tab",
)  # fmt: skip
SIZES = ((1280, 720), (900, 550), (683, 354))
FILES = sorted(
    path for folder in (CASES, FAULTS) for path in folder.iterdir() if path.stat().st_size < 2000
)
CVXPY_MODELS = ("correlations", "switched_system", "quantum_state", "unbounded_portfolio")
# Those that lead furthest come more often than the other commands.
MAIN_COMMANDS = (
    "type", "sweep", "all methods", "rename", "save", "open", "undo", "variant", "study", "tour",
)  # fmt: skip


class Monkey:
    def __init__(self, seed, folder):
        self.rng, self.folder = random.Random(seed), folder
        self._open_window()

    def _open_window(self):
        self.user = User()
        self.gestures = RandomGestures(self.user, self.rng)

    def act(self):
        window = self.user.window
        actions = {
            lambda: self.user.press(self.rng.choice(KEYS)): 24,
            lambda: self.gestures.use_any_control(window.tabs.view()): 24,
            lambda: self.gestures.use_any_control(window): 12,
            lambda: self.gestures.use_plot(self.rng.choice(window.tabs.view().plots).canvas): 6,
            lambda: self.command(*VIEWS): 9,
            lambda: self.command(*MAIN_COMMANDS): 6,
            lambda: self.command(*(name for name in window.bars.actions if name != "quit")): 10,
            lambda: window.sources.open_file(self.rng.choice(FILES)): 2,
            lambda: window.sources.open_example(self.rng.choice(gallery())): 2,
            lambda: window.resize(*self.rng.choice(SIZES)): 1,
            lambda: self.gestures.choose(window.tabs.beside): 2,
            lambda: self.gestures.use_any_control(window.settings): 4,
            lambda: self.gestures.use_any_control(window.tour): 4,
            self.drag_objective: 2,
            self.solve_with_digits: 0.5,
            self.linger: 6,
            self.debug: 2,
            self.reopen_window: 0.3,
        }
        self.rng.choices(list(actions), list(actions.values()))[0]()
        self.answer_dialogs()
        bench = self.user.bench
        assert 0 <= bench.cursor <= max(0, bench.run.last_k)
        ks = bench.run.trace.column("k")
        assert (ks == range(len(ks))).all()

    def command(self, *names):
        self.user.window.bars.actions[self.rng.choice(names)].trigger()

    def linger(self, seconds=0.15):
        """So that work in the background gets to deliver."""
        deadline = time.monotonic() + seconds
        self.user.wait(lambda: self.user.is_idle() or time.monotonic() > deadline)

    def drag_objective(self):
        self.command("Geometry")
        self.linger()
        view = self.user.window.tabs.view("Geometry")
        for _ in range(3):
            if view.isVisible() and view.drawn is not None and view.drawn.pivot is not None:
                view.move_objective(np.array([self.rng.gauss(0, 1) for _ in view.drawn.pivot]))
                self.linger(0.05)
        let_go(self.user.bench)

    def solve_with_digits(self):
        self.user.window.sources.open_example(self.rng.choice(gallery()))
        self.linger()
        self.answer_dialogs()
        if allows_digits(self.user.bench.problem):
            self.user.bench.apply(Settings(digits=20))
            self.command("end")

    def debug(self):
        """Solve what may be a faulty model, and follow up the result. Chance seldom gets so far."""
        window = self.user.window
        if self.rng.random() < 0.3 and find_spec("cvxpy"):
            model = getattr(import_module("tests.cvxpy_faults"), self.rng.choice(CVXPY_MODELS))
            window.sources.open_problem(Problem.from_cvxpy(model()))
        else:
            window.sources.open_file(self.rng.choice(FILES))
        for go_on in (
            lambda: self.gestures.choose(window.settings.method),
            lambda: self.command("end"),
            lambda: self.gestures.use_any_control(window.result),
            lambda: self.gestures.use_any_control(window.result),
            lambda: self.command("Model"),
            lambda: self._press_a_button(window.tabs.view()),
        ):
            self.linger(0.5)
            self.answer_dialogs()
            go_on()

    def _press_a_button(self, within):
        buttons = within.findChildren(QPushButton)
        if shown := [button for button in buttons if button.isVisible()]:
            self.rng.choice(shown).click()

    def answer_dialogs(self):
        self.user.frame()
        while dialogs := self.user.dialogs():
            dialog = dialogs[-1]
            assert not isinstance(dialog, FaultDialog), dialog.details
            if isinstance(dialog, QMessageBox):
                assert ".fullnt:" not in dialog.text(), dialog.text()  # what was saved must open
                self._press_a_button(dialog)
            elif isinstance(dialog, QFileDialog):
                self._give_file(dialog)
            elif self.rng.random() < 0.75:
                self.gestures.use_any_control(dialog)
                self.linger(0.05)
            else:
                self._press_a_button(dialog.buttons)
            self.user.frame()

    def _give_file(self, dialog):
        written = sorted(self.folder.glob("[0-9]*"))
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            self.gestures.choose(dialog.findChild(QComboBox, "fileTypeCombo"))
            path = self.folder / f"{self.rng.getrandbits(48)}"
        else:
            runs = [path for path in written if path.suffix == ".fullnt"]
            path = self.rng.choice(self.rng.choice((runs, runs, written)) or FILES)
        dialog.findChild(QLineEdit).setText(str(path))
        dialog.accept()

    def reopen_window(self):
        self.user.leave()
        self._open_window()
