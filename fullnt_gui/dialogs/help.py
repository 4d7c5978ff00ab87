"""The guide, the list of shortcuts, and About."""

import html
from collections.abc import Iterable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialogButtonBox, QTextBrowser, QWidget

from fullnt_gui.dialogs.form import Dialog
from fullnt_gui.text.glossary import TAB_QUESTIONS, TERMS, WORDS
from fullnt_gui.text.notation import as_html
from fullnt_gui.version import VERSION
from fullnt_gui.widgets.controls import named
from solver_core.ipm.methods import METHODS

_INTRODUCTION = """
<h3>The problem</h3>
<p>(P) minimises C•X over X ⪰ 0 with Aᵢ•X = bᵢ. Its dual (D) maximises bᵀy with
Σ yᵢAᵢ + S = C and S ⪰ 0. “X ⪰ 0” means that no eigenvalue of X is negative.</p>
<h3>The method</h3>
<p>It starts at X = S = ζI, which solves a perturbed problem but not the true one. Each iteration
shrinks the perturbation ν and the barrier parameter μ by the factor 1 − θ, and takes one full
Newton step. The step lands near the new problem's μ-centre, and δ measures how near.</p>
"""
_ABOUT = f"""
<h3>FullNT {VERSION}</h3>
<p>Watch a semidefinite program being solved by the method of</p>
<blockquote>M. Pirhaji, H. Mansouri and M. Zangiabadi, “A full NT-step infeasible interior-point
algorithm for semidefinite optimization”.</blockquote>
<p>The adaptive method is FullNT's own extension, and is not in the paper.</p>
<p>Built on NumPy, SciPy, Qt for Python, pyqtgraph and matplotlib.</p>
"""
_POINTER = {
    "Go to an iteration": "click a plot",
    "Zoom, pan": "wheel, drag",
    "Export one plot": "right-click it",
}


class _Page(Dialog):
    def __init__(self, parent: QWidget, title: str, markup: str, lines: tuple[int, int]) -> None:
        super().__init__(parent, title)
        self.page = named(QTextBrowser(), title)
        self.page.document().setDocumentMargin(12)
        self.page.setHtml(markup)
        self.column.addWidget(self.page)
        self.column.addWidget(self.buttons)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Close)
        self.resize_in_lines(*lines)


def _table(rows: Iterable[tuple[str, str]]) -> str:
    cells = (
        f"<tr><td><nobr><b>{as_html(a)}</b></nobr></td><td>{html.escape(b)}</td></tr>"
        for a, b in rows
    )
    return f'<table cellpadding="3">{"".join(cells)}</table>'


def show_guide(parent: QWidget) -> None:
    methods = _table((name, method.summary) for name, method in METHODS.items())
    markup = f"{_INTRODUCTION}<h3>Tabs</h3>{_table(TAB_QUESTIONS.items())}"
    markup += f"<h3>Symbols</h3>{_table(TERMS.values())}<h3>Words</h3>{_table(WORDS.items())}"
    markup += f"<h3>Methods</h3>{methods}"
    _Page(parent, "Guide to the symbols", markup, (40, 36)).show()


def show_shortcuts(parent: QWidget, actions: Iterable[QAction]) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    keys = {
        action.text().replace("&", "").rstrip("…"): action.shortcut().toString(native)
        for action in actions
        if not action.shortcut().isEmpty()
    }
    _Page(parent, "Shortcuts", _table((keys | _POINTER).items()), (28, 36)).show()


def show_about(parent: QWidget) -> None:
    _Page(parent, "About FullNT", _ABOUT, (32, 17)).open()
