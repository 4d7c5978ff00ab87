"""The views, each built when it first comes to the front."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedLayout, QTabWidget, QWidget

from fullnt_gui.glossary import TAB_QUESTIONS
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.views import VIEWS
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, control, tooltip
from fullnt_gui.widgets.scrolling import scrolling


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

    def show_view(self, title: str) -> None:
        self.setCurrentIndex(list(VIEWS).index(title))

    def view(self) -> View:
        if self.title not in self._views:
            view = self._views[self.title] = VIEWS[self.title](self._workbench, self._actions)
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
