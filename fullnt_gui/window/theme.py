"""The light and the dark look, and icons in the colour of the text."""

from functools import cache
from string import Template

from PySide6.QtCore import QDir, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette, QPixmap

from fullnt_gui.plots.colours import Ink
from fullnt_gui.resources import ASSETS

SCHEMES = ("system", "light", "dark")
_Role = QPalette.ColorRole
_GROUNDS = {  # light, dark
    _Role.Window: ("#f3f5f7", "#262b32"),
    _Role.Button: ("#ffffff", "#323942"),
    _Role.Midlight: ("#e6eaee", "#3d454f"),
    _Role.Mid: ("#d3d9df", "#454d58"),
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
_DISABLED = ("#8c949d", "#78828e")
_SHEET_ROLES = {  # by their names in window.qss
    "window": _Role.Window, "button": _Role.Button, "hover": _Role.Midlight, "line": _Role.Mid,
    "highlight": _Role.Highlight, "paper": _Role.Base, "text": _Role.Text, "accent": _Role.Link,
    "faint": _Role.PlaceholderText,
}  # fmt: skip
_SHAPES = {
    "open": '<path d="M2 4h4l1.5 1.5H14V13H2z"/>',
    "generate": '<rect x="2.5" y="2.5" width="11" height="11" rx="2"/>'
    '<path d="M5.5 5.5h.1M8 8h.1M10.5 10.5h.1"/>',
    "gallery": '<path d="M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM9.5 9.5h4v4h-4z"/>',
    "restart": '<path d="M3.2 6A5.2 5.2 0 1 1 3 9.5M3 2.5V6h3.5"/>',
    "back": '<path d="M12.5 3.5v9"/><path d="M9.5 3.5v9L3 8z" fill="INK"/>',
    "play": '<path d="M4.5 2.8v10.4L13 8z" fill="INK"/>',
    "pause": '<path d="M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z" fill="INK"/>',
    "step": '<path d="M3.5 3.5v9"/><path d="M6.5 3.5v9L13 8z" fill="INK"/>',
    "end": '<path d="M14 3.5v9"/><path d="M2 4.5v7L6 8zM7.5 4.5v7l4-3.5z" fill="INK"/>',
    "stop": '<path d="M4 4h8v8H4z" fill="INK"/>',
    "export": '<path d="M8 10V2.5M5 5.2l3-3 3 3M2.5 9.5v4h11v-4"/>',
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
        made.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED[is_dark]))
    for role in (_Role.Base, _Role.Button):
        made.setColor(QPalette.ColorGroup.Disabled, role, made.color(_Role.Window))
    return made


def style_sheet(is_dark: bool) -> str:
    """Return the look of the controls, whose colours a platform's style would otherwise choose."""
    QDir.setSearchPaths("fullnt", [str(ASSETS)])
    colours = palette(is_dark)
    return Template((ASSETS / "window.qss").read_text(encoding="utf-8")).substitute(
        {name: colours.color(role).name() for name, role in _SHEET_ROLES.items()},
        disabled=_DISABLED[is_dark],
        grid=Ink.GRID.colour(is_dark),
    )


@cache
def icon(name: str, is_dark: bool) -> QIcon:
    made = QIcon()
    for mode, opacity in ((QIcon.Mode.Normal, 1.0), (QIcon.Mode.Disabled, 0.3)):
        svg = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" width="64" height="64">'
            '<g fill="none" stroke="INK" stroke-width="1.4" stroke-linecap="round" '
            f'stroke-linejoin="round" opacity="{opacity}">{_SHAPES[name]}</g></svg>'
        )
        pixmap = QPixmap()
        pixmap.loadFromData(svg.replace("INK", Ink.TEXT.colour(is_dark)).encode())
        made.addPixmap(pixmap, mode)
    return made
