"""The plan of a run: its settings, once the defaults are filled in."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, norm, row_norms
from solver_core.methods import METHODS, Method, Parameters
from solver_core.newton import Shortcuts
from solver_core.paper import PAPER_TAU, paper_theta
from solver_core.planning.order import cheapest_order
from solver_core.planning.settings import DEFAULT_EPS, KERNELS, Settings
from solver_core.problem import Problem

_DAMPED_ITERATION_LIMIT = 200  # full steps need none: each shrinks μ by a known factor


class Plan(NamedTuple):
    """Settings with nothing left open. A saved run keeps it, so new defaults alter no replay."""

    method_name: str
    parameters: Parameters
    zeta: float
    balance: Array | float
    may_restart: bool
    eps: float
    stop: str
    max_iter: int | None
    shortcuts: Shortcuts

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> "Plan":
        method = METHODS[settings.method]
        theta = settings.theta or (method.default_theta or (lambda _: math.nan))(problem.n)
        tau = settings.tau or method.default_tau or math.nan
        stop, max_iter = settings.stop or method.stop, settings.max_iter
        if max_iter is None and not method.full_steps:
            max_iter = _DAMPED_ITERATION_LIMIT
        order = (settings.order or cheapest_order(problem)) if method.has_order else 1
        zeta, balance = (settings.zeta, 1.0) if settings.zeta else automatic_start(problem, method)
        return cls(
            settings.method,
            Parameters(settings.kernel or KERNELS[0], theta, tau, order),
            zeta,
            balance,
            settings.zeta is None and method.full_steps,
            settings.eps or DEFAULT_EPS[stop],
            stop,
            max_iter,
            Shortcuts(single_precision=not method.uses("theta")),
        )

    @property
    def method(self) -> Method:
        return METHODS[self.method_name]

    @property
    def takes_papers_steps(self) -> bool:
        """Whether every step is (3.13), which most of the paper's lemmas are about."""
        return self.method_name == "certified" and self.parameters.kernel == "quadratic"

    @property
    def has_users_limit(self) -> bool:
        return self.max_iter != (None if self.method.full_steps else _DAMPED_ITERATION_LIMIT)

    def has_bold_parameters(self, n: int) -> bool:
        """Whether the user chose a θ above the method's own, or another τ."""
        method, (_, theta, tau, _) = self.method, self.parameters
        is_theta_bold = method.default_theta and theta > method.default_theta(n) * (1 + 1e-9)
        return bool(is_theta_bold or (method.default_tau and tau != method.default_tau))

    def guaranteed_theta(self, n: int) -> float | None:
        """The θ in Theorem 4.11's bound, or None if these settings are outside the theorem."""
        theta, tau = self.parameters.theta, self.parameters.tau
        if self.method_name == "adaptive":
            return paper_theta(n) if tau <= PAPER_TAU else None
        is_covered = self.takes_papers_steps and tau == PAPER_TAU
        return theta if is_covered and theta <= paper_theta(n) * (1 + 1e-12) else None


def automatic_start(problem: Problem, method: Method) -> tuple[float, Array | float]:
    """(ζ, balance). Full steps need ζI to dominate a solution; a generous ζ costs a logarithm."""
    if method.full_steps:
        return 10 * max(_likely_sizes(problem, row_norms(problem.flat_A), problem.flat_C)), 1.0
    units = problem.units
    xi, eta = _likely_sizes(problem, units.row_norms, units.weights * problem.flat_C)
    return math.sqrt(xi * eta), math.sqrt(xi / eta) * units.squares


def _likely_sizes(problem: Problem, norms: Array, C: Array) -> tuple[float, float]:
    """SDPT3's guesses at the sizes of X and S, from the constraints' norms and the cost."""
    b, floor = np.abs(problem.b), max(10.0, math.sqrt(problem.n))
    ratios = np.maximum((1 + b) / (1 + norms), b / np.where(norms > 0, norms, np.inf))
    xi = min(1e90, max(floor, problem.n * float(ratios.max(initial=0))))
    return xi, max(floor, float(norms.max(initial=0)), norm(C))
