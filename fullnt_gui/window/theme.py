"""Light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette

from fullnt_gui.plots.palette import Ink

SCHEMES = ("system", "light", "dark")

_Role = QPalette.ColorRole
_GROUNDS = {  # light, dark
    _Role.Window: ("#f1f3f5", "#262b32"),
    _Role.Button: ("#f6f7f9", "#3d444d"),
    _Role.AlternateBase: ("#f6f7f9", "#22272d"),
    _Role.Highlight: ("#cfe4f5", "#33587a"),
}
_INKS = {
    Ink.PAPER: (_Role.Base, _Role.ToolTipBase),
    Ink.TEXT: (
        _Role.WindowText,
        _Role.Text,
        _Role.ButtonText,
        _Role.HighlightedText,
        _Role.ToolTipText,
    ),
    Ink.FAINT: (_Role.PlaceholderText,),
    Ink.PRIMAL: (_Role.Link, _Role.Accent),
}


def is_dark_scheme(scheme: str) -> bool:
    if scheme in ("light", "dark"):
        return scheme == "dark"
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def palette(is_dark: bool) -> QPalette:
    made = QPalette(
        QColor(_GROUNDS[_Role.Button][is_dark]), QColor(_GROUNDS[_Role.Window][is_dark])
    )
    for role, colours in _GROUNDS.items():
        made.setColor(role, QColor(colours[is_dark]))
    for ink, roles in _INKS.items():
        for role in roles:
            made.setColor(role, QColor(ink.colour(is_dark)))
    for role in (*_INKS[Ink.TEXT], _Role.PlaceholderText):
        made.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#6b7480" if is_dark else "#9aa1a9")
        )
    for role in (_Role.Base, _Role.Button):
        made.setColor(QPalette.ColorGroup.Disabled, role, made.color(_Role.Window))
    return made
