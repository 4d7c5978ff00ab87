"""The paper's inequalities, as columns that follow from a run's trace."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver_core.ipm import Trace, iteration_bound, trace_bound
from solver_core.ipm.newton import StepKind
from solver_core.ipm.planning import Plan
from solver_core.linalg import Array


class TraceRows:
    """Some rows of a trace. A step's inequality uses δ from the row before."""

    def __init__(self, trace: Trace, plan: Plan, n: int, rows: slice) -> None:
        self.trace, self.plan, self.n = trace, plan, n
        self.k = np.arange(rows.start, rows.stop)
        self._rows = rows

    def __getitem__(self, name: str) -> Array:
        return self.trace.column(name)[self._rows]

    @property
    def old_delta(self) -> Array:
        """It is NaN where no step led to the row."""
        is_start = np.isin(self["kind"], (StepKind.START, StepKind.RESTART))
        return np.where(is_start, np.nan, self.trace.column("delta")[self.k - 1])

    @property
    def slack(self) -> Array:
        """Return 1 − δ − ½(‖D_X‖² + ‖D_S‖²)."""
        return 1 - self.old_delta - self["step_size"] / 2


def _lemma_4_3(rows: TraceRows) -> tuple[Array, Array]:
    return np.maximum(1 - rows["v_min"], rows["v_max"] - 1), rows["delta"]


def _corollary_4_5(rows: TraceRows) -> tuple[Array, Array]:
    return rows["step_size"], 2 * (1 - rows.old_delta)


def _lemma_4_6(rows: TraceRows) -> tuple[Array, Array]:
    return rows["v_min"] ** 2, rows.slack / (1 - rows["theta"])


def _lemma_4_7(rows: TraceRows) -> tuple[Array, Array]:
    theta, slack = rows["theta"], np.where(rows.slack > 0, rows.slack, np.nan)
    bound = (1 - slack + theta * np.sqrt(rows.n)) / (1 - theta + np.sqrt((1 - theta) * slack))
    return rows["delta"], bound


def _lemma_4_10(rows: TraceRows) -> tuple[Array, Array]:
    return rows["trace_X"] + rows["trace_S"], trace_bound(rows["delta"], rows.n, rows["zeta"])


def _inequality_4_21(rows: TraceRows) -> tuple[Array, Array]:
    delta = np.where(rows.old_delta < 1, rows.old_delta, np.nan)
    q = rows.n * rows["theta"] * (1 + (1 + delta) ** 2) / (1 - delta)
    return rows["step_size"], 2 * q**2 + 2 * q * delta + delta**2


def _neighbourhood(rows: TraceRows) -> tuple[Array, Array]:
    return rows["delta"], np.full(len(rows.k), rows.plan.parameters.tau)


def _theorem_4_11(rows: TraceRows) -> tuple[Array, Array]:
    theta, starts = (
        rows.plan.guaranteed_theta(rows.n),
        [k for k in rows.trace.starts if k <= rows.k[-1]],
    )
    assert theta is not None
    errors = [rows.trace.row(start).error("absolute") for start in starts]
    bounds = np.array(
        [iteration_bound(theta, error, rows.plan.eps) for error in errors], dtype=float
    )
    attempt = np.searchsorted(starts, rows.k, side="right") - 1
    return (rows.k - np.take(starts, attempt)).astype(float), bounds[attempt]


def _always(plan: Plan, n: int) -> str | None:
    return None


def _needs_papers_step(plan: Plan, n: int) -> str | None:
    if plan.takes_papers_steps:
        return None
    return (
        "It applies only to the paper's step (3.13), which is the certified method with the "
        "quadratic kernel."
    )


def _needs_full_steps(plan: Plan, n: int) -> str | None:
    has_papers_start = plan.method.full_steps and not plan.has_logarithms
    return None if has_papers_start else "It needs full steps from X = S = ζI."


def _needs_neighbourhood(plan: Plan, n: int) -> str | None:
    if plan.parameters.proximity is not None:
        return "Here τ bounds your own proximity, about which the paper proves nothing."
    if plan.method.keeps_to_neighbourhood:
        return None
    return "This method lets δ pass τ by design."


