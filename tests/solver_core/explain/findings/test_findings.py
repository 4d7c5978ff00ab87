import itertools
import pickle

import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.api import findings_of, result_of
from solver_core.explain.findings import search_findings
from solver_core.formats.generators import FAMILIES, generate
from solver_core.problem import Origin
from solver_core.problem.model import Model
from solver_core.record import load_run, save_run
from tests.data import FAULTS
from tests.ill_posed import face, flipped, healthy, hidden, joined
from tests.problems import case, definite, example, finished, interior_arrays, sdplib, symmetric

FAST = "predictor-corrector"


def found(problem, kind, method=FAST):
    (finding,) = (each for each in solve(problem, method).findings if each.kind == kind)
    return finding


def as_lmi(C, A, b):
    problem = Problem.from_arrays(C, A, b)
    problem.origin = Origin(side="dual", sign=-1.0)
    return problem


def conflicting_equations(rng):
    """Entries of a correlation matrix, drawn without regard to each other."""
    n, unit = 6, np.eye(6)
    pairs = list(itertools.combinations(range(n), 2))
    A = [
        *map(np.diag, unit),
        *(np.outer(unit[i], unit[j]) + np.outer(unit[j], unit[i]) for i, j in pairs),
    ]
    return Problem.from_arrays(
        definite(rng, n), A, np.append(np.ones(n), rng.uniform(-1.9, 1.9, len(pairs)))
    )


def conflicting_blocks(rng):
    """Balls and half-spaces in three variables."""
    centres, normals = 2 * rng.standard_normal((5, 3)), rng.standard_normal((3, 8))

    def arrow(radius, vector):
        M = radius * np.eye(4)
        M[0, 1:] = M[1:, 0] = vector
        return M

    C = [*(arrow(2.0, centre) for centre in centres), rng.uniform(-1, 2, 8)]
    A = [[*[arrow(0, np.eye(3)[i])] * 5, normals[i]] for i in range(3)]
    return as_lmi(C, A, rng.standard_normal(3))


@pytest.mark.parametrize("make", [conflicting_equations, conflicting_blocks])
@pytest.mark.parametrize("seed", range(5))
def test_a_conflict_is_infeasible_and_turns_feasible_without_any_member(seed, make):
    problem = make(np.random.default_rng(seed))
    conflict, model = found(problem, "conflict"), Model(problem)
    members = conflict.constraints
    assert conflict.parts == list(model.constraints.names.select(members))
    assert conflict.weights.sum() == pytest.approx(1)
    assert "smallest" not in conflict.message
    assert solve(model.keeping(members)).status == f"{problem.origin.side}_infeasible"
    for member in members:
        relaxed = model.keeping(members[members != member], with_objective=False)
        result, reading = solve(relaxed), Model(relaxed)
        assert result.status == "optimal"
        assert reading.read(result._point).residuals.max(initial=0) < 1e-6


@pytest.mark.parametrize("make", [conflicting_equations, conflicting_blocks])
@pytest.mark.parametrize("seed", range(3))
def test_a_repair_is_the_least_amount_that_mends_the_whole_problem(seed, make):
    problem = make(np.random.default_rng(seed))
    members = found(problem, "conflict").constraints
    whole = Model(Model(problem).keeping(members))  # it has no further conflict
    conflict = found(whole.problem, "conflict")
    assert list(conflict.repairs) == conflict.parts and conflict.severity == "error"
    for member, least in zip(conflict.constraints, conflict.repairs.values(), strict=True):
        for t, is_mended in ((conflict.relaxations[member], True), (0.99 * least, False)):
            status = solve(whole.loosened(member, t), FAST).status
            assert (status != f"{problem.origin.side}_infeasible") == is_mended


@pytest.mark.parametrize("n, direction", [(4, "namely (1, 1, 1, 1)"), (20, "namely (1, 1, …)")])
def test_a_direction_that_is_forced_to_zero_is_written_out(n, direction):
    A, b = [np.ones((n, n)), *map(np.diag, np.eye(n))], np.append(0, np.ones(n))
    problem = Problem.from_arrays(symmetric(np.random.default_rng(0), n), A, b)
    assert f"1 direction of X, {direction}." in found(problem, "no_interior").advice


def test_a_weak_conflict_is_found_among_healthy_constraints():
    unit = np.eye(3)
    A = [
        np.diag(unit[2]),
        np.diag(unit[0]),
        np.eye(3),
        np.outer(unit[0], unit[1]) + np.outer(unit[1], unit[0]),
    ]
    assert found(Problem.from_arrays(np.eye(3), A, [1, 0, 5, 1]), "conflict").parts == ["A2", "A4"]


def test_a_search_that_is_cut_short_says_so():
    result = solve(conflicting_equations(np.random.default_rng(0)), FAST)
    (wide,) = findings_of(result, is_cancelled=lambda: True)
    assert "may not be the smallest" in wide.message
    assert set(wide.parts) > set(result.findings[0].parts)


@pytest.mark.parametrize("method", ["adaptive", FAST])
def test_an_unbounded_objective_names_only_the_variables_that_escape(method):
    C, A = (
        [np.ones(4)],
        [[[1.0, -1, 0, 0]], [[0, 0, -1.0, 0]], [[0, 0, 0, 1.0]]],
    )  # |y₁| ≤ 1, y₂ ≥ −1, y₃ ≤ 1
    finding = found(as_lmi(C, [[np.array(row[0])] for row in A], [1, 1, 1]), "unbounded", method)
    assert finding.parts == ["y2"]
    assert "falls without bound" in finding.title


