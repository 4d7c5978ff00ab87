"""The geometry of a run at any iterate. What the iterates have in common is computed once."""

from dataclasses import replace
from functools import partial

import numpy as np

from fullnt_gui.plots.comparison.compared_run import method_ink
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.geometry.drawing import geometry_plot
from fullnt_gui.plots.geometry.dual_step import DualStep
from fullnt_gui.plots.geometry.slice_geometry import (
    NO_ARROW,
    GeometryChoices,
    OtherPath,
    SliceGeometry,
)
from fullnt_gui.plots.geometry.slicer import Slicer
from fullnt_gui.plots.sequence import PlotSequence
from fullnt_gui.step.analysis import Phase, StepChoice
from fullnt_gui.text.notation import number
from solver_core.errors import InputError
from solver_core.explain.geometry import CentralPaths
from solver_core.ipm.newton import ScaledIterate, numerics
from solver_core.linalg import Array
from solver_core.progress import Check, never_cancelled
from solver_core.record import Run

_MOST_POINTS, _MOST_NUMBERS = 1500, 2_000_000


class RunGeometry:
    """The run may still be growing. Use it from one thread at a time."""

    def __init__(self, run: Run, earlier: "RunGeometry | None" = None) -> None:
        """The sets and paths that an earlier run has in common with this one are taken over."""
        self.run, problem = run, run.problem
        self._slicer, self._paths = Slicer(problem), CentralPaths(problem)
        if earlier is not None and earlier.run.problem is problem:
            self._paths = earlier._paths
        if earlier is not None and problem.m <= 3 and earlier.run.problem.has_dual_set_of(problem):
            self._slicer.take_over(earlier._slicer)
        self._dual_step: DualStep | None = None
        self._moving: tuple[SliceGeometry, ScaledIterate] | None = None  # the last sets in play

    def plot(self, k: int, choices: GeometryChoices, check: Check = never_cancelled) -> Plot:
        """Plot iterate k. Where nothing can be drawn, the plot's notice says why."""
        try:
            with numerics(self.run.problem):
                plot = geometry_plot(self.at(k, choices, check), choices.camera)
        except InputError as error:
            return Plot("Dual feasible set", notice=str(error))
        if choices.zoom is None:
            return plot
        return replace(plot, x_range=choices.zoom[0], y_range=choices.zoom[1])

    def at(self, k: int, choices: GeometryChoices, check: Check) -> SliceGeometry:
        """Compute the geometry, or raise `InputError` if there is none. Call it in `numerics`."""
        run = self.run
        refuse_impossible(run.problem.m, choices)
        run.check_recorded(k)
        step = self._step_from(choices.step.origin(run, k), check)
        iterate = step.before if step.before.k == k else step.after
        assert iterate is not None
        steps = self._steps(step, iterate, choices.step, check)
        sets = self._sets_and_paths(iterate, step, steps, choices, check)
        geometry = replace(sets, remarks=list(sets.remarks), ink=choices.ink or method_ink(run))
        place, point = geometry.slice.coordinates, iterate.point
        nu = "ν" if run.plan.method.full_steps else "ν_d"
        geometry.title += f", k = {k:,}, {nu} = {number(iterate.nu, 3)}"
        geometry.iterates = place(np.vstack([y_before(run, k), point.y]))
        geometry.others = [
            OtherPath(other.label, other.ink, place(y_of_attempt(other.run, other.run.last_k)))
            for other in choices.others
            if other.run.last_k > 0
        ]
        inside = self._slicer.interior
        geometry.has_logarithms = run.plan.has_logarithms
        if geometry.has_logarithms:
            geometry.remarks.append(NO_ARROW)
        elif choices.can_drag and inside is not None and geometry.slice.axes:
            geometry.pivot = inside if geometry.frame.holds(inside) else geometry.frame.centre
        for name, points in steps.items():
            setattr(geometry, name, place(points))
        geometry.step_label = _step_label(step, k)
        if "target" in steps and (choices.zoom_on != "set" or choices.zoom):
            geometry.remarks.append(step.landing_remark())
        geometry.preview_label = f"preview, θ = {number(choices.step.theta or 0.0, 3)}"
        return geometry

    def _sets_and_paths(
        self,
        iterate: ScaledIterate,
        step: DualStep,
        steps: dict[str, Array],
        choices: GeometryChoices,
        check: Check,
    ) -> SliceGeometry:
        """While the run plays, a whole set and its paths are kept until they have visibly moved."""
        is_plain = choices.zoom_on == "set" and choices.zoom is None and step.after is not None
        may_keep = choices.is_moving and is_plain and self.run.problem.m == choices.dimensions
        if (
            may_keep
            and self._moving
            and (kept := self._slicer.moved_within(*self._moving, iterate))
        ):
            return kept
        self._moving, path = None, y_of_attempt(self.run, iterate.k)
        geometry = self._slicer.sets_at(iterate, step, path, steps, choices, check)
        if geometry.slice.is_whole or not geometry.slice.axes:
            self._add_paths(geometry, iterate, choices.is_moving, check)
        self._moving = (geometry, iterate) if may_keep else None
        return geometry

    def _step_from(self, origin: int, check: Check) -> DualStep:
        if self._dual_step is None or self._dual_step.before.k != origin:
            run, before = self.run, self.run.iterate_at(origin, check)
            is_taken = origin < run.last_k and origin + 1 not in run.trace.starts
            self._dual_step = DualStep(
                run, before, run.iterate_at(origin + 1, check) if is_taken else None
            )
        return self._dual_step

    def _steps(
        self, step: DualStep, iterate: ScaledIterate, choice: StepChoice, check: Check
    ) -> dict[str, Array]:
        """Return the step's points in the space of y, by the names of `SliceGeometry`'s fields."""
        centre = partial(self._paths.perturbed_centre, check=check)
        steps = {"preview": step.previewed(choice)}
        if choice.has_reached(Phase.SOLVE):
            steps["step"] = step.taken
        if choice.has_reached(Phase.AIM) and step.after and step.aimed_mu:
            steps["target"] = centre(step.after, step.aimed_mu)
        if iterate is not step.after or step.aimed_mu != iterate.mu:
            steps["centre"] = centre(iterate, iterate.mu)
        return {name: points for name, points in steps.items() if points is not None}

    def _add_paths(
        self, geometry: SliceGeometry, iterate: ScaledIterate, is_hurried: bool, check: Check
    ) -> None:
        paths, place = self._paths, geometry.slice.coordinates
        if not paths.affords_paths:
            missing = "central paths" if paths.affords_centres else "central paths and the centres"
            geometry.remarks.append(f"The {missing} are left out: they would take too long.")
            return
        if (path := paths.true_path(self._slicer.interior, check)) is not None:
            geometry.central_path = place(path)
        if (path := paths.perturbed_path(iterate, check, is_hurried)) is not None:
            geometry.perturbed_path = place(path)
        if geometry.central_path is None and geometry.true is not None:
            geometry.remarks.append(
                "The central path is drawn once an iterate lies in the true set."
                if self._slicer.interior is None
                else "No central path was found: it exists only if (P) has an interior point too."
            )


