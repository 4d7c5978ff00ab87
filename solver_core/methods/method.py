"""What a method declares about itself. The rest of FullNT asks this, and never its name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self

from solver_core.algebra import Array
from solver_core.newton import Direction, NewtonSystem, ScaledIterate, Step, StepKind

PAPERS_STEP = 0  # stands in place of an order for the step (3.13), where a method falls back on it


class Parameters(NamedTuple):
    """The numbers that a method runs with, after every default has been filled in."""

    kernel: str
    theta: float  # NaN for a method that chooses θ at each step
    tau: float  # NaN for a method that keeps to no neighbourhood
    order: int = 1  # the highest that a step may have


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
    has_kernel: bool = False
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
        """Whether every iterate is meant to have δ ≤ τ."""
        return self.default_tau is not None and not self.has_centering_steps

    def accepts(self, setting: str) -> bool:
        optional = {
            "theta": self.has_fixed_theta,
            "tau": self.default_tau is not None,
            "kernel": self.has_kernel,
            "order": self.has_order,
            "digits": self.has_digits,
        }
        return optional.get(setting, True)

    @classmethod
    def with_full_steps(cls, R: Callable[[Array, Parameters], Array], **declared: Any) -> Self:
        """Make a method whose full steps solve D_X + D_S = R(v), for V's eigenvalues v."""

        def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
            rhs = R(iterate.v, parameters)
            return NewtonSystem(iterate).step_towards(rhs, taken.theta, taken.kind)

        def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
            return repeat(iterate, parameters, method.fixed_step(iterate, parameters))

        def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
            return {1: partial(system.direction_towards, R(system.iterate.v, parameters))}

        method = cls(step=step, repeat=repeat, curves=curves, **declared)
        return method

    def fixed_step(self, iterate: ScaledIterate, parameters: Parameters) -> Step:
        """Return the full step that a method with a fixed θ is to take from this iterate."""
        if self.has_centering_steps and iterate.delta > parameters.tau:
            return Step(StepKind.CENTERING, 0.0, 1.0, 1.0, order=1)
        return Step(StepKind.MAIN, parameters.theta, 1.0, 1.0, order=1)
