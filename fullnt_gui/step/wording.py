"""A step in plain words. Each sentence says only what this step's own numbers bear out.

They are plain text, without markup, since they may hold the user's own names.
"""

import math

from fullnt_gui.step.analysis import Phase, StepAnalysis
from fullnt_gui.text.captions import proximity_symbol, typed_formulas
from fullnt_gui.text.notation import number
from solver_core.explain.step_analysis import ConeExit, NewIterate
from solver_core.ipm import PAPER_TAU, paper_theta
from solver_core.ipm.methods import PAPERS_STEP
from solver_core.ipm.newton import StepKind


def brief(value: float) -> str:
    return number(value, 3)


def share(value: float, digits: int = 3) -> str:
    """Write a share, with more digits near 1, where the distance from 1 matters."""
    nines = int(-math.log10(1 - value) + 1e-9) if 0.9 < value < 1 else 0
    return number(value, max(digits, min(12, nines + digits - 1)))


def _percent(value: float) -> str:
    return f"{float(share(value, 2).replace('−', '-')) * 100:.10g}%"


def times_the_papers(analysis: StepAnalysis, theta: float) -> str:
    return f"{float(f'{theta / paper_theta(len(analysis.own.v)):.2g}'):,.10g}"


def aimed_eigenvalue(analysis: StepAnalysis) -> float | None:
    step = analysis.displayed
    return (
        1.0
        if step.order == PAPERS_STEP
        else analysis.plan.aimed_eigenvalue(step.theta, len(step.v))
    )


def aims_at_new_mu(analysis: StepAnalysis) -> bool:
    return aimed_eigenvalue(analysis) not in (1.0, None)


def _is_papers_step(analysis: StepAnalysis) -> bool:
    return analysis.plan.takes_papers_steps or analysis.displayed.order == PAPERS_STEP


def sentence(analysis: StepAnalysis, phase: Phase | None) -> str:
    step = analysis.displayed
    if phase in (Phase.SCALE, Phase.AIM) or (phase is Phase.SOLVE and step.solved):
        return (_scale, _aim, _solve)[phase](analysis)
    if step.landing is None:
        return _failure(analysis)
    if phase is Phase.STEP:
        return _step(analysis, step.landing)
    if phase is Phase.SHRINK:
        return _shrink(analysis, step.landing)
    return _whole(analysis, step.landing)


def _scale(analysis: StepAnalysis) -> str:
    step = analysis.displayed
    return (
        f"At the μ-centre XS = μI, so X/√μ and √μ·S⁻¹ coincide (now μ = {number(step.mu)}). "
        "However flat they are, one scaling D turns them into V and V⁻¹, which are I there. "
        f"So δ = {brief(step.delta)} says how far this iterate is from the μ-centre."
    )


def _aim(analysis: StepAnalysis) -> str:
    step = analysis.displayed
    if not analysis.plan.method.full_steps:
        choice = (
            "Suppose θ were chosen so"
            if analysis.is_preview
            else "A trial step towards μ = 0 sets θ, which is larger the further that step can go"
        )
        return f"{choice}: the aim is the centre for a μ that is {_percent(step.theta)} smaller."
    if step.kind is StepKind.CENTERING:
        return (
            f"{proximity_symbol(analysis.plan)} is above τ, so this step only centres: it aims at "
            "V = I, and leaves ν and μ alone."
        )
    removal = f"{_percent(step.theta)} less infeasibility ν"
    if aimed_eigenvalue(analysis) is None:
        return f"Move V's eigenvalues as your R says, with {removal}."
    if aims_at_new_mu(analysis):
        is_given = analysis.is_preview or analysis.plan.method.has_fixed_theta
        search = "" if is_given else " θ is about the largest that keeps δ⁺ ≤ τ."
        return f"Aim at the centre where it will be once μ has shrunk, with {removal}.{search}"
    fallback = "No larger step kept δ⁺ ≤ τ, so this is the paper's. " * (step.order == PAPERS_STEP)
    return f"{fallback}Aim at two things at once: the present μ-centre, where V = I, and {removal}."


