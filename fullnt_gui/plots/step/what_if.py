"""The plot of δ⁺ against θ, for steps from one iterate."""

import math

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Guide, Line, Mark, Plot, Range, Text, level_guide
from fullnt_gui.plots.step.scales import DECADES, LOGIT
from fullnt_gui.step.analysis import Phase, StepAnalysis, StepChoice
from fullnt_gui.step.wording import share, times_the_papers
from fullnt_gui.text.captions import proximity_symbol
from solver_core.explain.step_analysis import StepPhases, WhatIf
from solver_core.ipm import paper_theta
from solver_core.ipm.methods import PAPERS_STEP

_ALL_HEIGHTS = np.array([1e-12, 1e12])
_ROOM_FOR_NUMERAL = 0.028, 0.075  # shares of the width and the height


def what_if_plot(analysis: StepAnalysis, choice: StepChoice) -> Plot:
    left, right = LOGIT.position(np.array(analysis.theta_range)).tolist()
    y_range, tau = _delta_range(analysis), analysis.plan.parameters.tau
    main = analysis.curves.get(analysis.displayed.order)
    marks: list[Mark] = _outside(analysis, main, y_range) if main else []
    papers = LOGIT.place(paper_theta(len(analysis.own.v)))
    marks.append(Guide("the paper's θ", Ink.FAINT, papers, True, dash="dotted", width=1.2))
    if not math.isnan(tau):
        marks.append(level_guide("τ", tau))
    if main and main.is_fine:
        marks += _margin(analysis, main, right - left, y_range)
    marks += [_curve(analysis, curve) for curve in analysis.curves.values() if curve is not main]
    marks += [_curve(analysis, main)] if main else []
    if analysis.plan.method.has_order:
        marks += _numerals(analysis, (left, right), y_range)
    if choice.has_reached(Phase.AIM):
        marks += _choices(analysis, choice.has_reached(Phase.SHRINK))
    return Plot(
        "What if θ were larger?" + ("" if analysis.is_complete else " (working…)"),
        "θ",
        proximity_symbol(analysis.plan, "⁺"),
        tuple(marks),
        x_scale=LOGIT,
        y_scale=DECADES,
        x_range=(left, right + 0.02 * (right - left)),
        y_range=y_range,
        explanation="The distance from the μ-centre after one step from this iterate, had it "
        "used another θ. Drag across the plot to preview that step. The axis is stretched "
        "towards 0 and towards 1.",
    )


def _delta_range(analysis: StepAnalysis) -> Range:
    """Return whole decades around τ and the method's own step, so that the range seldom moves."""
    own, tau = analysis.own, analysis.plan.parameters.tau
    new_delta = analysis.proximity(own.landing) if own.landing and own.theta else math.nan
    least = max(1e-8, np.nanmin([0.01 if math.isnan(tau) else tau / 2, new_delta / 2]))
    return math.floor(math.log10(least)), math.ceil(
        math.log10(min(1e12, np.nanmax([3, 2 * tau, 2 * new_delta, 2 * analysis.proximity(own)])))
    )


def _outside(analysis: StepAnalysis, curve: WhatIf, y_range: Range) -> list[Mark]:
    """Shade the θ at which X or S leaves the cone, with a bar at the bottom that says which."""
    fault = "leaves the cone" if analysis.plan.method.full_steps else "needs damping"
    (bottom, top), marks = y_range, list[Mark]()
    for name, ink, spans, height in (
        ("X", Ink.PRIMAL, curve.X_outside, 0.045),
        ("S", Ink.DUAL, curve.S_outside, 0.01),
    ):
        bar = 10 ** (bottom + (top - bottom) * np.repeat([height, height + 0.025], 2))
        for span in spans:
            x = np.append(span, span[::-1])
            marks.append(Line("", Ink.BAD, x, np.repeat(_ALL_HEIGHTS, 2), fill=0.1, width=0))
            marks.append(Line(f"{name} {fault}", ink, x, bar, fill=0.9, width=0))
    return marks


def _margin(analysis: StepAnalysis, curve: WhatIf, width: float, y_range: Range) -> list[Mark]:
    """Draw an arrow along τ from the paper's θ to the largest within τ, with their ratio."""
    if not curve.within_tau:
        return []
    theta = np.array([paper_theta(len(analysis.own.v)), curve.within_tau[-1][1]])
    (first, last), tau = LOGIT.position(theta), analysis.plan.parameters.tau
    if last - first < 0.12 * width:
        return []
    above = math.log10(tau) + 0.055 * (y_range[1] - y_range[0])
    middle = first + min((last - first) / 2, 0.13 * width)
    return [
        Line("", Ink.TEXT, theta, np.full(2, tau), has_head=True, width=1.4),
        Text(f"× {times_the_papers(analysis, theta[1])}", Ink.TEXT, middle, above),
    ]


def _curve(analysis: StepAnalysis, curve: WhatIf) -> Line:
    x, y, order = curve.theta, np.maximum(curve.delta, 1e-12), curve.order
    if order == analysis.displayed.order:
        name = "" if not analysis.plan.method.has_order else f"order {order}" if order else "(3.13)"
        return Line(name, Ink.V, x, y, width=2.2)
    if order == PAPERS_STEP:
        return Line("the paper's step", Ink.FAINT, x, y, width=1.2, dash="dashed")
    return Line("", Ink.V, x, y, width=1.0, opacity=0.45)


def _numerals(analysis: StepAnalysis, x_range: Range, y_range: Range) -> list[Mark]:
    """Write each curve's order beside it, as near to its end as there is room."""
    room = np.ptp([x_range, y_range], axis=1) * _ROOM_FOR_NUMERAL
    placed: list[Text] = []
    for order, curve in sorted(analysis.curves.items(), reverse=True):
        x, y = LOGIT.position(curve.theta), DECADES.position(curve.delta)
        is_seen = np.logical_and.accumulate(y < y_range[1] - room[1]) & (y > y_range[0])
        for at in np.column_stack([x, y])[is_seen][::-1] + room * (-0.45, 0.3):
            if order != PAPERS_STEP and all(
                (np.abs(at - (text.x, text.y)) > room).any() for text in placed
            ):
                placed.append(Text(str(order), Ink.V, *at.tolist()))
                break
    return list(placed)


def _delta_dot(analysis: StepAnalysis, step: StepPhases, theta: float, ink: Ink) -> list[Mark]:
    if step.landing is None:
        return []
    return [Dots("", ink, np.array([theta]), np.array([analysis.proximity(step.landing)]), 9.0)]


def _choices(analysis: StepAnalysis, shows_delta: bool) -> list[Mark]:
    """Mark the method's θ and the previewed one. A centering step's θ = 0 goes at the left end."""
    own, displayed = analysis.own, analysis.displayed
    theta = max(own.theta, 1.03 * analysis.theta_range[0])
    verb = "taken" if analysis.is_taken else "tried" if own.trouble else "to be taken"
    x, y = np.full(2, theta), _ALL_HEIGHTS
    marks: list[Mark] = [Line(f"θ {verb}, {share(own.theta)}", Ink.STEP, x, y, width=1.5)]
    marks += _delta_dot(analysis, own, theta, Ink.STEP) if shows_delta else []
    if analysis.is_preview:
        at = LOGIT.place(displayed.theta)
        marks.append(Guide("preview", Ink.GAP, at, True, width=1.5, dash="dashed"))
        marks += _delta_dot(analysis, displayed, displayed.theta, Ink.GAP) if shows_delta else []
    return marks
