"""All evidence is taken here: of the model, at the points that a standard form proposes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from solver_core.errors import InputError
from solver_core.evidence.bounds import Bounds
from solver_core.evidence.prover import Prover
from solver_core.evidence.rays import (
    exposed_face,
    is_improving_ray,
    raises_a_logarithm,
    witnesses_on_faces,
)
from solver_core.evidence.violations import (
    UNKNOWN_ERRORS,
    ModelErrors,
    exact_errors,
    objective_errors,
    own_miss,
)
from solver_core.linalg import Array, Rationals, Sparse, TooLargeToSolveExactly
from solver_core.problem import Point, Problem, Side, other_side
from solver_core.problem.exact import ConeProgram, exact_model_of


class Chart(Protocol):
    """It gives a program's variables and multipliers at a point. It need not be trusted."""

    def u(self, point: Point) -> Array: ...

    def w(self, point: Point) -> Array: ...


class LiftedChart(NamedTuple):
    """The chart of a problem whose points stand for those of another."""

    chart: Chart
    lift: Callable[[Point], Point]

    def u(self, point: Point) -> Array:
        return self.chart.u(self.lift(point))

    def w(self, point: Point) -> Array:
        return self.chart.w(self.lift(point))


class _ChartInBasis(NamedTuple):
    chart: Chart
    to_u: Sparse
    to_w: Sparse

    def u(self, point: Point) -> Array:
        return self.to_u @ self.chart.u(point)

    def w(self, point: Point) -> Array:
        return self.to_w @ self.chart.w(point)


@contextmanager
def _as_far_as_possible() -> Iterator[None]:
    """A proof that runs out of memory, or meets numbers that it cannot handle, proves nothing."""
    try:
        yield
    except (MemoryError, InputError, np.linalg.LinAlgError, TooLargeToSolveExactly):
        return