def _solve(analysis: StepAnalysis) -> str:
    step = analysis.displayed
    if step.order > 1:
        return (
            f"One factorisation gives {step.order} terms of the path's series in θ, so the step "
            "bends with the path. The heat maps show the scaled steps of X and S."
        )
    return (
        "One linear system gives the scaled steps of X and S, which add up to R. The more "
        "infeasibility they must remove, the more they differ from each other."
    )


def _step(analysis: StepAnalysis, after: NewIterate) -> str:
    step, solved = analysis.displayed, analysis.displayed.solved
    if solved is not None and not analysis.plan.method.full_steps:
        return (
            f"X takes {_percent(solved.alpha_primal)} of its step, and y and S take "
            f"{_percent(solved.alpha_dual)} of theirs: each takes its whole step, or stops just "
            "short of the boundary of the cone."
        )
    taken = "Take the whole step, with no line search. X and S stay positive definite"
    if aims_at_new_mu(analysis):
        return f"{taken}. V should land near √(1 − θ)·I, since it is still measured with the old μ."
    is_half_way = step.delta > 0 and abs(after.delta_stepped / step.delta - 0.5) < 0.1
    return f"{taken}, and δ goes from {brief(step.delta)} to {brief(after.delta_stepped)}." + (
        " The aim I − V takes V to about its square root, which is half way to I."
        if is_half_way and _is_papers_step(analysis)
        else ""
    )


def _shrink(analysis: StepAnalysis, after: NewIterate) -> str:
    step = analysis.displayed
    if step.theta == 0:
        return f"θ = 0, so μ stays as it is. {_delta_against_tau(analysis, after)}"
    factor = share(math.sqrt(step.mu / after.mu), 4)
    return (
        f"X and S stay, but the centre moves on: μ goes from {number(step.mu)} to "
        f"{number(after.mu)}, which multiplies V by {factor}. {_delta_against_tau(analysis, after)}"
    )


def _delta_against_tau(analysis: StepAnalysis, after: NewIterate) -> str:
    tau, proximity = analysis.plan.parameters.tau, analysis.proximity(after)
    delta = f"{proximity_symbol(analysis.plan, '⁺')} = {brief(proximity)}"
    if math.isnan(tau):
        return f"This method sets no limit on {delta}."
    if proximity <= tau:
        return f"The new distance from the μ-centre, {delta}, is within the limit τ = {brief(tau)}."
    beyond = f"{delta} is beyond τ = {brief(tau)}"
    if analysis.plan.method.has_centering_steps:
        return f"{beyond}, so a centering step must follow."
    if typed_formulas(analysis.plan):
        return f"{beyond}."
    if after.v_stepped.mean() > 1 - tau and after.delta_stepped < after.delta:
        return f"{beyond}: μ shrinks faster than one step can follow."
    return f"{beyond}: the step is too long to land where it aims."


def _whole(analysis: StepAnalysis, after: NewIterate) -> str:
    step = analysis.displayed
    percent, distance = _percent(step.theta), _delta_against_tau(analysis, after)
    if not analysis.plan.method.full_steps:
        aim = "Suppose the aim is" if analysis.is_preview else "A trial step sets the aim,"
        return (
            f"{aim} a μ that is {percent} smaller. {_step(analysis, after)} So μ goes from "
            f"{number(step.mu)} to {number(after.mu)}."
        )
    if aims_at_new_mu(analysis):
        return (
            f"One {'curved' if step.order > 1 else 'straight'} full step removes {percent} of the "
            f"infeasibility. It aims below I, so that V is near I again once μ shrinks by as "
            f"much. {distance}"
        )
    aim = "aims V at I" if aimed_eigenvalue(analysis) else "follows your R"
    pull = f"{aim} (δ: {brief(step.delta)} → {brief(after.delta_stepped)})"
    if step.theta == 0:
        return f"A centering step only {pull}. μ and the infeasibility stay. {distance}"
    return (
        f"One full step {pull} and removes {percent} of the infeasibility. Then μ shrinks by "
        f"{percent}, which raises V's eigenvalues again. {distance}"
    )