def _needs_papers_settings(plan: Plan, n: int) -> str | None:
    if plan.guaranteed_theta(n) is not None:
        return None
    if not plan.is_covered_by_paper:
        return "It is proved only for semidefinite blocks and a linear objective."
    if plan.parameters.proximity is not None:
        return "It is proved with the paper's δ, and not with your own proximity."
    return "It needs adaptive, or certified with the quadratic kernel and θ ≤ 1/(15n), at τ = 1/5."


@dataclass(frozen=True)
class Inequality:
    name: str
    gist: str
    formula: str
    meaning: str
    actual_label: str
    sides: Callable[[TraceRows], tuple[Array, Array]]  # actual and bound; NaN where it says nothing
    obstacle: Callable[[Plan, int], str | None]  # why it does not apply to these settings
    is_lower_bound: bool = False

    @property
    def title(self) -> str:
        return f"{self.name}: {self.gist}"


_STEP = "‖D_X‖² + ‖D_S‖²"
LEMMA_4_10 = Inequality(
    "Lemma 4.10",
    "the iterates stay bounded",
    "Tr(X + S) ≤ (1 + (1 + δ)²) nζ",
    "The iterates stay bounded if some solution has X* + S* ⪯ ζI. "
    "If it breaks, ζ is too small or there is no solution.",
    "Tr(X + S)",
    _lemma_4_10,
    _needs_full_steps,
)
THEOREM_4_11 = Inequality(
    "Theorem 4.11",
    "O(n log 1/ε) steps suffice",
    "k ≤ (1/θ) log(max{Tr(X⁰S⁰), ‖r_p⁰‖, ‖R_d⁰‖}/ε),  θ ≤ 1/(15n)",
    "The main result: if some solution has X* + S* ⪯ ζI, O(n log 1/ε) full steps reach accuracy ε.",
    "iterations",
    _theorem_4_11,
    _needs_papers_settings,
)
NEIGHBOURHOOD = Inequality(
    "δ ≤ τ",
    "the iterates stay near the μ-centre",
    "δ(V) = ‖I − V‖_F ≤ τ",
    "Every iterate stays near the μ-centre of its perturbed problem. This is proved only where "
    "Theorem 4.11 applies, and elsewhere it is only measured.",
    "δ",
    _neighbourhood,
    _needs_neighbourhood,
)
INEQUALITIES = (
    Inequality(
        "Lemma 4.3",
        "V's eigenvalues are within δ of 1",
        "1 − δ ≤ λᵢ(V) ≤ 1 + δ",
        "No eigenvalue of V is further from 1 than δ, so δ < 1 keeps X and S inside the cone.",
        "max |λᵢ(V) − 1|",
        _lemma_4_3,
        _always,
    ),
    Inequality(
        "Corollary 4.5",
        "a short step stays in the cone",
        f"{_STEP} < 2(1 − δ)",
        "A step this short cannot leave the cone. The corollary does not cover a longer one.",
        _STEP,
        _corollary_4_5,
        _needs_papers_step,
    ),
    Inequality(
        "Lemma 4.6",
        "V⁺ stays well inside the cone",
        f"λ_min(V⁺)² ≥ (1 − δ − ½({_STEP}))/(1 − θ)",
        "After a short step the least eigenvalue of V is still well above zero.",
        "λ_min(V⁺)²",
        _lemma_4_6,
        _needs_papers_step,
        is_lower_bound=True,
    ),
    Inequality(
        "Lemma 4.7",
        "one step keeps δ small",
        f"δ⁺ ≤ (δ + ω + θ√n)/(1 − θ + √((1 − θ)(1 − δ − ω))),  ω = ½({_STEP})",
        "One step roughly halves δ, and shrinking μ then raises it a little. So no centering "
        "step is needed.",
        "δ⁺",
        _lemma_4_7,
        _needs_papers_step,
    ),
    LEMMA_4_10,
    Inequality(
        "Inequality (4.21)",
        "a small θ makes a short step",
        f"{_STEP} ≤ 2q² + 2qδ + δ²,  q = nθ(1 + (1 + δ)²)/(1 − δ)",
        "With bounded iterates a step's length grows like nθ, which is why θ is of order 1/n.",
        _STEP,
        _inequality_4_21,
        _needs_papers_step,
    ),
    NEIGHBOURHOOD,
    THEOREM_4_11,
)
