"""Every command, with its menu, its keys and when it is possible.

Each menu is given just the parts that its commands act on.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from fullnt_gui.dialogs import help as help_pages
from fullnt_gui.dialogs.largest_theta import LargestThetaDialog
from fullnt_gui.dialogs.run_prompts import BudgetDialog, RenameDialog, RunUntilDialog, solve_batch
from fullnt_gui.dialogs.sweep import SweepDialog
from fullnt_gui.dialogs.variant import VariantDialog
from fullnt_gui.state import phases
from fullnt_gui.state.batches import all_methods
from fullnt_gui.state.changes import can_undo
from fullnt_gui.state.player import Player
from fullnt_gui.state.run_list import ListedRun
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.views import VIEWS
from fullnt_gui.widgets.controls import Actions
from fullnt_gui.widgets.tables import copy_from
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.layout import Tabs
from fullnt_gui.window.preferences import Appearance, Preferences
from fullnt_gui.window.sources import Sources
from fullnt_gui.window.theme import SCHEMES


class Command(NamedTuple):
    name: str
    text: str
    keys: str
    run: Callable[[], object]
    is_possible: Callable[[], bool] = lambda: True
    short_text: str = ""  # on a button


# Each title maps to a menu, which holds commands, titles of other menus, and None for a line.
Menus = dict[str, list[Command | str | None]]

RECENT = "Open &recent"
MENU_BAR = ("&File", "&Run", "&View", "&Help")
TOOL_GROUPS = (("open", "gallery", "generate"), ("restart", "back", "play", "step", "end", "stop"))

_TURNS = {"left": (-6, 0), "right": (6, 0), "up": (0, 6), "down": (0, -6)}  # degrees


# fmt: off
def file_menu(
    bench: Workbench, sources: Sources, exports: Exports, close: Callable[[], object]
) -> Menus:
    return {
        "&File": [
            Command("open", "&Open…", "Ctrl+O", sources.choose_file),
            RECENT,
            Command("gallery", "E&xamples…", "Ctrl+Shift+O", sources.choose_example),
            Command("generate", "&Generate…", "Ctrl+G", sources.choose_generator),
            Command("type", "&Type a problem…", "Ctrl+N", sources.type_problem),
            Command("undo", "&Undo the last change", "Ctrl+Z",
                    sources.undo, partial(can_undo, bench), "Undo"),
            Command("earlier problem", "&Back to the earlier problem", "Ctrl+B",
                    sources.go_back, bench.has_earlier_problem, "← Earlier problem"),
            None,
            Command("save", "&Save all runs…", "Ctrl+S",
                    lambda: exports.save(bench.listed_runs), bench.has_started),
            Command("save one", "Sa&ve this run alone…", "Ctrl+Shift+S",
                    lambda: exports.save([bench.selected]), bench.has_several),
            "&Export",
            None,
            Command("quit", "&Quit", "Ctrl+Q", close),
        ],
        RECENT: [],
    }


def export_menu(bench: Workbench, exports: Exports, tabs: Tabs) -> Menus:
    return {"&Export": [
        Command("figure", "&Figure of this tab…", "Ctrl+E",
                lambda: exports.figure(tabs.view()), bench.has_started),
        Command("animation", "&Animation of this tab…", "Ctrl+Shift+A",
                lambda: exports.animation(tabs.view()), bench.has_started),
        Command("result", "&Result: solution or certificate…", "Ctrl+Shift+E",
                exports.result, lambda: bench.run.verdict is not None),
        Command("iterate", "&X, y, S of this iteration…", "", exports.iterate, bench.has_started),
        Command("trace", "&Trace…", "", exports.trace, bench.has_started),
        Command("summary", "Table of the ticked r&uns…", "",
                exports.summary, lambda: any(listed.is_compared for listed in bench.listed_runs)),
        Command("model table", "Ta&ble of this tab…", "", lambda: exports.table(tabs.view()),
                lambda: tabs.view_type.has_table and bench.has_started(), "Export…"),
        Command("copy", "&Copy the table", "Ctrl+C", lambda: copy_from(tabs.window())),
        Command("problem", "&Problem…", "", exports.problem),
    ]}


def run_menu(
    parent: QWidget, bench: Workbench, exports: Exports, tabs: Tabs, preferences: Preferences,
    show_study: Callable[[], object],
) -> Menus:
    show_comparison = partial(tabs.show_view, "Compare")

    def compare_methods() -> None:
        solve_batch(parent, bench, all_methods(bench.run.settings), show_comparison)

    def shows_steps() -> bool:
        return any(view.shows_steps for view in tabs.views())

    def can_step() -> bool:
        return bench.can_go_forward() or (shows_steps() and phases.can_look_ahead(bench))

    def walk(move: Callable[[Workbench], None]) -> None:
        if not shows_steps():
            tabs.show_view("Step")
        move(bench)

    def sweep() -> None:
        # The timer splits making many runs and drawing them into two short waits.
        then = partial(QTimer.singleShot, 0, parent, show_comparison)
        SweepDialog(parent, bench, partial(solve_batch, parent, bench, then=then)).open()

    def find_largest_theta() -> None:
        LargestThetaDialog(parent, bench).open()

    def edit_variant() -> None:
        dialog = VariantDialog(parent, bench, preferences.kept_variants())
        dialog.comparison_asked.connect(partial(solve_batch, parent, bench, then=show_comparison))
        dialog.largest_theta_asked.connect(find_largest_theta)
        dialog.open()

    def remove(listed_runs: list[ListedRun]) -> None:
        exports.offer_to_save(listed_runs, partial(bench.remove, listed_runs))

    def restart() -> None:
        """Restart the run. Its name stays, so ask first only if it took long."""
        exports.offer_to_save([bench.selected] if bench.selected.took_long else [], bench.restart)

    def unticked() -> list[ListedRun]:
        return [listed for listed in bench.listed_runs if not listed.is_compared]

    def set_budget() -> None:
        dialog = BudgetDialog(parent, bench)
        dialog.accepted.connect(lambda: preferences.set("budget", bench.runs.budget))
        dialog.open()

    return {
        "&Run": [
            Command("play", "&Play or pause", "Space", bench.toggle_play),
            Command("end", "To the &end", "End",
                    partial(bench.steer, Player.to_end), bench.can_go_forward, "To end"),
            Command("stop", "St&op", "Ctrl+.", bench.stop, bench.can_stop),
            Command("restart", "&Restart", "Ctrl+R", restart),
            "&Go",
            None,
            Command("all methods", "Run all four &methods", "Ctrl+M", compare_methods),
            Command("sweep", "S&weep a setting…", "Ctrl+Shift+M", sweep, short_text="Sweep…"),
            Command("variant", "Your own &variant…", "Ctrl+K", edit_variant),
            Command("largest theta", "&How large can θ be?", "Ctrl+Shift+K", find_largest_theta,
                    lambda: bench.run.plan.method.accepts("kernel")),
            Command("study", "Stu&dy several problems…", "Ctrl+Y", show_study),
            "The &list of runs",
        ],
        "&Go": [
            Command("step", "&Step", "Right", lambda: phases.next_step(bench, shows_steps()),
                    can_step),
            Command("back", "&Back", "Left",
                    partial(phases.previous_step, bench), lambda: bench.cursor > 0),
            Command("start", "To the st&art", "Home", partial(bench.seek, 0)),
            Command("follow", "&Follow the solver", "Ctrl+End", partial(bench.steer, Player.follow),
                    lambda: bench.player.can_advance, "Follow"),
            Command("until", "Run &until…", "Ctrl+U", lambda: RunUntilDialog(parent, bench).open()),
            None,
            Command("next phase", "Next p&hase of the step", "Shift+Right",
                    partial(walk, phases.next_phase), bench.has_started),
            Command("previous phase", "&Previous phase of the step", "Shift+Left",
                    partial(walk, phases.previous_phase), bench.has_started),
            Command("drop preview", "En&d the preview of θ", "Escape",
                    lambda: bench.choose_step(bench.step_choice.without_preview()),
                    lambda: bench.step_choice.is_preview),
            None,
            Command("faster", "Fas&ter", "Ctrl+Right", partial(bench.change_speed, 1)),
            Command("slower", "S&lower", "Ctrl+Left", partial(bench.change_speed, -1)),
        ],
        "The &list of runs": [
            Command("next run", "&Next run", "Ctrl+Down",
                    partial(bench.select_neighbour, 1), bench.has_several),
            Command("previous run", "Pre&vious run", "Ctrl+Up",
                    partial(bench.select_neighbour, -1), bench.has_several),
            Command("rename", "&Rename this run…", "F2",
                    lambda: RenameDialog(parent, bench).open()),
            None,
            Command("tick all", "Tic&k all runs", "",
                    lambda: bench.compare(bench.listed_runs), lambda: bool(unticked())),
            Command("tick one", "Tick &only this run", "",
                    lambda: bench.compare([bench.selected]), bench.has_several),
            Command("finish", "F&inish the ticked runs", "",
                    bench.finish_compared, bench.has_unfinished, "Finish"),
            None,
            Command("remove", "&Delete this run", "Ctrl+Delete",
                    lambda: remove([bench.selected]), bench.has_several),
            Command("remove unticked", "Delete the unti&cked runs", "", lambda: remove(unticked()),
                    lambda: 0 < len(unticked()) < len(bench.listed_runs)),
            Command("budget", "Memor&y for the record…", "", set_budget),
        ],
    }


def view_menu(tabs: Tabs, appearance: Appearance) -> Menus:
    def turn(right: float, up: float) -> None:
        tabs.view().turn(right, up)

    return {
        "&View": [
            *(Command(title, title, f"Ctrl+{number}", partial(tabs.show_view, title))
              for number, title in enumerate(VIEWS, start=1)),
            None,
            Command("zoom in", "Zoom &in", "Ctrl++; Ctrl+=", lambda: tabs.view().zoom_by(0.5)),
            Command("zoom out", "Zoom &out", "Ctrl+-", lambda: tabs.view().zoom_by(2.0)),
            Command("reset zoom", "Reset &zoom", "Ctrl+0", lambda: tabs.view().reset_zoom()),
            "&Turn the set in space",
            None,
            Command("fold", "Fold or unfold the &sidebar", "Ctrl+[", appearance.columns.toggle),
            "&Colours",
            Command("reset", "&Reset the layout, folders and method", "", appearance.reset_layout),
        ],
        "&Turn the set in space": [
            Command(f"turn {way}", f"Turn &{way}", f"Alt+{way.title()}", partial(turn, *degrees))
            for way, degrees in _TURNS.items()
        ],
        "&Colours": [
            Command(scheme, f"&{scheme.title()}", "", partial(appearance.set_scheme, scheme))
            for scheme in SCHEMES
        ],
    }


def help_menu(parent: QWidget, actions: Actions, start_tour: Callable[[], object]) -> Menus:
    return {"&Help": [
        Command("tour", "Guided &tour", "Shift+F1", start_tour),
        Command("guide", "&Guide to the symbols", "F1", partial(help_pages.show_guide, parent)),
        Command("shortcuts", "&Shortcuts", "Ctrl+/",
                lambda: help_pages.show_shortcuts(parent, actions.values())),
        Command("about", "&About FullNT", "", partial(help_pages.show_about, parent)),
    ]}
# fmt: on
