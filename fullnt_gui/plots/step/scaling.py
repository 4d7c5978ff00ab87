"""The Nesterov–Todd scaling as two pairs of ellipses, and the Newton system that it leads to."""

from typing import Any

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import UNIT_CIRCLE, Line, Mark, Plot, Text
from fullnt_gui.step.analysis import StepAnalysis
from fullnt_gui.text.notation import number
from solver_core.linalg import Array

_OFFSET = 1.5  # from the middle of the plot to that of each picture, whose radius is 1


def scaling_plot(analysis: StepAnalysis) -> Plot:
    """Draw X/√μ and √μ·S⁻¹ on the left, and their images V and V⁻¹ on the right.

    The ellipse of a matrix M is {z : zᵀM⁻¹z ≤ 1}, so the map D⁻¹ takes it to that of D⁻¹MD⁻¹.
    """
    step, n = analysis.own, len(analysis.own.v)
    root_v = np.sqrt(step.v[[0, -1]])
    scaled = [np.diag(root_v), np.diag(1 / root_v)]
    unscaled = [step.D @ axes for axes in scaled]
    left, right = (1 / max(np.linalg.norm(axes, 2) for axes in pair) for pair in (unscaled, scaled))
    marks = [
        *_pair(("X/√μ", "√μ·S⁻¹"), [left * axes for axes in unscaled], -_OFFSET),
        *_pair(("", ""), [right * axes for axes in scaled], _OFFSET),
        _ellipse("unit circle", Ink.TEXT, right * np.eye(2), _OFFSET, 0.0, width=0.8),
        Line("", Ink.TEXT, np.array([-0.35, 0.35]), np.zeros(2), has_head=True, width=1.4),
        Text("D⁻¹", Ink.TEXT, 0.0, 0.2),
        Text(
            f"ratio of the axes: {number(np.linalg.cond(unscaled[0]), 3)}",
            Ink.FAINT,
            -_OFFSET,
            -1.22,
        ),
        Text("V and V⁻¹", Ink.FAINT, _OFFSET, -1.22),
    ]
    return Plot(
        "The NT scaling" + (f", in 2 of {n:,} dimensions" if n > 2 else ""),
        marks=tuple(marks),
        x_range=(-_OFFSET - 1.05, _OFFSET + 1.05),
        y_range=(-1.4, 1.05),
        has_equal_axes=True,
        has_axes=False,
        explanation="A positive definite M is drawn as the ellipse zᵀM⁻¹z ≤ 1. The two on the left "
        "coincide exactly when XS = μI, and flatten as X and S lose rank. The scaling D⁻¹ "
        "turns them into those of V and V⁻¹. For n > 2 the plane is that of V's least and "
        "greatest eigenvectors. The two pairs are drawn at different scales.",
    )


def _pair(labels: tuple[str, str], axes: list[Array], middle: float) -> list[Mark]:
    return [
        _ellipse(labels[0], Ink.PRIMAL, axes[0], middle, 0.16, width=2.0),
        _ellipse(labels[1], Ink.DUAL, axes[1], middle, 0.0, width=2.0, dash="dashed"),
    ]


def _ellipse(label: str, ink: Ink, axes: Array, middle: float, fill: float, **style: Any) -> Line:
    x, y = axes @ UNIT_CIRCLE.T
    return Line(label, ink, middle + x, y, fill, **style)


def newton_system_plot(analysis: StepAnalysis) -> Plot:
    """Write out D and the system. A damped step aims to remove the whole of both residuals."""
    is_full = analysis.plan.method.full_steps
    primal, dual = ("θν(r_p⁰)ᵢ", "θνR_d⁰") if is_full else ("(r_p)ᵢ", "R_d")
    return Plot(
        "D and the Newton system",
        formulas=(
            "D = √P,  where P ≻ 0 has PSP = X",
            "D_X = D⁻¹ΔXD⁻¹/√μ,  D_S = DΔSD/√μ",
            "",
            f"Aᵢ•ΔX = {primal}",
            f"Σ ΔyᵢAᵢ + ΔS = {dual}",
            "D_X + D_S = R",
        ),
        explanation="P = √X (√X S √X)^(−1/2) √X is the Nesterov–Todd matrix (3.6). The first two "
        "equations remove infeasibility, and the third moves V. They fix ΔX, Δy and ΔS.",
    )
