"""The panel that names the problem and gives its sizes."""

from collections import Counter
from collections.abc import Sequence

from fullnt_gui.panels.panel import Panel
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.widgets.controls import Actions, Link, show_text, text_label, tooltip
from solver_core.cones import Cone, ConeKind
from solver_core.explain.verdict import counted

_MOST_SIZES_NAMED = 4
_KINDS = {ConeKind.NONNEGATIVE: " (diagonal)", ConeKind.ROTATED: " (second-order)"}


class ProblemPanel(Panel):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, "")
        self.sizes, self.note = text_label(), text_label()
        self.sizes.setToolTip("".join(tooltip(f"{name}: {TERMS[name].meaning}") for name in "nm"))
        self.column.addWidget(self.sizes)
        self.column.addWidget(self.note)
        self.back = Link(actions["earlier problem"].trigger)
        self.column.addWidget(self.back)
        self._problem: object = None

    def refresh(self) -> None:
        problem = self.workbench.problem
        if problem is not self._problem:
            self._problem = problem
            self.heading.setText(problem.name)
            self.heading.setToolTip(tooltip(problem.name) + tooltip(problem.origin.description))
            self.sizes.setText(
                f"n = {problem.n:,},  m = {problem.m:,}\n{describe_blocks(problem.layout.cones)}"
            )
        show_text(self.note, self.workbench.note, Ink.FAINT)
        earlier = self.workbench.runs.set_aside
        show_text(
            self.back, f"← Back to {earlier[-1].selected.run.problem.name}" if earlier else ""
        )


def describe_blocks(cones: Sequence[Cone]) -> str:
    counts = {
        f"of size {cone.size:,}{_KINDS.get(cone.kind, '')}": count
        for cone, count in Counter(cones).most_common()
    }
    if len(counts) == 1:
        return f"{counted(len(cones), 'block')} {next(iter(counts))}"
    kinds = [f"{count:,} {size}" for size, count in counts.items()]
    named = ", ".join(kinds[:_MOST_SIZES_NAMED])
    return f"{len(cones):,} blocks: {named}{', …' if len(kinds) > _MOST_SIZES_NAMED else ''}"
