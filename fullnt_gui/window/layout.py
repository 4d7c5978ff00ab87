"""The window's sidebar, which folds away if room is short, and its tabs of one or two views."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TAB_QUESTIONS, TABS_WITH_DIGITS
from fullnt_gui.views import VIEWS
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import (
    Actions,
    choice,
    control,
    row,
    scrolling,
    show_text,
    text_label,
    tooltip,
)

# These are widths, in heights of a line of text.
_SIDEBAR, _LEAST_SIDEBAR, _LEAST_FOR_ONE_VIEW, _LEAST_FOR_TWO_VIEWS = 16, 13, 42, 48
_PINNED_SIDEBAR = 22
_FRONT_SHARE = 58  # per cent of the width
_FIRST_PAIRS = {"Geometry": "Convergence"}


class FoldButton(QAbstractButton):
    """This strip along the sidebar folds it, and says what the folded sidebar holds."""

    def __init__(self) -> None:
        super().__init__()
        control(self, "Fold or unfold the sidebar")
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.set_folded(False)

    def set_folded(self, is_folded: bool) -> None:
        self.is_folded = is_folded
        self.setToolTip(tooltip("Show the sidebar" if is_folded else "Fold the sidebar away"))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(int(self.fontMetrics().height() * (1.6 if self.is_folded else 0.8)), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line, align = self.fontMetrics().height(), Qt.AlignmentFlag
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.fillRect(self.rect(), self.palette().highlight())
            arrow = "»" if self.is_folded else "«"
            painter.drawText(QRectF(0, 0, self.width(), 2.2 * line), align.AlignCenter, arrow)
            if self.is_folded:
                painter.rotate(90)
                box = QRectF(2.6 * line, -self.width(), self.height(), self.width())
                painter.drawText(box, align.AlignVCenter, self.text())


class Columns(QSplitter):
    """The sidebar stands to the left of the views."""

    folded = Signal()  # or unfolded

    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self.button = FoldButton()
        self.button.clicked.connect(self.toggle)
        self.is_folded_by_user = False  # it then stays folded at any width
        self._is_opened_by_user = False  # it then stays open until the width changes
        self._unpinned_sizes: list[int] | None = None  # while it is pinned open

    def arrange(self, sidebar: QWidget, views: QWidget) -> None:
        area, rest = scrolling(sidebar), QWidget()
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setMinimumWidth(_LEAST_SIDEBAR * self.fontMetrics().height())
        layout = QHBoxLayout(rest)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.button)
        layout.addWidget(views)
        self._sidebar = area
        self.addWidget(area)
        self.addWidget(rest)
        self.setStretchFactor(1, 1)

    @property
    def lacks_room(self) -> bool:
        """Whether the sidebar is folded although the user did not fold it."""
        return self.button.is_folded and not self.is_folded_by_user

    def reset(self, width: int) -> None:
        self.is_folded_by_user = self._is_opened_by_user = False
        sidebar = _SIDEBAR * self.fontMetrics().height()
        self.setSizes([sidebar, max(1, width - sidebar)])
        self._fold()

    def pin(self, is_pinned: bool) -> None:
        """Widen the sidebar and keep it open at any width, or end that."""
        sizes, width = self._unpinned_sizes, self.width()
        self._is_opened_by_user = is_pinned
        self._unpinned_sizes = (sizes or self.sizes()) if is_pinned else None
        self._fold()
        wide = min(_PINNED_SIDEBAR * self.fontMetrics().height(), 2 * width // 5)
        self.setSizes([wide, width - wide] if is_pinned else sizes or self.sizes())

    def toggle(self) -> None:
        self._is_opened_by_user = self.button.is_folded
        # A sidebar that was opened in a narrow window is not kept folded in a wide one.
        self.is_folded_by_user = not self.button.is_folded and self._has_room()
        self._fold()

    def _has_room(self) -> bool:
        return self.width() >= (_SIDEBAR + _LEAST_FOR_ONE_VIEW) * self.fontMetrics().height()

    def _fold(self) -> None:
        is_open = self._is_opened_by_user or (self._has_room() and not self.is_folded_by_user)
        self._sidebar.setVisible(is_open)
        self.button.set_folded(not is_open)
        self.folded.emit()

    def minimumSizeHint(self) -> QSize:
        """Leave out the sidebar, which folds before it would keep the window wide."""
        return QSize(36 * self.fontMetrics().height(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._is_opened_by_user &= self._unpinned_sizes is not None
            self._fold()
        super().resizeEvent(event)


class Tabs(QWidget):
    """Each tab shows its own view in front, and remembers which other view stands beside it."""

    changed = Signal()  # other views are on the screen
    export_asked = Signal(View, int)  # the number of one of its plots

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__()
        self._workbench, self._actions = workbench, actions
        self._views: dict[str, tuple[View, QScrollArea]] = {}
        self._problem = workbench.problem
        self._titles: list[str] = []  # of the views on the screen
        self.pairs, self.shares = dict(_FIRST_PAIRS), dict[str, int]()  # by the tab's title
        self.bar = control(QTabBar(drawBase=False, expanding=False), "Views")
        for place, title in enumerate(VIEWS):
            self.bar.addTab(title)
            question = TAB_QUESTIONS.get(title, title)
            self.bar.setTabToolTip(place, tooltip(f"{question} (Ctrl+{place + 1})"))
        self._beside_label = QLabel("Beside it")
        self.beside = choice(
            "View beside this one",
            {"": "nothing"} | {title: title for title in VIEWS},
            lambda: self.show_view(self.title, self.beside.currentData()),
            "Any two views can stand side by side. Each tab remembers its own.",
        )
        self._panes = QSplitter(childrenCollapsible=False, handleWidth=6)
        self._panes.splitterMoved.connect(self._keep_share)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(row(self.bar, None, self._beside_label, self.beside))
        self.digits_note = text_label()
        layout.addWidget(self.digits_note)
        layout.addWidget(self._panes, 1)
        self.bar.currentChanged.connect(self._announce)

    @property
    def title(self) -> str:
        return list(VIEWS)[self.bar.currentIndex()]

    @property
    def view_type(self) -> type[View]:
        return VIEWS[self.title]

    def show_view(self, title: str, beside: str | None = None) -> None:
        """Bring a tab to the front. `beside` names another view for its right, or is empty."""
        if beside is not None:
            self.pairs[title] = "" if beside == title else beside
        if title != self.title:
            self.bar.setCurrentIndex(list(VIEWS).index(title))
        elif beside is not None:
            self._announce()

    def reset(self) -> None:
        self.pairs, self.shares, self._titles = dict(_FIRST_PAIRS), {}, []
        self._announce()

    def view(self, title: str = "") -> View:
        """Return a view, by default the one in front. It is made when it is first asked for."""
        title = title or self.title
        if title not in self._views:
            view = VIEWS[title](self._workbench, self._actions)
            view.export_asked.connect(lambda number: self.export_asked.emit(view, number))
            self._views[title] = view, (area := scrolling(view))
            area.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            area.setMinimumWidth(_LEAST_SIDEBAR * self.fontMetrics().height())
            area.hide()
            self._panes.addWidget(area)
        return self._views[title][0]

    def scroll_to(self, title: str, plot: int) -> None:
        view, area = self._views[title]
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        canvas = view.plots[plot].canvas
        middle = canvas.mapTo(view, canvas.rect().center())
        room = canvas.size().boundedTo(area.viewport().size()) / 2
        area.ensureVisible(middle.x(), middle.y(), room.width(), room.height())

    def views(self) -> Iterator[View]:
        """Yield the views that are on the screen, the one in front first."""
        return map(self.view, self._wanted_titles())

    def _has_room(self) -> bool:
        return self.width() >= _LEAST_FOR_TWO_VIEWS * self.fontMetrics().height()

    def _wanted_titles(self) -> list[str]:
        beside = self.pairs.get(self.title) if self._has_room() else None
        return [self.title, beside] if beside else [self.title]

    def _announce(self) -> None:
        self._arrange()
        self.changed.emit()

    def _arrange(self) -> None:
        for widget in (self._beside_label, self.beside):
            widget.setVisible(self._has_room())
        self.beside.setCurrentIndex(self.beside.findData(self.pairs.get(self.title, "")))
        if self._titles == (titles := self._wanted_titles()):
            return
        self._titles = titles
        for title, (_, area) in self._views.items():
            if title not in titles:
                area.hide()
        for place, title in enumerate(titles):
            self.view(title).set_beside(place > 0)
            self._panes.insertWidget(place, area := self._views[title][1])
            area.show()
        share = self.shares.get(self.title, _FRONT_SHARE)
        self._panes.setSizes([100 * share, 100 * (100 - share)] + [0] * len(self._views))

    def _keep_share(self) -> None:
        sizes = self._panes.sizes()
        self.shares[self.title] = round(100 * sizes[0] / sum(sizes))

    def refresh(self) -> None:
        if self._problem is not self._workbench.problem:
            self._problem = self._workbench.problem
            for view, _ in self._views.values():
                for plot in view.plots:
                    plot.zoom = None
        self._arrange()
        titles = self._titles if self._workbench.run.plan.digits else []
        show_text(self.digits_note, " ".join(filter(None, map(TABS_WITH_DIGITS.get, titles))))
        for view in self.views():
            view.refresh()

    def hold_layouts(self, is_held: bool) -> None:
        """Any new text makes Qt lay out a whole view, which is too slow for every frame."""
        for view, _ in self._views.values():
            if (layout := view.layout()) is not None and layout.isEnabled() == is_held:
                layout.setEnabled(not is_held)
                if not is_held:
                    layout.invalidate()

    def prepare(self) -> None:
        if self._problem is self._workbench.problem:
            for view in self.views():
                view.prepare()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._titles != self._wanted_titles() or self.beside.isHidden() == self._has_room():
            self._announce()
