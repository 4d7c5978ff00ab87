"""What a method declares about itself. The rest of FullNT asks this, and never its name."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from solver_core.errors import Breakdown
from solver_core.expressions import typeset
from solver_core.ipm.methods.variant import KERNELS, is_papers_direction, proximity_norm, right_side
from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate, Step, StepKind
from solver_core.linalg import Array

PAPERS_STEP = 0  # stands in place of an order for the step (3.13), where a method falls back on it


class Spectrum(Protocol):
    """V's eigenvalues, and the paper's δ that follows from them."""

    @property
    def v(self) -> Array: ...

    @property
    def delta(self) -> float: ...


class Parameters(NamedTuple):
    """The numbers that a method runs with, after every default has been filled in."""

    kernel: str  # one of `KERNELS`, or a formula
    theta: float  # NaN for a method that chooses θ at each step
    tau: float  # NaN for a method that keeps to no neighbourhood
    order: int = 1  # the highest that a step may have
    direction: str | None = None  # a formula for R, which takes the kernel's place
    proximity: str | None = None  # a formula for what τ bounds, unless that is the paper's δ

    @property
    def has_typed_direction(self) -> bool:
        """Whether R comes from a formula of the user's, be it a kernel or a direction."""
        return self.direction is not None or self.kernel not in KERNELS

    @property
    def has_papers_direction(self) -> bool:
        return is_papers_direction(self.kernel, self.direction)

    def right_side(self, v: Array, n: int | None = None) -> Array:
        """Return R at each v. By default those are all the n eigenvalues of V."""
        return right_side(v, self.kernel, self.direction, self.theta, n or len(v))

    def proximity_of(self, spectrum: Spectrum, c: Array | float = 1.0) -> float:
        """c holds V's eigenvalues at the μ-centre."""
        if self.proximity is None:
            return spectrum.delta
        return proximity_norm(spectrum.v, self.proximity, c)


Curves = dict[int, Callable[[float], Direction]]  # for each order, the step as a function of θ


class Formula(NamedTuple):
    text: str
    source: str = ""  # where the paper has it


class StepFormulas(NamedTuple):
    """The pseudocode of one step. The defaults are those of the paper's full step."""

    aim: Formula = Formula("R = I − V,  ν⁺ = (1 − θ)ν", "(3.2)")
    solve: Formula = Formula("D_X + D_S = R, feasible for ν⁺", "(3.13)")
    step: Formula = Formula("X⁺ = X + ΔX,  S⁺ = S + ΔS", "(3.14)")
    shrink: Formula = Formula("μ⁺ = (1 − θ)μ", "§ 3.2")
    scale: Formula = Formula("V = D⁻¹XD⁻¹/√μ = DSD/√μ", "(3.7)")


def variant_formulas(parameters: Parameters, order: int = 1) -> StepFormulas:
    """Return the pseudocode of a full step with the kernel or direction of these parameters."""
    if parameters.has_papers_direction:
        return StepFormulas()
    solve = StepFormulas().solve.text
    if parameters.direction is not None:
        R, sources = re.sub(r"\bv\b", "V", typeset(parameters.direction)), ("yours", "yours")
    elif parameters.kernel == "log":
        R, sources = "V⁻¹ − V", ("(3.2)", "(3.10)")
    else:
        R, sources = "−ψ′(V)", ("your ψ", "(3.12)")
    return StepFormulas(*map(Formula, (f"R = {R},  ν⁺ = (1 − θ)ν", solve), sources))


@dataclass(frozen=True)
class Method:
    """A method has no state: it can go on from any iterate.

    `step` takes the next step, and may search for it. `repeat` takes a recorded step again without
    searching. `curves` gives the steps that other values of θ would lead to, and `pseudocode`
    describes a step of a given order.
    """

    name: str
    summary: str
    heading: str  # above its pseudocode
    step: Callable[[ScaledIterate, Parameters], ScaledIterate]
    repeat: Callable[[ScaledIterate, Parameters, Step], ScaledIterate]
    curves: Callable[[NewtonSystem, Parameters], Curves]
    pseudocode: Callable[[Parameters, int], StepFormulas]
    stop: str = "absolute"  # the default stopping rule
    default_theta: Callable[[int], float] | None = None  # of n; None where each step chooses θ
    default_tau: float | None = None
    default_kernel: str | None = None  # None where R and the proximity cannot be chosen
    has_order: bool = False
    has_digits: bool = False  # it can be carried beyond double precision
    full_steps: bool = True  # or else they are damped
    aims_at_new_mu: bool = False  # a step aims at the centre for (1 − θ)μ, and not for μ
    # A literal method is run as published: in double precision, and until its own rule stops it.
    is_literal: bool = True
    has_centering_steps: bool = False
    is_papers: bool = False  # it is the paper's algorithm, given the quadratic kernel
    falls_back_on_paper: bool = False  # it takes the paper's step where no other keeps δ ≤ τ

    @property
    def has_fixed_theta(self) -> bool:
        return self.default_theta is not None

    @property
    def keeps_to_neighbourhood(self) -> bool:
        """Whether every iterate is meant to have a proximity of at most τ."""
        return self.default_tau is not None and not self.has_centering_steps

    def accepts(self, setting: str) -> bool:
        optional = {
            "theta": self.has_fixed_theta,
            "tau": self.default_tau is not None,
            **dict.fromkeys(("kernel", "direction", "proximity"), self.default_kernel is not None),
            "order": self.has_order,
            "digits": self.has_digits,
        }
        return optional.get(setting, True)

    @classmethod
    def with_full_steps(cls, R: Callable[[Array, Parameters], Array], **declared: Any) -> Self:
        """Make a method whose full steps solve D_X + D_S = R(v), for V's eigenvalues v."""

        def aim(iterate: ScaledIterate, parameters: Parameters, theta: float) -> Array:
            if theta == 0:  # a centering step is the classical one, (3.10)
                return iterate.about_centre(lambda v: 1 / v - v)
            chosen = parameters if theta == parameters.theta else parameters._replace(theta=theta)
            rhs = iterate.about_centre(lambda v: R(v, chosen))
            if not (is_finite := np.isfinite(rhs)).all():
                at = iterate.v[~is_finite][0]
                raise Breakdown(f"R has no finite value at V's eigenvalue {at:.4g}")
            return rhs

        def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
            rhs = aim(iterate, parameters, taken.theta)
            return NewtonSystem(iterate).step_towards(rhs, taken.theta, taken.kind)

        def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
            return repeat(iterate, parameters, method.fixed_step(iterate, parameters))

        def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
            at = system.iterate
            return {1: lambda theta: system.direction_towards(aim(at, parameters, theta), theta)}

        method = cls(step=step, repeat=repeat, curves=curves, **declared)
        return method

    def fixed_step(self, iterate: ScaledIterate, parameters: Parameters) -> Step:
        """Return the full step that a method with a fixed θ is to take from this iterate."""
        if (
            self.has_centering_steps
            and parameters.proximity_of(iterate, iterate.c) > parameters.tau
        ):
            return Step(StepKind.CENTERING, 0.0, 1.0, 1.0, order=1)
        return Step(StepKind.MAIN, parameters.theta, 1.0, 1.0, order=1)