def geometry_sequence(run: Run, check: Check, choices: GeometryChoices) -> PlotSequence:
    geometry, choices = (
        RunGeometry(run),
        choices._replace(step=StepChoice(), can_drag=False, is_moving=False),
    )
    return PlotSequence(
        lambda k: [geometry.plot(k, choices, check)], range(run.last_k + 1), has_steady_axes=False
    )


def refuse_impossible(m: int, choices: GeometryChoices) -> None:
    if m < choices.dimensions:
        needs = "A picture in a plane needs two" if choices.dimensions == 2 else "A picture in "
        "space needs three"
        raise InputError(f"{needs} coordinates of y, and this problem has m = {m}.")
    if choices.axes is not None and len(set(choices.axes)) < choices.dimensions:
        raise InputError("Choose different coordinates.")


def _step_label(step: DualStep, k: int) -> str:
    if step.after is None:
        return "failed step"
    return "step" if step.after.k == k else "next step"


def y_before(run: Run, k: int) -> Array:
    """Return the y before iterate k in its attempt: all of the latest, and a sample of the rest."""
    rows, stride = run.archive.path.view()
    most = max(30, min(_MOST_POINTS, _MOST_NUMBERS // run.problem.m))
    first, stop = -(-run.trace.start_of(k) // stride), min(len(rows), -(-k // stride))
    recent = max(first, stop - most // 3)
    sample = np.arange(first, recent, 1 << ((recent - first) // most).bit_length())
    return rows[np.append(sample, np.arange(recent, stop))]


def y_of_attempt(run: Run, k: int) -> Array:
    """Return the y of the whole attempt that holds iterate k, as far as the run has got."""
    last = min([start - 1 for start in run.trace.starts if start > k], default=run.last_k)
    rows, stride = run.archive.path.view()
    is_kept = last % stride == 0 and last // stride < len(rows)
    end = rows[last // stride] if is_kept else run.iterate_at(last).point.y
    return np.vstack([y_before(run, last), end])
