"""Findings in the labels and variables of a CVXPY model."""

import numpy as np
import pytest

from solver_core import Problem, solve
from tests.system import clarabel_or_skip

cp = pytest.importorskip("cvxpy")


def labelled(label, constraint):
    constraint.set_label(label)
    return constraint


def solved(objective, *constraints, method="predictor-corrector"):
    return solve(Problem.from_cvxpy(cp.Problem(cp.Minimize(objective), constraints)), method)


def only_finding(kind, *model):
    (finding,) = solved(*model).findings
    assert finding.kind == kind
    return finding


@pytest.mark.parametrize("seed", range(3))
def test_a_conflict_is_irreducible_by_another_solvers_word(seed):
    rng, x = np.random.default_rng(seed), cp.Variable(3)
    balls = [cp.norm(x - centre) <= 2 for centre in 2 * rng.standard_normal((8, 3))]
    conflict = only_finding("conflict", cp.sum(x), *balls)
    members = [ball for i, ball in enumerate(balls) if f"constraints[{i}]" in conflict.parts]

    def is_feasible(constraints):
        return cp.Problem(cp.Minimize(0), constraints).solve(solver=clarabel_or_skip()) == 0

    assert not is_feasible(members)
    assert all(is_feasible(members[:i] + members[i + 1 :]) for i in range(len(members)))


def test_a_conflict_points_at_the_entry_and_at_the_domain():
    x, floor = cp.Variable(50, name="x"), 2.0 * (np.arange(50) == 17)
    finding = only_finding("conflict", 0, labelled("floor", x >= floor), labelled("cap", x <= 1))
    assert "entry 17 of floor, and entry 17 of cap" in finding.advice
    R = cp.Variable((2, 2), PSD=True, name="R")
    assert "the domain of R" in only_finding("conflict", 0, cp.diag(R) == 1, R[0, 1] == 2).advice


def test_a_basis_that_is_too_large_is_pinned():
    Q, bound = cp.Variable((3, 3), PSD=True, name="Q"), cp.Variable()
    sums = [sum(Q[i, k - i] for i in range(3) if 0 <= k - i < 3) for k in range(5)]
    terms = [3 - bound, 2, 1, 0, 0]
    equations = [labelled(f"x^{k}", sums[k] == terms[k]) for k in range(5)]
    finding = only_finding("no_interior", -bound, *equations)
    assert (finding.parts, "forced to zero: Q, row 2." in finding.advice) == (["x^4"], True)


def test_a_whole_constraint_is_offered_for_leaving_out():
    X = cp.Variable((3, 3), PSD=True)
    finding = only_finding("dependent", X[0, 1], cp.diag(X) == 1, cp.trace(X) == 3)
    assert "Leave out constraints[1], which" in finding.advice


def test_rows_of_one_constraint_that_differ_in_size():
    x, sizes = cp.Variable(3), np.array([1, 1e8, 1e-4])
    finding = only_finding("scaling", cp.norm(x), labelled("load", np.diag(sizes) @ x >= sizes))
    assert finding.parts == ["load"]
    assert "entry 1 of load by 1e-8; entry 2 of load by 1e4." in finding.advice


def test_a_huge_bound_but_not_a_tiny_margin():
    x = cp.Variable(2)
    finding = only_finding("scaling", cp.sum(x), x >= 1e-9, labelled("big", x[0] <= 1e10))
    assert (finding.parts, "about 1e10" in finding.advice) == (["big"], True)


def test_a_tiny_objective():
    x = cp.Variable(2)
    assert "by 1e9." in only_finding("scaling", 1e-9 * cp.sum(x), cp.norm(x) <= 1).advice


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_a_symmetric_equation_is_healthy(method):
    X, A = cp.Variable((3, 3), symmetric=True), np.tri(3) - 3 * np.eye(3)
    result = solved(cp.trace(X), -np.eye(3) == A @ X + X @ A.T, X >> 0, method=method)
    assert (result.status, result.findings, result.warnings) == ("optimal", [], ())


@pytest.mark.parametrize("order", [2, 5])
def test_a_moment_relaxation_is_optimal_only_if_its_variables_are_feasible(order):
    y = cp.Variable(2 * order + 1, name="y")

    def hankel(moments, size):
        return cp.bmat([[moments[i + j] for j in range(size)] for i in range(size)]) >> 0

    cones = [hankel(y, order + 1), hankel(y[1:], order), hankel(y[2:] - y[:-2], order)]
    result = solved(y[1], y[0] == 1, *cones)
    y.value = result.variables["y"]
    assert result.objective == pytest.approx(0, abs=1e-6)
    is_feasible = max(cone.violation() for cone in cones) < 1e-5
    assert result.status == ("optimal" if is_feasible else "near_optimal")
    assert [(each.kind, each.parts) for each in result.findings] == [("no_interior", ["y"])]


def test_the_member_that_is_in_every_conflict_is_singled_out():
    x = cp.Variable()
    caps = [x <= 1, x <= 2, x <= 3]
    advice = only_finding("conflict", x, *caps, labelled("floor", x >= 5)).advice
    assert (
        advice == "To make the whole model feasible, relax floor by 4.03. "
        "Relaxing another constraint alone is not enough."
    )
    assert "further conflicts" in only_finding("conflict", x, *caps, x >= 5, x >= 6).advice
    repairs = only_finding("conflict", x, x <= 1, x <= 9, x >= 5).repairs
    assert repairs == pytest.approx({"constraints[0]": 4, "constraints[2]": 4})


@pytest.mark.parametrize("scale", [1, 1e4, 1e9])
def test_the_rounding_of_a_complex_trace_is_dropped_at_any_scale(scale):
    rng, rho = np.random.default_rng(0), cp.Variable((3, 3), hermitian=True)
    U = np.linalg.qr(rng.standard_normal((3, 3)) + 1j * rng.standard_normal((3, 3)))[0]
    H = U @ np.diag([scale, 2 * scale, -scale]) @ U.conj().T
    H = (H + H.conj().T) / 2 + 1e-16j * scale * np.diag([1, -2, 0.5])  # the same on any computer
    cost, measured = cp.real(rho[0, 1] - rho[2, 2]), scale * (0.5 + 3e-17j)
    state = [rho >> 0, cp.real(cp.trace(rho)) == 1]
    result = solved(cost, *state, labelled("energy", cp.trace(H @ rho) == measured))
    meant = solved(cost, *state, cp.real(cp.trace(H / scale @ rho)) == 0.5)
    assert result.objective == pytest.approx(meant.objective, abs=1e-6)
    assert ("negligible", ["energy"]) in [(each.kind, each.parts) for each in result.findings]
