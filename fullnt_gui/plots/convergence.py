"""The four convergence plots of a run."""

import math
from dataclasses import replace

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Band, Guide, Mark, Plot, Series, level_guide
from fullnt_gui.plots.history import (
    CENTRED_INK,
    centering_phases,
    column,
    in_phase,
    iteration_plot,
    series_key,
    without_zigzag,
)
from fullnt_gui.plots.scales import LINEAR, LOG, SIGNED_LOG
from fullnt_gui.text.captions import phrase, proximity_symbol
from solver_core.ipm.newton import StepKind
from solver_core.record import BAND_QUANTILES, Run

_SETTLING_STEPS = 12  # in which the paper's step takes V from I to I/(1 − θ)
_LONGEST_ZIGZAG = 200  # iterations, beyond which its strokes run together
_CENTRE = "A block whose log det has the weight w is centred at V = cI, with c = √(1 + w/μ)."
_SHIFTED = f" {_CENTRE} Its eigenvalues are drawn less c − 1."


def convergence_plots(run: Run, cursor: int | None = None) -> list[Plot]:
    return [plot(run, cursor) for plot in (_eigenvalues, _proximity, _residuals, _objectives)]


def _eigenvalues(run: Run, cursor: int | None) -> Plot:
    spectra, stride = run.archive.spectra.view()
    k, tau = run.trace.column("k")[::stride], run.plan.parameters.tau
    curves = [
        Series("", Ink.V, series_key(run, stride, i), k, values, f"λ_{i + 1}", width=1.3)
        for i, values in enumerate(spectra.T)
    ]
    marks: list[Mark] = [level_guide("1", 1.0)]
    if not math.isnan(tau) and run.plan.parameters.proximity is None:
        marks += [level_guide("1 − τ", 1 - tau), level_guide("1 + τ", 1 + tau)]
    phases = centering_phases(run, stride)
    for (phase, rows), ink in zip(phases.items(), (Ink.V, CENTRED_INK), strict=False):
        own = [replace(in_phase(curve, phase, rows), ink=ink) for curve in curves]
        drawn = _spectrum(own, run.problem.n)
        marks += [
            replace(mark, label=phase if mark.label and isinstance(mark, Series) else "")
            for mark in drawn
        ]
    if not phases:
        marks += _spectrum(curves, run.problem.n)
    is_drifting = (
        run.plan.method.is_papers
        and not run.plan.has_own_direction
        and run.last_k > 10 * _SETTLING_STEPS
    )
    is_shifted = run.plan.has_logarithms
    return iteration_plot(
        run,
        cursor,
        "Eigenvalues of V" + ", shifted" * is_shifted,
        "λ(V) − c + 1" if is_shifted else "λ(V)",
        marks,
        y_scale=LINEAR if run.plan.method.full_steps or is_shifted else LOG,
        fit_from=_SETTLING_STEPS if is_drifting else -math.inf,
        explanation="V is the matrix that X and S both become in the NT scaling. At the μ-centre "
        "every eigenvalue is 1. The axis is fitted to the eigenvalues' range, so 1 and 1 ± τ may "
        "lie outside it." + _SHIFTED * is_shifted,
    )


def _spectrum(curves: list[Series], n: int) -> list[Mark]:
    if len(curves) < n:
        return _bands(curves)
    return [replace(curve, label=f"each of the {n} eigenvalues") for curve in curves[::-1]]


def _bands(curves: list[Series]) -> list[Mark]:
    names = {0.0: "least", 0.5: "median", 1.0: "greatest"}
    edges = [
        replace(curve, name=names.get(share, f"{share:.0%}"), width=0.8 if share in names else 0)
        for curve, share in zip(curves, BAND_QUANTILES, strict=True)
    ]
    middle = len(edges) // 2
    edges[middle] = replace(edges[middle], label="median", width=1.6)
    bands = [
        Band(
            f"{1 - 2 * share:.0%}" if share else "all",
            edges[i].ink,
            edges[i],
            edges[-1 - i],
            opacity=0.14 + 0.09 * i,
        )
        for i, share in enumerate(BAND_QUANTILES[:middle])
    ]
    return [*bands, *edges[::-1]]


