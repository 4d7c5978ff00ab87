"""V's eigenvalues before a step, after it, and after μ shrinks."""

import math

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Guide, Line, Mark, Plot, Strokes, Text
from fullnt_gui.plots.step.scales import AroundOne, NamedPositions
from fullnt_gui.step.analysis import MOST_EARLIER, Phase, StepAnalysis, StepChoice
from fullnt_gui.step.wording import aimed_eigenvalue
from solver_core.linalg import Array

_LEFT, _RIGHT = -1.4, 2.45
_MOST_DOTS, _MOST_LINKS = 48, 12
_SPREAD = 0.22  # to the left and right of a stage, so that equal eigenvalues stay apart


def spectrum_plot(analysis: StepAnalysis, choice: StepChoice, share_done: float = 1.0) -> Plot:
    """Plot V's eigenvalues at each stage. While `share_done` < 1, larger dots move through them."""
    step, parameters = analysis.displayed, analysis.plan.parameters
    marks: list[Mark] = [Guide("", Ink.FAINT, 1.0, stays_in_view=True, width=0.8)]
    if not math.isnan(tau := parameters.tau) and parameters.proximity is None:
        x, y = np.array([_LEFT, _RIGHT, _RIGHT, _LEFT]), 1 + tau * np.array([-1, -1, 1, 1])
        marks.insert(0, Line("1 ± τ", Ink.V, x, y, fill=0.08, width=0))
    if choice.has_reached(Phase.AIM) and (aim := aimed_eigenvalue(analysis)) is not None:
        marks.append(Line("aim", Ink.STEP, np.array([0.62, 1.38]), np.full(2, aim), width=2.4))

    marks += _earlier(analysis)
    spectra = [step.v]
    if step.landing is not None:
        after = {Phase.STEP: step.landing.v_stepped, Phase.SHRINK: step.landing.v}
        spectra += [v for phase, v in after.items() if choice.has_reached(phase)]
    points = np.array([_points(stage, v, _MOST_LINKS) for stage, v in enumerate(spectra)])
    ends = np.stack([points[:-1], points[1:]], axis=-1).swapaxes(0, 1).reshape(2, -1)
    ink = Ink.GAP if analysis.is_preview else Ink.V
    marks.append(Strokes("", ink, ends[0], ends[1], opacity=0.4, width=1.0))
    size = 7.0 if len(step.v) <= _MOST_LINKS else 4.0
    for stage, v in enumerate(spectra):
        is_to_come = stage > 0 and not (analysis.is_taken or analysis.is_preview)
        x, y = _points(stage, v, _MOST_DOTS)
        label = "" if stage else _name(len(v))
        marks.append(Dots(label, ink if stage else Ink.V, x, y, size, is_to_come))

    # A fixed θ keeps V within about θ of 1, so that is what must be visible.
    unit = (
        min(0.2, max(1e-6, parameters.theta / 2)) if analysis.plan.method.has_fixed_theta else 0.2
    )
    scale = AroundOne(unit)
    if step.exits and choice.has_reached(Phase.STEP):
        marks += _outside(analysis, size, scale)
    if share_done < 1 and len(points) > 1:
        passed, part = divmod(share_done * (len(points) - 1), 1)
        (x0, y0), (x1, y1) = points[int(passed) :][:2]
        heights = (1 - part) * scale.position(y0) + part * scale.position(y1)
        y = np.array([scale.value(height) for height in heights])
        marks.append(Dots("", ink, x0 + part * (x1 - x0), y, 12.0, opacity=0.55))
    return Plot(
        "Eigenvalues of V",
        "",
        "λ (stretched near 1)",
        tuple(marks),
        x_scale=NamedPositions(
            -1,
            ["earlier" * (analysis.earlier.size > 0), "before", "after step", "with new μ"],
            ["", "old", "step", "new μ"],
        ),
        y_scale=scale,
        x_range=(_LEFT, _RIGHT),
        explanation="At the μ-centre every eigenvalue is 1, and δ is their distance from there. "
        "The step moves them towards its aim. Shrinking μ then multiplies all by one factor. "
        "The bars on the left show their ranges at earlier iterates.",
    )


def _earlier(analysis: StepAnalysis) -> list[Mark]:
    """Draw the range of each earlier iterate, in which a θ that is too large shows as a drift."""
    least, greatest = np.column_stack([analysis.earlier, analysis.own.v[[0, -1]]])
    if len(least) == 1:
        return []
    x = -_SPREAD - 0.08 - np.arange(len(least))[::-1] / MOST_EARLIER
    ends = np.repeat(x[:-1], 2), analysis.earlier.T.ravel()
    return [
        Line("", Ink.V, np.append(x, x[::-1]), np.append(least, greatest[::-1]), 0.16, width=0),
        Strokes("", Ink.V, *ends, opacity=0.55, width=1.6),
        Dots("", Ink.V, *ends, 3.0, opacity=0.55),
    ]


def _name(count: int) -> str:
    return "λ(V)" if count <= _MOST_DOTS else f"{_MOST_DOTS} of {count:,}, evenly spaced in order"


def _points(stage: float, values: Array, most: int) -> Array:
    """Return x and y for at most `most` of the ascending values, both ends among them."""
    ranks = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return np.array([stage + _SPREAD * (2 * (ranks + 0.5) / len(values) - 1), values[ranks]])


def _outside(analysis: StepAnalysis, size: float, scale: AroundOne) -> list[Mark]:
    """Draw the spectra of the scaled X⁺ and S⁺, since a step that fails has no V."""
    edge = scale.place(0.0)
    marks: list[Mark] = [
        Guide("", Ink.BAD, 0.0, stays_in_view=True, width=1.2),
        Text("edge of the cone", Ink.BAD, -0.45, 0.87 * edge),
    ]
    for found in analysis.displayed.exits:
        x, y = _points(1, found.scaled_spectrum, _MOST_DOTS)
        ink = Ink.PRIMAL if found.matrix == "X" else Ink.DUAL
        marks += [
            Dots("", Ink.BAD, x[y <= 0], y[y <= 0], size + 8, is_hollow=True),
            Dots(f"scaled {found.matrix}⁺", ink, x, y, size),
        ]
    return marks
