"""The plan of a run: its settings, once the defaults are filled in."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.cones import LARGE
from solver_core.ipm.methods import (
    METHODS,
    Method,
    Parameters,
    check_direction,
    is_papers_proximity,
)
from solver_core.ipm.newton import Shortcuts
from solver_core.ipm.paper import PAPER_TAU, paper_theta
from solver_core.ipm.planning.digit_limits import check_size_for_digits
from solver_core.ipm.planning.settings import DEFAULT_EPS, Settings
from solver_core.ipm.planning.start import ZETA_GROWTH, balanced_start, curved_zeta, modest_zeta
from solver_core.linalg import Array, dense_cost
from solver_core.problem import Problem

_DAMPED_ITERATION_LIMIT = 200  # full steps need none: each shrinks μ by a known factor
# An odd order's denominator always has a real root, which cuts steps short. Beyond 10, rounding in
# the terms takes back the gain.
_ORDERS = (6, 8, 10)
_ORDER_WITH_DIGITS, _GENEROSITY_WITH_DIGITS = 10, 1e3
_GROWTH_WITH_DIGITS, _ROOM_FOR_UNATTAINED = 1e35, 1e15
_FLOP, _TOUCH, _CALLS = 0.02, 1.0, 30_000.0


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
    digits: int | None = None
    # Of the problem, as far as it limits what can be claimed of a run.
    is_covered_by_paper: bool = True
    has_logarithms: bool = False

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> "Plan":
        method = METHODS[settings.method]
        stop, max_iter = settings.stop or method.stop, settings.max_iter
        if max_iter is None and not method.full_steps:
            max_iter = _DAMPED_ITERATION_LIMIT
        zeta, balance = _start(problem, settings, method)
        has_logarithms = problem.log_terms is not None
        plan = cls(
            settings.method,
            _parameters(problem, settings, method),
            zeta,
            balance,
            settings.zeta is None and method.full_steps,
            settings.eps or DEFAULT_EPS[stop],
            stop,
            max_iter,
            Shortcuts(single_precision=not (method.is_literal or has_logarithms)),
            is_covered_by_paper=problem.is_covered_by_paper,
            has_logarithms=has_logarithms,
        )
        return plan if settings.digits is None else plan._with_digits(problem, settings)

    def _with_digits(self, problem: Problem, settings: Settings) -> "Plan":
        """A change of basis costs more than a step, so a high order and a large ζ save time."""
        check_size_for_digits(problem)
        return self._replace(
            parameters=self.parameters._replace(order=settings.order or _ORDER_WITH_DIGITS),
            zeta=settings.zeta or float(f"{min(_GENEROSITY_WITH_DIGITS * self.zeta, 1e95):.0e}"),
            eps=float(f"1e-{settings.digits}"),
            digits=settings.digits,
        )

    @property
    def zeta_growth(self) -> float:
        """The factor by which a restart raises ζ at least."""
        if self.digits is None:
            return ZETA_GROWTH
        # A point within ε of an optimum that is not attained grows like 1/ε.
        return max(_GROWTH_WITH_DIGITS, _ROOM_FOR_UNATTAINED / self.eps)

    @property
    def method(self) -> Method:
        return METHODS[self.method_name]

    @property
    def takes_papers_steps(self) -> bool:
        """Whether every step is (3.13), which most of the paper's lemmas are about."""
        return self.method.is_papers and self.parameters.has_papers_direction

    @property
    def has_own_direction(self) -> bool:
        """Whether the user typed an R other than the paper's."""
        return self.parameters.has_typed_direction and not self.parameters.has_papers_direction

    @property
    def has_users_limit(self) -> bool:
        return self.max_iter != (None if self.method.full_steps else _DAMPED_ITERATION_LIMIT)

    def has_bold_parameters(self, n: int) -> bool:
        """Whether the user chose a θ above the method's own, another τ, or a variant."""
        if self.has_own_direction or self.parameters.proximity is not None:
            return True
        method, theta, tau = self.method, self.parameters.theta, self.parameters.tau
        is_theta_bold = method.default_theta and theta > method.default_theta(n) * (1 + 1e-9)
        return bool(is_theta_bold or (method.default_tau and tau != method.default_tau))

    def aimed_eigenvalue(self, theta: float, n: int) -> float | None:
        """Return the v that a step with this θ aims at, where R is 0.

        It is 1 at the present μ-centre, and √(1 − θ) at the next. A typed R may aim at neither.
        """
        centres = np.array([1.0, math.sqrt(1 - theta)])
        if self.parameters.direction is None or theta == 0:
            return centres.item(int(self.method.aims_at_new_mu))
        R = self.parameters._replace(theta=theta).right_side(centres, n)
        return next(iter(centres[np.abs(R) < 1e-14].tolist()), None)

    def guaranteed_theta(self, n: int) -> float | None:
        """Return the θ in Theorem 4.11's bound, or None if the theorem does not cover the plan."""
        theta, tau = self.parameters.theta, self.parameters.tau
        if not self.is_covered_by_paper:
            return None
        if self.method.falls_back_on_paper:
            return paper_theta(n) if tau <= PAPER_TAU else None
        is_covered = self.takes_papers_steps and tau == PAPER_TAU and not self.parameters.proximity
        return theta if is_covered and theta <= paper_theta(n) * (1 + 1e-12) else None


def _parameters(problem: Problem, settings: Settings, method: Method) -> Parameters:
    n = problem.n
    theta = settings.value_for("theta", n) or (method.default_theta or (lambda _: math.nan))(n)
    if settings.direction is not None:
        check_direction(settings.direction, theta, n)
    return Parameters(
        settings.kernel or method.default_kernel or "quadratic",
        theta,
        settings.value_for("tau", n) or method.default_tau or math.nan,
        (settings.order or cheapest_order(problem)) if method.has_order else 1,
        settings.direction,
        None if is_papers_proximity(settings.proximity) else settings.proximity,
    )


def _start(problem: Problem, settings: Settings, method: Method) -> tuple[float, Array | float]:
    """Return ζ and the balance."""
    if settings.zeta:
        return settings.zeta, 1.0
    if not method.full_steps:
        return balanced_start(problem)
    is_curved = method.has_order and settings.order != 1 and settings.digits is None
    return (curved_zeta if is_curved else modest_zeta)(problem), 1.0


def cheapest_order(problem: Problem) -> int:
    """Choose the order of a curved step from the problem's sizes alone, so that it never varies.

    A higher order takes fewer iterations, in proportion to about 1 + 12/p. Each then costs p − 1
    solves and about p²/2 matrix products more. So it pays most where M dominates.
    """
    return min(_ORDERS, key=lambda p: (1 + 12 / p) * step_cost(problem, p))


def step_cost(problem: Problem, order: int) -> float:
    """Estimate the nanoseconds that a step of this order takes."""
    stacks, m = problem.layout.stacks, problem.m
    touching = _TOUCH * problem.layout.length + _CALLS * len(stacks) / 4
    product = touching + _FLOP * sum(stack.algebra.product_flops(stack.shape) for stack in stacks)
    rough_product = product / 2 if stacks[0].size >= LARGE else product
    entries, factoring = m * m, dense_cost(m)
    if sparsity := problem.sparsity:
        entries, factoring = int(sparsity.entries) + 10 * m * sparsity.rank, sparsity.least_cost
    solve = 2 * product + 6 * touching + _TOUCH * (entries + 2 * problem.flat_A.nnz)
    fixed = factoring + 50 * _TOUCH * problem.flat_A.nnz + 12 * product + 80 * touching
    return fixed + max(2, order - 1) * solve + (order - 1) * (order - 2) / 2 * rough_product