def _proximity(run: Run, cursor: int | None) -> Plot:
    tau, rings = run.plan.parameters.tau, None
    if run.plan.method.falls_back_on_paper:
        rings = "after the paper's step", run.trace.column("kind"), StepKind.FALLBACK
    own = run.plan.parameters.proximity
    label = "δ(V)" if own is None else proximity_symbol(run.plan)
    proximity = column(run, "proximity", label, Ink.V, rings=rings)
    marks: list[Mark] = [*without_zigzag(run, proximity)]
    if len(marks) > 1 and run.last_k <= _LONGEST_ZIGZAG:
        marks.insert(0, replace(proximity, label="", name=label, opacity=0.16, width=0.8))
    if not math.isnan(tau):
        marks.insert(0, level_guide("τ", tau, stays_in_view=True))
    if (beyond := run.first_beyond_tau) is not None:
        marks.append(Guide(f"passed τ at k = {beyond.k:,.0f}", Ink.BAD, beyond.k, True, width=1.2))
    explanation = (
        "δ(V) = ‖I − V‖_F is 0 only at the μ-centre, where XS = μI. An iterate that lies on the "
        "path but lags behind μ has δ > 0."
    )
    if run.plan.has_logarithms:
        explanation += f" {_CENTRE} There cI takes the place of I."
    if own is not None:
        explanation += f" Here τ bounds your own measure, with {phrase('proximity', own)}."
        if not run.plan.method.has_centering_steps:
            marks.append(column(run, "delta", "the paper's δ", Ink.TEXT, dash="dotted", width=1.2))
    title, y_label = "Distance from the μ-centre", proximity_symbol(run.plan)
    return iteration_plot(run, cursor, title, y_label, marks, explanation=explanation)


def _residuals(run: Run, cursor: int | None) -> Plot:
    marks: list[Mark] = [
        level_guide("ε", run.plan.eps, stays_in_view=True),
        column(run, "primal_residual", "‖r_p‖", Ink.PRIMAL),
        column(run, "dual_residual", "‖R_d‖_F", Ink.DUAL, dash="dashed"),
        column(run, "gap", "gap" if run.plan.has_logarithms else "Tr(XS)", Ink.GAP),
    ]
    explanation = "How far X and (y, S) are from feasible, and the duality gap. The run is over "
    if run.plan.stop == "relative":
        marks.append(
            column(run, "worst_dimacs", "relative error", Ink.TEXT, dash="dotted", width=1.4)
        )
        explanation += "when the worst of them, relative to the data, is below ε."
    else:
        explanation += "when all three are below ε."
    return iteration_plot(
        run, cursor, "Residuals and gap", "size", marks, y_scale=LOG, explanation=explanation
    )


def _objectives(run: Run, cursor: int | None) -> Plot:
    primal, dual = ("P", "D") if run.plan.has_logarithms else ("C•X", "bᵀy")
    marks: list[Mark] = [
        column(run, "primal_objective", f"primal {primal}", Ink.PRIMAL),
        column(run, "dual_objective", f"dual {dual}", Ink.DUAL, dash="dashed"),
        *_proved_bounds(run),
    ]
    return iteration_plot(
        run,
        cursor,
        "Objectives",
        "value",
        marks,
        y_scale_name="asinh",
        y_scale=SIGNED_LOG,
        explanation="They meet at the optimum, and may cross while the iterates are infeasible. "
        "The scale is linear near 0 and logarithmic far from it.",
    )


def _proved_bounds(run: Run) -> list[Mark]:
    """Draw a line at each proved bound. Two bounds share one entry in the legend."""
    if (verdict := run.verdict) is None or (bounds := verdict.bounds) is None:
        return []
    k, shared = np.array([0.0, run.last_k]), "proved interval" * (bounds.proved_count == 2)
    origin = run.problem.origin
    ends = [end if end is None else (float(end) - origin.constant) / origin.sign for end in bounds]
    return [
        Series(
            shared or name,
            Ink.GOOD,
            series_key(run, at, run.last_k),
            k,
            np.full(2, at),
            name,
            dash="dotted",
        )
        for name, at in zip(
            ("proved lower bound", "proved upper bound"),
            ends[:: int(np.sign(origin.sign))],
            strict=True,
        )
        if at is not None
    ]