def test_a_problem_that_is_infeasible_too_is_not_called_unbounded():
    problem = as_lmi(
        [np.array([-1.0, -1, 0])], [[np.array([1.0, -1, 0])], [np.array([0, 0, -1.0])]], [0, 100]
    )
    assert [each.kind for each in solve(problem, FAST).findings] == ["conflict"]


def test_a_face_names_its_constraints_and_what_they_pin():
    finding = found(case("equality_as_pair"), "no_interior")
    assert finding.parts == ["block 2, row 1", "block 2, row 2"]
    finding = found(load(FAULTS / "weakly_infeasible.npz"), "no_interior")
    assert finding.parts == ["A1", "A2"]
    assert "forced to zero: X, row 1; X, row 2." in finding.advice


def test_a_face_of_the_other_side_names_the_variables_that_drift():
    assert found(case("unattained"), "no_interior").parts == ["x2"]


@pytest.mark.parametrize("seed", range(3))
def test_a_rotated_face_is_named_from_the_iterates(seed):
    rng = np.random.default_rng(seed)
    planted = joined(healthy(rng, 3), flipped(face(rng, 1)))
    finding = found(hidden(rng, planted, 0, 2, rotates=True).problem("dual"), "no_interior")
    assert (finding.parts, "probably" in finding.title) == (["block 2"], True)
    assert "1 direction of block 2" in finding.advice


def test_dependent_equations_are_named_together():
    C, A, b = interior_arrays(0, [5], m=5)
    problem = Problem.from_arrays(C, [*A, [A[1][0] - 3 * A[3][0]]], [*b, b[1] - 3 * b[3]])
    assert found(problem, "dependent").parts == ["A2", "A4", "A6"]


def test_an_sdpa_users_variables_are_never_called_constraints():
    result = solve(case("dependent"))
    assert result.findings[0].parts == ["x2", "x3"]
    assert "variable x" in result.warnings[0]
    assert "constraint" not in result.warnings[0]


def test_rounding_is_negligible_and_not_also_dependent():
    C, A, b = interior_arrays(0, [4], m=2)
    noise = 1e-17 * symmetric(np.random.default_rng(0), 4)
    findings = solve(Problem.from_arrays(C, [*A, [noise]], [*b, 0])).findings
    assert [(each.kind, each.parts) for each in findings] == [("negligible", ["A3"])]


@pytest.mark.parametrize("power", [-8, 7])
def test_the_factor_that_is_offered_mends_the_scaling(power):
    C, A, b = interior_arrays(1, [4], m=4)
    A[2], b[2] = [A[2][0] * 10.0**power], b[2] * 10.0**power
    for problem, name in ((Problem.from_arrays(C, A, b), "A3"), (as_lmi(C, A, b), "y3")):
        finding = found(problem, "scaling")
        assert finding.parts == [name]
        assert abs(int(finding.advice.split(" by 1e")[1].split(".")[0]) + power) <= 1


def test_rows_in_different_units():
    C, A, b = interior_arrays(1, [4], m=4)
    D = np.diag([1, 1e-7, 1, 1])
    finding = found(Problem.from_arrays(D @ C[0] @ D, [D @ M @ D for (M,) in A], b), "scaling")
    assert "row and column 2 of X by 1e7" in finding.advice


@pytest.mark.parametrize("method", ["adaptive", FAST])
@pytest.mark.parametrize(
    "name",
    [
        *FAMILIES,
        *(
            pytest.param(name, marks=pytest.mark.shared_data)
            for name in ("truss1", "control1", "theta1", "mcp100")
        ),
    ],
)
def test_a_healthy_problem_has_none_and_solves_nothing_more(name, method, monkeypatch):
    result = solve(generate(name, 1, size=6)[0] if name in FAMILIES else sdplib(name), method)
    monkeypatch.setattr("solver_core.solving.method_run.MethodRun.start", None)
    assert result.findings == []
    assert "interior" not in result.message


@pytest.mark.parametrize("name", ["moments_5.dat-s", "weakly_infeasible.npz"])
def test_a_saved_run_and_a_pickled_result_have_the_same_findings(name, tmp_path):
    save_run(tmp_path / "run.fullnt", run := finished(load(FAULTS / name), FAST))
    result = result_of(run, 0)
    copy = pickle.loads(pickle.dumps(result))
    assert result_of(load_run(tmp_path / "run.fullnt"), 0).findings == result.findings != []
    assert copy.findings == result.findings


@pytest.mark.parametrize("settings", [{"theta": 0.7}, {"zeta": 0.01}, {"max_iter": 3}])
def test_a_healthy_problem_is_not_blamed_for_the_users_settings(settings):
    result = solve(example(), "certified", **settings)
    assert (result.status.is_conclusive, result.findings) == (False, [])


def test_the_search_ends_with_its_budget(monkeypatch):
    monkeypatch.setattr("solver_core.explain.findings.search._LEAST_WORK", 1.0)
    facts = solve(conflicting_equations(np.random.default_rng(0)), FAST)._facts
    *_, (conflict,) = search_findings(facts._replace(work=0.0))
    assert "the search ended early" in conflict.message


@pytest.mark.shared_data
@pytest.mark.parametrize("method", ["adaptive", FAST])
@pytest.mark.parametrize(
    "name, severity", [("hinf1", "warning"), ("qap5", "note"), ("gpp100", "note")]
)
def test_a_missing_interior_is_a_warning_only_where_it_does_harm(name, severity, method):
    assert found(sdplib(name), "no_interior", method).severity == severity
