"""A small window scrolls its contents, and does not crush them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget


class _Holder(QWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content, layout = content, QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(content)

    def heightForWidth(self, width: int) -> int:
        """The least. Qt would add up the preferred heights, in which a plot counts for nothing."""
        layout = self._content.layout()
        return -1 if layout is None else layout.minimumHeightForWidth(width)


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(_Holder(content))
    return area