class Examiner:
    """It keeps what it has proved. The sides are those of the standard form: X's, and y's.

    `own_side` is the side that stands for the program's variables.
    """

    def __init__(
        self, program: ConeProgram, chart: Chart, own_side: Side, constant: float | None = None
    ) -> None:
        """`constant` is that of the user's objective, if the program has another."""
        self.program, self.chart, self.own_side = program, chart, own_side
        self.constant = program.unit * program.k if constant is None else constant
        self.bounds = Bounds()  # on the user's objective
        self.expected = Bounds()  # these hold only to within the rounding of long decimals
        self.interiors: set[bool] = set()  # for each side with an interior point: is it the user's?
        self._provers: dict[tuple[Side, bool], Prover] = {}
        sides = (
            (own_side, program.h, program.h_doubt),
            (other_side(own_side), program.c, program.c_doubt),
        )
        for side, constants, doubts in () if program.logarithms else sides:
            if not (constants.any() or np.any(doubts) or program.k or program.k_doubt):
                self._note(side, Fraction(0))  # zero is feasible

    @classmethod
    def of(cls, problem: Problem) -> "Examiner":
        chart = exact_model_of(problem)
        return cls(chart.program, chart, problem.origin.side)

    def learn_from(self, other: "Examiner") -> None:
        """Take over what is known of a program that is the same but for its coordinates."""
        self.bounds = self.bounds.tightened(other.bounds)
        self.expected = self.expected.tightened(other.expected)
        self.interiors |= other.interiors

    def _program_of(self, side: Side) -> ConeProgram:
        return self.program if side == self.own_side else self.program.dual

    def _prover(self, side: Side, of_rays: bool = False) -> Prover:
        if (side, of_rays) not in self._provers:
            program = self._program_of(side)
            self._provers[side, of_rays] = Prover(program.directions if of_rays else program)
        return self._provers[side, of_rays]

    def _values(self, side: Side, point: Point) -> Array:
        return self.chart.u(point) if side == self.own_side else self.chart.w(point)

    def _note(self, side: Side, bound: Fraction) -> None:
        unit = self.program.unit if side == self.own_side else -self.program.unit
        self.bounds = self.bounds.tightened(Bounds(None, bound).times(unit))

    def has_interior(self, side: Side) -> bool:
        return (side == self.own_side) in self.interiors

    def sides_with_interior(self) -> tuple[Side, ...]:
        return tuple(side for side in ("primal", "dual") if self.has_interior(side))

    @property
    def is_feasible(self) -> bool:
        """Whether the user's side is proved to have a feasible point."""
        return self.bounds.times(self.program.unit).upper is not None

    def proves_interior(self, side: Side, point: Point) -> bool:
        """Whether the point is next to one that is strictly feasible for this side."""
        with _as_far_as_possible():
            if witness := self._prover(side).witness(self._values(side, point)):
                self._note(side, witness.bound)
                self.interiors.add(side == self.own_side)
                return True
        return False

    def prove_on_a_face(self, side: Side, point: Point) -> None:
        with _as_far_as_possible():
            found = witnesses_on_faces(self._program_of(side), self._values(side, point))
            if witness := next(found, None):
                self._note(side, witness.bound)

    def prove_exactly(self, u: Rationals, w: Rationals, digits: int) -> None:
        for side in ("primal", "dual"):
            with _as_far_as_possible():
                values = u if side == self.own_side else w
                if (bound := self._prover(side).exact_bound(values, digits)) is not None:
                    self._note(side, bound)
                    self.interiors.add(side == self.own_side)

    def proves_infeasible(self, side: Side, ray: Point) -> bool:
        """Whether a ray of the other side shows that this side has no feasible point."""
        other = other_side(side)
        with _as_far_as_possible():
            return is_improving_ray(self._prover(other, of_rays=True), self._values(other, ray))
        return False

    def proves_outside_logarithms(self, side: Side, ray: Point) -> bool:
        """Whether a ray of the other side shows that this one's logarithms never have a value."""
        other = other_side(side)
        with _as_far_as_possible():
            return raises_a_logarithm(self._program_of(other), self._values(other, ray))
        return False

    def _as_the_equations_ask(self, side: Side, point: Point) -> Array:
        """Return NaN where the equations have no solution."""
        seen = self._values(side, point)
        hidden = self._prover(side).hidden_error(seen)
        return np.nan * seen if hidden is None else seen + hidden

    def errors(self, point: Point, is_value_proved: bool) -> ModelErrors:
        """The errors in the objective are measured only where they may count."""
        with _as_far_as_possible():
            u = self._as_the_equations_ask(self.own_side, point)
            errors = UNKNOWN_ERRORS._replace(miss=own_miss(self.program, u, self.is_feasible))
            if is_value_proved:
                return errors
            w = self._as_the_equations_ask(other_side(self.own_side), point)
            return ModelErrors(
                *objective_errors(self.program, u, w, point.objective()), errors.miss
            )
        return UNKNOWN_ERRORS

    def on_the_face(self, side: Side, ray: Point) -> "Examiner | None":
        """Return the examiner of the program that is left where this side is orthogonal to a ray.

        Return None unless the ray shows that all the side's feasible points are.
        """
        other, is_own = other_side(side), side == self.own_side
        with _as_far_as_possible():
            program = self._program_of(other)
            if (face := exposed_face(program, self._values(other, ray))) is None:
                return None
            relaxed, chart = face.relaxed(program), self.chart
            if face.basis is not None:
                maps = face.basis.to_u(), face.basis.to_w()
                chart = _ChartInBasis(chart, *(maps[::-1] if is_own else maps))
            return Examiner(
                relaxed.dual if is_own else relaxed, chart, self.own_side, self.constant
            )
        return None

    def exact_errors(
        self, u: Rationals, w: Rationals, digits: int, tolerance: float
    ) -> ModelErrors:
        with _as_far_as_possible():
            return exact_errors(self.program, u, w, digits, tolerance)
        return UNKNOWN_ERRORS
