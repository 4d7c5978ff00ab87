"""What CVXPY needs to know to compile for us, and the refusal of models that we cannot take."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

import cvxpy as cp
from cvxpy.atoms import EXP_ATOMS, POWCONE_ATOMS, POWCONE_ND_ATOMS
from cvxpy.constraints import SOC, ExpCone, PowCone3D, SvecPSD
from cvxpy.reductions.chain import Chain
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC
from cvxpy.reductions.solvers.solver import expand_cones
from cvxpy.utilities.psd_utils import TriangleKind

from solver_core.errors import InputError, UnknownSetting
from solver_core.problem.conic.from_cvxpy.logarithms import (
    LOGARITHMS,
    ONLY_AS_TERMS,
    atoms_beside_terms,
    compile_logarithms_for,
    logarithmic_terms,
)
from solver_core.problem.conic.from_cvxpy.source_lines import name_of

NAME = "FULLNT"
COMPILATION = "fullnt compilation"  # a key of the data that CVXPY hands to the solver
_MOST_FRAMES = 6


class UnsupportedModel(InputError, cp.SolverError):
    """An error that is both our `InputError` and the `SolverError` that CVXPY's users expect."""


class UnknownOption(UnknownSetting, UnsupportedModel):
    """An option that FullNT does not know. It is a `TypeError` too."""


@contextmanager
def refusing_as_a_solver() -> Iterator[None]:
    """Make every refusal an `InputError` and a `SolverError` at once."""
    try:
        yield
    except UnsupportedModel:
        raise
    except UnknownSetting as error:
        raise UnknownOption(str(error)) from error
    except (InputError, cp.SolverError, cp.error.DCPError, cp.error.ParameterError) as error:
        raise UnsupportedModel(str(error)) from error
    except MemoryError as error:
        raise UnsupportedModel("there is not enough free memory for this model") from error


class Compilation(NamedTuple):
    """The problem that was compiled, the reductions that did it, and what each remembers."""

    problem: Any
    chain: Any
    inverse_data: list[Any]


class ConicTarget(ConicSolver):
    """A solver for CVXPY that only compiles."""

    SUPPORTED_CONSTRAINTS: ClassVar = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, SvecPSD]
    PSD_TRIANGLE_KIND = TriangleKind.UPPER
    PSD_SQRT2_SCALING = False  # `translate` scales them, and keeps the entries as they were
    MIP_CAPABLE = True  # so that CVXPY asks `can_solve`, whose refusal names the variable
    takes_logarithms = True

    def name(self) -> str:
        return NAME

    def import_solver(self) -> None:
        """Do nothing, since FullNT is imported already."""

    def cite(self, data: Any) -> str:
        return (
            "@misc{fullnt, title = {{FullNT}: full {Nesterov--Todd} steps for "
            "semidefinite programming}}"
        )

    def can_solve(self, problem_form: Any) -> bool:
        """Return True, or else raise an error that names the cause, which CVXPY's would not."""
        problem = problem_form._problem
        if not problem_form.is_mixed_integer() and super().can_solve(problem_form):
            return True
        objective = problem.objective.expr
        has_terms = self.takes_logarithms and bool(logarithmic_terms(objective))
        used = atoms_beside_terms(objective) if has_terms else list(objective.atoms())
        used += [atom for each in problem.constraints for atom in (type(each), *each.atoms())]
        cones = problem_form.cones() - ({ExpCone} if has_terms else set())
        expand_cones(cones, frozenset(self.SUPPORTED_CONSTRAINTS))
        if obstacle := _obstacle(problem_form, used, cones - {*self.SUPPORTED_CONSTRAINTS}):
            raise _refusal(obstacle)
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        if problem.constr_map[ExpCone]:  # from a set or a function that CVXPY compiles apart
            raise _refusal("this model needs an exponential cone.")
        data, inverse_data = super().apply(problem)
        offset = inverse_data[cp.settings.OFFSET]
        return data | {cp.settings.OFFSET: offset, COMPILATION: _compilation()}, inverse_data

    def solve_via_data(self, *arguments: Any, **options: Any) -> Any:
        raise UnsupportedModel("To solve with FullNT, pass solver=solver_core.cvxpy.FullNT().")


class _TargetOfParts(ConicTarget):
    """`perspective` compiles its argument apart, and looks the solver up by name for that."""

    takes_logarithms = False


SOLVER_MAP_CONIC.setdefault(NAME, _TargetOfParts())
compile_logarithms_for(NAME)


def _refusal(obstacle: str) -> UnsupportedModel:
    return UnsupportedModel(
        f"The solver {NAME} cannot solve this problem. It takes linear, second-order and "
        f"semidefinite cones, without integers, but {obstacle}"
    )


def _obstacle(problem_form: Any, used: list[type], missing_cones: set[type]) -> str | None:
    """Say what is in the way, given the atoms and constraints that must be spelled out in cones."""
    problem = problem_form._problem
    for variable in problem.variables():
        if variable.attributes["integer"] or variable.attributes["boolean"]:
            return f"{name_of(variable)} is an integer variable."
    if problem_form._gp:
        return "a geometric program needs exponential cones."
    for cone, users in (
        ("an exponential", (*EXP_ATOMS, ExpCone)),
        ("a power", (*POWCONE_ATOMS, *POWCONE_ND_ATOMS, PowCone3D)),
    ):
        found = [each for each in used if each in users]
        if names := [*dict.fromkeys(each.__name__ for each in found)]:
            need = "needs" if len(names) == 1 else "each need"
            advice = f" {ONLY_AS_TERMS}" if {*found} & {*LOGARITHMS} else ""
            return f"{' and '.join(names)} {need} {cone} cone.{advice}"
    if not missing_cones:
        return None
    return f"this model needs {', '.join(sorted(cone.__name__ for cone in missing_cones))}."


def _compilation() -> Compilation | None:
    """Find the problem that is being compiled, in the frames of CVXPY's `get_problem_data`.

    CVXPY hands a solver only numbers, and the names are there.
    """
    frame, inverse_data = inspect.currentframe(), None
    for _ in range(_MOST_FRAMES):
        if frame is None or (frame := frame.f_back) is None:
            break
        found = frame.f_locals
        if isinstance(found.get("self"), Chain):
            inverse_data = found.get("inverse_data")
        elif isinstance(problem := found.get("self"), cp.Problem) and "solving_chain" in found:
            remembered = problem._cache.inverse_data if inverse_data is None else inverse_data
            return None if found["gp"] else Compilation(problem, found["solving_chain"], remembered)
    return None
