"""Findings raise no false alarm, and doing what they say mends the model."""

import warnings

import numpy as np
import pytest

from solver_core import Problem, solve
from solver_core.explain.findings.rescaling import find_rescaling
from solver_core.problem.model import Model
from solver_core.solving.reduction import named_reduction

cp = pytest.importorskip("cvxpy")
from solver_core.cvxpy import FullNT  # noqa: E402
from tests import cvxpy_advice  # noqa: E402

FAST = "predictor-corrector"


def first_finding(problem):
    return solve(Problem.from_cvxpy(problem), FAST).findings[0]


@pytest.mark.parametrize("method", ["adaptive", FAST])
@pytest.mark.parametrize("make", cvxpy_advice.HEALTHY)
def test_a_healthy_model_has_at_most_notes_in_its_own_names(make, method):
    problem, value = make()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert problem.solve(solver=FullNT(method)) == pytest.approx(value, rel=1e-6)
    own = {each.name() for each in problem.variables()}
    findings = problem.solver_stats.extra_stats.findings
    assert [each for each in findings if each.severity != "note"] == []
    assert all(each.parts and set(each.parts) <= own for each in findings)
    assert bool(findings) == (make is cvxpy_advice.gram_of_differences)


def test_rescaling_the_states_as_advised_mends_the_scaling():
    problem = Problem.from_cvxpy(cvxpy_advice.chain_in_si_units())
    (finding,) = solve(problem).findings
    assert (finding.kind, "rows and columns 6 to 11 of P" in finding.advice) == ("scaling", True)

    model, factors = Model(problem), {"P": np.ones(12), "gamma": np.ones(1)}
    factors["bounded real"], found = np.ones(14), find_rescaling(model)
    for names, own in (
        (model.variables, found.variables),
        (model.constraints.names, found.constraints),
    ):
        for owner, _, number, power in zip(*own, strict=True):
            factors[names[owner]][number] = 10.0**power
    mended = cvxpy_advice.chain_in_si_units(
        factors["P"], *factors["gamma"], factors["bounded real"]
    )
    result = solve(Problem.from_cvxpy(mended))
    assert (result.objective, result.findings) == (pytest.approx(30.682755), [])


def test_the_members_that_mend_the_whole_model_come_first():
    conflict = first_finding(cvxpy_advice.tight_input_limit())
    assert conflict.parts[:2] == list(conflict.repairs) == ["size", "input limit"]
    least = conflict.repairs["input limit"]
    for room, status in ((1.02 * least, "optimal"), (0.9 * least, "infeasible")):
        problem = cvxpy_advice.tight_input_limit(room)
        problem.solve(solver=FullNT(FAST))
        assert problem.status == status


def test_a_conflict_names_its_entries_as_python_counts_them():
    advice = first_finding(cvxpy_advice.three_bad_entries()).advice
    assert "entries 3, 11 and 22 of unit, and entries 17, 18 and 19 of views" in advice
    X, floor = cp.Variable((3, 4)), np.zeros((3, 4))
    floor[2, 1] = 5
    problem = cp.Problem(cp.Minimize(0), [(floor <= X).set_label("floor"), cp.abs(X) <= 1])
    assert (
        "entry [2, 1] of floor, and entry [2, 1] of constraints[1]" in first_finding(problem).advice
    )


def conflicting_kinds():
    """Each function relaxes its constraint by t. Any two of them conflict with x = (3, 3, 3)."""
    x = cp.Variable(3)
    M = cp.bmat([[2 - x[0], x[1]], [x[1], 1 - x[2]]])
    return x, {
        "vector": lambda t: [x <= np.array([1, 2, 5]) + t],
        "norm": lambda t: [cp.norm(x) <= 1 + t],
        "cone": lambda t: [cp.SOC(x[0] + t, 2 * x[1:])],
        "matrix": lambda t: [M + t * np.eye(2) >> 0],
        "hermitian": lambda t: [M + 1j * np.array([[0, 1], [-1, 0]]) + t * np.eye(2) >> 0],
    }


@pytest.mark.parametrize("kind", conflicting_kinds()[1])
def test_a_repair_is_the_least_relaxation_of_each_kind_of_constraint(kind):
    (x, kinds), t = conflicting_kinds(), cp.Variable()
    conflict = first_finding(cp.Problem(cp.Minimize(0), [x == 3, *kinds[kind](0)]))
    relaxed = [cp.abs(x - 3) <= t, *kinds[kind](0)], [x == 3, *kinds[kind](t)]
    expected = {}
    for number, rules in enumerate(relaxed):
        if (least := cp.Problem(cp.Minimize(t), rules).solve(solver=FullNT())) < np.inf:
            expected[f"constraints[{number}]"] = least
    assert conflict.repairs == pytest.approx(expected, rel=1e-5) and len(expected) == 2


@pytest.mark.parametrize("is_moment_form", [True, False])
def test_the_reduced_problem_keeps_the_names(is_moment_form):
    if is_moment_form:
        x = cp.Variable(2, name="x")
        flat = cp.bmat([[0, x[0] - 2, 0], [x[0] - 2, x[1], 1], [0, 1, x[1] + 1]]) >> 0
        rules, cost = [flat.set_label("flat"), (x[1] >= 1).set_label("floor")], cp.sum(x)
    else:
        Q = cp.Variable((4, 4), PSD=True, name="Q")
        rules, cost = (
            [(Q[0, 0] == 0).set_label("flat"), (cp.trace(Q) == 3).set_label("floor")],
            Q[1, 2],
        )
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(cost), rules))
    result = solve(reduced := named_reduction(problem, lambda: None))
    names = list(Model(reduced).constraints.names)
    assert reduced.n < problem.n and result.objective == pytest.approx(solve(problem).objective)
    if is_moment_form:
        assert sorted(names) == ["flat", "floor"]
        assert result.variables["x"].ravel() == pytest.approx([2, 1])
    else:
        assert names == ["floor", "Q"]


def test_an_equation_that_is_repeated_to_rounding_prevents_no_proof():
    """The third equation follows from the others to rounding, and G[3, 3] may grow at no cost."""
    G, (a, b) = cp.Variable((4, 4), PSD=True), np.random.default_rng(0).uniform(1, 2, 2)
    first, second = G[0, 0] + G[1, 1] / 3 - 1, G[2, 2] + G[0, 1] / 7 - 1
    rules = [first == 0, second == 0, a * first + b * second == 0]
    result = solve(Problem.from_cvxpy(cp.Problem(cp.Maximize(G[0, 2] + G[1, 2]), rules)))
    assert result.status == "optimal" and result.bounds.count(None) == 1
    assert {(each.kind, each.severity) for each in result.findings} == {
        ("no_interior", "note"),
        ("dependent", "note"),
    }
