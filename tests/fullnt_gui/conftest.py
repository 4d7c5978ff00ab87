import sys

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtGui import QFont

from tests.user import User


@pytest.fixture
def preferences(qtbot, qapp, tmp_path):
    """Each test has its own. Through `qtbot`, an exception in any slot fails the test."""
    if sys.platform == "win32":  # Or else it is the first of matplotlib's fonts, a tiny one.
        qapp.setFont(QFont("DejaVu Sans", 9))
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "config")
    )


@pytest.fixture
def user(preferences):
    user = User()
    yield user
    faults = [dialog.details for dialog in user.dialogs() if hasattr(dialog, "details")]
    user.leave()
    assert faults == []
