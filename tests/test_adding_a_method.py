"""The recipe of docs/architecture.md, followed in a copy of the source."""

import os
import shutil
import subprocess
import sys

from tests.data import ROOT
from tests.test_docs import blocks

TRIAL = """
import pytest

from fullnt_gui.cli import main
from solver_core.ipm.planning import Settings
from tests.data import CASES
from tests.fullnt_gui.conftest import preferences, user


@pytest.mark.parametrize("view", ["convergence", "step", "geometry", "matrices"])
def test_on_the_command_line(view):
    solve = ["solve", str(CASES / "base.dat-s"), "--method", "square-root", "--save", "run.fullnt"]
    assert main(solve) == 0
    assert main(["export", "run.fullnt", "--iteration=9", "--view", view, "--figure=f.svg"]) == 0


def test_in_the_window(user):
    user.bench.apply(Settings("square-root"))
    user.press("End")
    user.settle()
    assert user.bench.run.verdict.status == "optimal"
    user.bench.seek(9)
    for index in range(user.window.tabs.bar.count()):
        user.window.tabs.bar.setCurrentIndex(index)
        user.settle()
"""


def test_one_file_and_one_line_add_a_method(tmp_path):
    for folder in ("solver_core", "fullnt_gui", "assets", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("saved"))
    methods = tmp_path / "solver_core" / "ipm" / "methods"
    (recipe,) = blocks("python", "docs/architecture.md")
    (methods / "square_root.py").write_text(recipe, encoding="utf-8")
    table = (methods / "__init__.py").read_text(encoding="utf-8")
    table = table.replace("predictor_corrector", "predictor_corrector, square_root")
    (methods / "__init__.py").write_text(table, encoding="utf-8")

    (tmp_path / "test_trial.py").write_text(TRIAL, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTEST_QT_API": "pyside6"}
    command = [sys.executable, "-m", "pytest", "-q", "test_trial.py"]
    assert subprocess.run(command, cwd=tmp_path, env=environment).returncode == 0
