import os
import shutil
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from fullnt_gui import desktop
from solver_core import InputError
from solver_core.record.run_file import load_run
from tests.data import CASES, ROOT

COMMAND = Path(sysconfig.get_path("scripts")) / "fullnt"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about X11")


def environment(**added):
    dropped = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    return {name: value for name, value in os.environ.items() if name not in dropped} | added


@contextmanager
def own_display():
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"],
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


@pytest.mark.parametrize(
    ("added", "cause"),
    [
        ({}, "there is no display"),
        ({"DISPLAY": "nonsense"}, "does not answer"),
        ({"QT_QPA_PLATFORM": "none"}, "Qt cannot open"),
    ],
)
def test_no_display_gives_one_message(added, cause):
    done = subprocess.run(
        [COMMAND], env=environment(**added), capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 2
    assert cause in done.stderr
    assert "fullnt solve" in done.stderr


def test_the_packages_that_are_really_missing_are_named(monkeypatch):
    monkeypatch.setattr(
        desktop,
        "_can_load",
        lambda name: not any(part in name for part in ("libqxcb", "icccm", "keysyms")),
    )
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "nonsense")
    with (
        pytest.raises(InputError, match=r"install libxcb-icccm4 libxcb-keysyms1$"),
        desktop.checked_desktop(),
    ):
        pass


def test_show_returns_when_its_window_closes(tmp_path):
    script = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import fullnt_gui, solver_core
app = QApplication([])
def look():
    for window in app.topLevelWidgets():
        if window.isVisible() and window.windowTitle().startswith("mine"):
            print(window.windowTitle().split()[0], window.close())
timer = QTimer(interval=20, timeout=look)
timer.start()
for _ in range(2):
    fullnt_gui.show(solver_core.Problem.from_arrays([[1]], [[[1]]], [1], name="mine"))
"""
    output = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path)},
        encoding="utf-8",
    )
    assert output.split() == ["mine", "True"] * 2


@pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)
def test_the_installed_app_on_a_real_display(tmp_path):
    with own_display() as display:
        env = environment(DISPLAY=display, XDG_CONFIG_HOME=str(tmp_path))

        def xdotool(*words):
            return subprocess.run(
                ["xdotool", *words], env=env, capture_output=True, encoding="utf-8", timeout=60
            ).stdout

        def focus(title):
            xdotool("search", "--sync", "--onlyvisible", "--name", title, "windowfocus", "--sync")
            time.sleep(0.5)

        app = subprocess.Popen([COMMAND, CASES / "base.dat-s"], env=env, cwd=tmp_path)
        try:
            focus("base.dat-s")
            xdotool("key", "--delay", "400", "Right", "Right", "Right", "ctrl+s")
            focus("Save run")
            xdotool("key", "Return")
            deadline = time.monotonic() + 60
            while not (tmp_path / "base_run1.fullnt").exists():  # or quitting would ask about it
                assert time.monotonic() < deadline, "the run was not saved"
                time.sleep(0.1)
            focus("base.dat-s")
            xdotool("key", "ctrl+q")
            assert app.wait(60) == 0
        finally:
            app.kill()
    assert load_run(tmp_path / "base_run1.fullnt").last_k == 3
