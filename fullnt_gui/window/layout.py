"""The window's three columns and its tabs. The outer columns fold away if room is short."""

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QHBoxLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedLayout,
    QTabWidget,
    QWidget,
)

from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TAB_QUESTIONS
from fullnt_gui.views import VIEWS
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, control, scrolling, tooltip

LEFT, RIGHT = 0, 1
_PANEL_WIDTH, _LEAST_PANEL_WIDTH, _LEAST_MIDDLE_WIDTH = 14, 12, 48  # in heights of a line of text


class FoldButton(QAbstractButton):
    """This strip along an outer panel folds it, and says what the folded panel holds."""

    def __init__(self, panel: int, title: str) -> None:
        super().__init__()
        self._panel, self.is_folded = panel, False
        control(self, f"Fold or unfold: {title}")
        self.setText(title)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.set_folded(False)

    def set_folded(self, is_folded: bool) -> None:
        self.is_folded = is_folded
        self.setToolTip(tooltip("Show the panel" if is_folded else "Fold the panel away"))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(int(self.fontMetrics().height() * (1.6 if self.is_folded else 0.8)), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line, centred = self.fontMetrics().height(), Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.fillRect(self.rect(), self.palette().highlight())
            arrow = "»" if self.is_folded == (self._panel == LEFT) else "«"
            painter.drawText(
                QRectF(0, 0, self.width(), 2.6 * line), Qt.AlignmentFlag.AlignCenter, arrow
            )
            if self.is_folded:
                painter.rotate(90)
                box = QRectF(2.6 * line, -self.width(), self.height(), self.width())
                painter.drawText(box, centred, self.text())


class Columns(QSplitter):
    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=3)
        self.buttons = FoldButton(LEFT, "Method"), FoldButton(RIGHT, "Result")
        self.folded_by_user: set[int] = set()  # these stay folded at any width
        self._opened_by_user: set[int] = set()  # these stay open until the width changes
        self._areas: list[QScrollArea] = []
        for panel, button in enumerate(self.buttons):
            button.clicked.connect(lambda _=False, panel=panel: self.toggle(panel))

    def arrange(self, left: QWidget, middle: QWidget, right: QWidget) -> None:
        self._areas = [scrolling(left), scrolling(right)]
        between = QWidget()
        layout = QHBoxLayout(between)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (self.buttons[LEFT], middle, self.buttons[RIGHT]):
            layout.addWidget(part)
        for column in (self._areas[LEFT], between, self._areas[RIGHT]):
            self.addWidget(column)
        for area in self._areas:
            area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            area.setMinimumWidth(_LEAST_PANEL_WIDTH * self.fontMetrics().height())
        self.setStretchFactor(1, 1)

    def reset(self, width: int) -> None:
        self.folded_by_user, self._opened_by_user = set(), set()
        outer = _PANEL_WIDTH * self.fontMetrics().height()
        self.setSizes([outer, max(1, width - 2 * outer), outer])
        self._fold()

    def toggle(self, panel: int) -> None:
        if self.buttons[panel].is_folded:
            self.folded_by_user.discard(panel)
            self._opened_by_user = {panel} | (
                self._opened_by_user if self._room_for_panels() > 0 else set()
            )
        else:
            # A panel that was opened in a narrow window is not kept folded in a wide one.
            if panel not in self._opened_by_user or self._room_for_panels() >= 2:
                self.folded_by_user.add(panel)
            self._opened_by_user.discard(panel)
        self._fold()

    def _room_for_panels(self) -> int:
        return (self.width() // self.fontMetrics().height() - _LEAST_MIDDLE_WIDTH) // _PANEL_WIDTH

    def _fold(self) -> None:
        """Fold the panels that have no room, the result's panel last."""
        room = max(0, self._room_for_panels() - len(self._opened_by_user))
        wanted = [
            panel
            for panel in (RIGHT, LEFT)
            if panel not in self.folded_by_user | self._opened_by_user
        ]
        shown = self._opened_by_user | set(wanted[:room])
        for panel, area in enumerate(self._areas):
            area.setVisible(panel in shown)
            self.buttons[panel].set_folded(panel not in shown)

    def minimumSizeHint(self) -> QSize:
        """Leave out the outer panels, which fold before they would keep the window wide."""
        return QSize(36 * self.fontMetrics().height(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._opened_by_user.clear()
            self._fold()
        super().resizeEvent(event)


class Tabs(QTabWidget):
    export_asked = Signal(int)  # the number of one plot of the view in front

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__()
        self._workbench, self._actions = workbench, actions
        self._views: dict[str, View] = {}
        self._problem = workbench.problem
        for title in VIEWS:
            place = self.addTab(QWidget(), title)
            self.setTabToolTip(
                place, tooltip(f"{TAB_QUESTIONS.get(title, title)} (Ctrl+{place + 1})")
            )
        control(self, "Views")
        control(self.tabBar(), "Views")

    @property
    def title(self) -> str:
        return list(VIEWS)[self.currentIndex()]

    @property
    def view_type(self) -> type[View]:
        return VIEWS[self.title]

    def show_view(self, title: str) -> None:
        self.setCurrentIndex(list(VIEWS).index(title))

    def view(self) -> View:
        if self.title not in self._views:
            view = self._views[self.title] = self.view_type(self._workbench, self._actions)
            view.export_asked.connect(self.export_asked)
            QStackedLayout(self.currentWidget()).addWidget(scrolling(view))
        return self._views[self.title]

    def refresh(self) -> None:
        if self._problem is not self._workbench.problem:
            self._problem = self._workbench.problem
            for view in self._views.values():
                for plot in view.plots:
                    plot.zoom = None
        self.view().refresh()
