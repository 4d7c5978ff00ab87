"""The guided tour: a card at the top of the sidebar, which sets up the window for its idea."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QVBoxLayout

from fullnt_gui.resources import tour_cards
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.step.analysis import Phase, StepChoice
from fullnt_gui.text.notation import as_html
from fullnt_gui.views.geometry import GeometryView
from fullnt_gui.widgets.controls import button, heading, named, rich_label, row
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.layout import Tabs
from fullnt_gui.window.preferences import Preferences

_OFFER = "A few short cards lead from the feasible set to the full step, each with a thing to try."


class Tour(QFrame):
    shown = Signal(bool)  # or hidden

    def __init__(
        self, workbench: Workbench, tabs: Tabs, exports: Exports, preferences: Preferences
    ) -> None:
        super().__init__()
        self.setObjectName("card")
        named(self, "Guided tour")
        self._workbench, self._tabs = workbench, tabs
        self._exports, self._preferences = exports, preferences
        self.number: int | None = None  # of the card that is shown, from 0
        self._loading: Job | None = None
        self._users_pairs: dict[str, str] = {}
        self.title, self.text = heading(""), rich_label()
        self.back = button("Previous", partial(self._turn, -1))
        self.next = button("Next", partial(self._turn, 1))
        self.close_button = button("Close", self.leave)
        self.next.setObjectName("onward")
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.back, self.next, None, self.close_button))
        layout.addWidget(self.title)
        layout.addWidget(self.text)
        self.hide()

    def offer_once(self) -> None:
        if not self._preferences.get("tour/was_offered", 0):
            self._preferences.set("tour/was_offered", 1)
            self._write("New to interior-point methods?", _OFFER, "Take the tour")

    def start(self) -> None:
        self._go_to(0)

    def _turn(self, by: int) -> None:
        number = 0 if self.number is None else self.number + by
        self._go_to(number) if number < len(tour_cards()) else self.leave()

    def _go_to(self, number: int) -> None:
        """Solve the card's run. The user's own runs are offered for saving, but not the tour's."""
        workbench, card = self._workbench, tour_cards()[number]

        def solve(job: Job) -> OpenedRun:
            opened = card.open()
            opened.run.finish(lambda: not job.is_cancelled)
            return opened

        def done(opened: OpenedRun) -> None:
            users_runs = [
                listed
                for listed in workbench.runs.all_runs()
                if self.number is None
                or listed.run.name
                or not listed.run.problem.has_dual_set_of(opened.run.problem)
            ]
            self._exports.offer_to_save(users_runs, partial(self._show_card, number, opened))

        self._stop_loading()
        self._loading = workbench.jobs.start(Job(solve, done))

    def _stop_loading(self) -> None:
        if self._loading is not None:
            self._loading.cancel()

    def _show_card(self, number: int, opened: OpenedRun) -> None:
        workbench, cards = self._workbench, tour_cards()
        if self.number is None:
            self._users_pairs = dict(self._tabs.pairs)
        self.number, card = number, cards[number]
        workbench.open(opened)
        if card.iteration is not None:
            workbench.seek(card.iteration)
        if card.phase:
            workbench.choose_step(StepChoice(Phase[card.phase.upper()]))
        self._set_geometry(card.zoom_on, card.hidden)
        self._tabs.show_view(card.view, card.beside)
        # The plot's size is known once it has been drawn.
        scroll = partial(self._tabs.scroll_to, card.view, card.plot - 1)
        workbench.jobs.start(
            Job(lambda job: None, lambda _: scroll(), lane=self, waits_for_lanes=True)
        )
        self._write(
            f"{number + 1} of {len(cards)}. {card.title}",
            f"{card.idea}\n\n*Try it.* {card.to_try}",
            "Next" if number + 1 < len(cards) else "Finish",
        )

    def _set_geometry(self, zoom_on: str, hidden: Sequence[str]) -> None:
        view = self._tabs.view("Geometry")
        assert isinstance(view, GeometryView)
        view.zoom_on.setCurrentIndex(view.zoom_on.findData(zoom_on))
        view.plots[0].hidden, view.plots[0].omitted = frozenset(), frozenset(hidden)
        view.plots[0].legend.setMinimumHeight(0)  # or else it keeps its rows
        view.plots[0].redraw()

    def _write(self, title: str, text: str, onward: str) -> None:
        markup = as_html(re.sub(" ([−+×=≤>⪯]) ", "\xa0\\1\xa0", text))  # no line ends in a formula
        markup = markup.replace("/", "/\u2060").replace("</\u2060", "</")
        markup = re.sub(r"\*(.+?)\*", r"<b>\1</b>", markup).replace("\n\n", "<p>")
        self.title.setText(title)
        self.text.setText("<p>" + markup.replace("\n", "<br>"))
        self.next.setText(onward)
        self.back.setVisible(self.number is not None)
        self.back.setEnabled(bool(self.number))
        self.show()
        self.shown.emit(True)

    def leave(self) -> None:
        """Hide the card, and give back the user's layout. The run stays."""
        self._stop_loading()
        if self.number is not None:
            self.number, self._tabs.pairs = None, self._users_pairs
            self._set_geometry("set", [])
        if not self.isHidden():
            self.hide()
            self.shown.emit(False)
            self._workbench.changed()
