"""The two central paths of (D), in all m dimensions: the true problem's and a perturbed one's."""

from functools import cached_property

import numpy as np

from solver_core.algebra import Array
from solver_core.geometry.central_path import Centre, central_path, find_centre, first_centre
from solver_core.geometry.pencil import Check, Pencil
from solver_core.newton import ScaledIterate
from solver_core.problem import Problem

# Of one Newton step with dense Aᵢ. A centre takes about three, and a path about a hundred.
_MOST_FLOPS_FOR_A_CENTRE, _MOST_FLOPS_FOR_A_PATH = 1e9, 1.5e7
_MOST_ENTRIES = 4e6
_TRUE_DEPTH, _PERTURBED_DEPTH = 1e-10, 1e-3


class _PerturbedDual:
    """The problem for which a point is feasible, with that point's y as the origin."""

    def __init__(self, iterate: ScaledIterate, pencil: Pencil | None, b: Array) -> None:
        self.point, self.mu, self._pencil, self._b = iterate.point, iterate.mu, pencil, b
        self._centres: dict[float, Centre | None] = {}

    def centre(self, mu: float, check: Check) -> Centre | None:
        if self._pencil is not None and mu not in self._centres:
            origin = np.zeros(len(self._b))
            self._centres[mu] = find_centre(self._pencil, self._b, mu, origin, check=check)
        return self._centres.get(mu)

    def path(self, check: Check) -> Array | None:
        if self._pencil is None or (centre := self.centre(self.mu, check)) is None:
            return None
        depth = _PERTURBED_DEPTH * min(1.0, centre.speed + 1e-6)
        return central_path(self._pencil, self._b, centre, depth, check)


class CentralPaths:
    """Each answer is None where it does not exist, or costs too much."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        m, layout = problem.m, problem.layout
        cubes = sum(stack.shape[0] * stack.size**3 for stack in layout.stacks)
        flops = 4 * m * cubes + 2 * m * m * (layout.length + m)
        fits = m > 0 and m * layout.length <= _MOST_ENTRIES
        self.affords_centres = fits and flops <= _MOST_FLOPS_FOR_A_CENTRE
        self.affords_paths = fits and flops <= _MOST_FLOPS_FOR_A_PATH
        self._true: Array | None = None
        self._tried: set[bytes] = set()
        self._last: _PerturbedDual | None = None

    @cached_property
    def _A(self) -> Array:
        return self._problem.flat_A.toarray()

    def true_path(self, inside: Array | None, check: Check) -> Array | None:
        """Found once, from a y in the true set."""
        is_new = inside is not None and inside.tobytes() not in self._tried
        if self._true is None and self.affords_paths and inside is not None and is_new:
            b, pencil = self._problem.b, self._pencil(self._problem.flat_C)
            if pencil is not None and (centre := first_centre(pencil, b, inside, check)):
                self._true = central_path(pencil, b, centre, _TRUE_DEPTH, check)
            self._tried.add(inside.tobytes())
        return self._true

    def perturbed_centre(self, iterate: ScaledIterate, mu: float, check: Check) -> Array | None:
        """The μ-centre of the problem for which the iterate is feasible."""
        centre = self._perturbed(iterate).centre(mu, check) if self.affords_centres else None
        return None if centre is None else iterate.point.y + centre.y

    def perturbed_path(self, iterate: ScaledIterate, check: Check) -> Array | None:
        """That problem's centres for all μ."""
        path = self._perturbed(iterate).path(check) if self.affords_paths else None
        return None if path is None else iterate.point.y + path

    def _perturbed(self, iterate: ScaledIterate) -> _PerturbedDual:
        if self._last is None or self._last.point is not iterate.point:
            pencil, b = self._pencil(iterate.point.S), self._problem.b - iterate.r_p
            self._last = _PerturbedDual(iterate, pencil, b)
        return self._last

    def _pencil(self, F0: Array) -> Pencil | None:
        return Pencil.of(self._problem.layout, F0, self._A)