def _failure(analysis: StepAnalysis) -> str:
    step = analysis.displayed
    if not step.exits:
        return f"This step fails: {step.trouble}."
    tau, first = analysis.plan.parameters.tau, min(step.exits, key=lambda found: found.reach)
    exits = ", and ".join(map(_exit, step.exits))
    if step.delta > tau and analysis.plan.method.is_papers and not typed_formulas(analysis.plan):
        lag = "the iterate has strayed from the μ-centre"
        if step.v.mean() > 1 + tau:
            lag = "μ has shrunk faster than the iterate could follow"
        cause = (
            f"With θ = {share(analysis.own.theta)}, {lag}: δ = {brief(step.delta)}, against "
            f"τ = {brief(tau)}. From there the full step is too long"
        )
    elif step.theta > 0 and analysis.plan.has_own_direction:
        cause = f"With your R and θ = {share(step.theta)}, the full step is too long"
    elif step.theta > 0:
        cause = (
            f"Removing {_percent(step.theta)} of the infeasibility at once takes too long a step"
        )
    else:
        cause = "The step is too long"
    told = f"{cause}: it meets the edge of the cone {_percent(first.reach)} of the way. {exits}."
    if _is_as_in_the_proof(analysis):
        told += (
            " Unless rounding is to blame, this means that ζ is too small or that there is no "
            "solution."
        )
    return told


def _is_as_in_the_proof(analysis: StepAnalysis) -> bool:
    """Whether this is the paper's step, θ and τ, with which no step fails if X* + S* ⪯ ζI."""
    step, is_papers = analysis.displayed, _is_papers_step(analysis)
    return is_papers and step.delta <= PAPER_TAU and step.theta <= paper_theta(len(step.v))


def _exit(found: ConeExit) -> str:
    what, place = "eigenvalue", f"block {found.block + 1:,}"
    if found.row is not None:
        what, place = "entry", f"{place}, row {found.row + 1:,}"
    owner = f" ({found.owner})" if found.owner else ""
    return f"{found.matrix}⁺ has the {what} {brief(found.eigenvalue)} in {place}{owner}"


def next_failure(exits: tuple[ConeExit, ...]) -> str:
    matrices = " and ".join(found.matrix for found in exits)
    fate = f"takes {matrices} out of the cone" if exits else "fails"
    return f"The next step {fate}: see it (Right)"


def limits(analysis: StepAnalysis) -> str:
    """Say how large θ could be for this one step."""
    curve, (least, most) = analysis.curves.get(analysis.displayed.order), analysis.theta_range
    if curve is None or not curve.is_fine:
        return ""
    parts, after = [], proximity_symbol(analysis.plan, "⁺")
    if curve.within_tau:
        largest = curve.within_tau[-1][1]
        parts.append(
            f"From here, {after} ≤ τ up to θ ≈ {share(largest, 2)}, or "
            f"{times_the_papers(analysis, largest)} times the paper's 1/(15n)."
        )
    elif not math.isnan(tau := analysis.plan.parameters.tau):
        earlier = f": the earlier steps left {proximity_symbol(analysis.plan)} too large"
        earlier *= analysis.proximity(analysis.own) > tau
        parts.append(f"No θ on this axis brings {after} within τ{earlier}.")
    outside_of = {"X": curve.X_outside, "S": curve.S_outside}
    spans = sorted((*span, name) for name, outside in outside_of.items() for span in outside)
    step = "" if analysis.plan.method.full_steps else "Undamped, "
    if spans:
        first, last, name = spans[0]
        where = f"from θ ≈ {share(first, 2)}"
        if first < 1.001 * least:
            where = (
                f"up to θ ≈ {share(last, 2)}" if last < most - 1e-9 else "at every θ on this axis"
            )
        parts.append(f"{step}{name} leaves the cone {where}.")
    return "\n".join(parts)
