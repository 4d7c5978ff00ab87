import subprocess
import sys

import numpy as np
import pytest

from solver_core import InputError, Problem, Result, load, solve
from solver_core.formats.writers import write_problem, write_solution
from solver_core.ipm.planning import Settings
from solver_core.problem.model import Model
from solver_core.record import Run, load_run, save_run
from tests.system import clarabel_or_skip

cp = pytest.importorskip("cvxpy")
from cvxpy.tests import solver_test_helpers as standard  # noqa: E402

from solver_core.cvxpy import FullNT  # noqa: E402

SUITES = ("LPs", "QPs", "SOCPs", "SDPs", "InfeasibleProblems")
# Those need integers, other cones, bounds that a solver takes by themselves, or SDPA's own package.
NOT_FOR_US = ("_mi_", "exp", "power", "p_bound_attr", "lp_7")
STANDARD = {
    name: getattr(suite, name)
    for suite in (getattr(standard, f"StandardTest{name}") for name in SUITES)
    for name in dir(suite)
    if name.startswith("test_") and not any(word in name for word in NOT_FOR_US)
}


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
@pytest.mark.parametrize("name", STANDARD)
def test_the_standard_tests_of_cvxpy_pass(name, method):
    STANDARD[name](solver=FullNT(method))


def hermitian(rng, n):
    M = rng.standard_normal((n, n)) + 1j * rng.standard_normal((n, n))
    return M + M.conj().T


def mixed_model():
    X, x = cp.Variable((3, 3), PSD=True, name="X"), cp.Variable(2, nonneg=True, name="x")
    constraints = [
        (cp.trace(X) == 2).set_label("trace"),
        cp.norm(x - [3, 4]) <= 1,
        (X[0, 1] >= 0.5).set_label("<b>tie</b>"),
        cp.sum(x) <= 20,
    ]
    return cp.Problem(cp.Maximize(5 - cp.norm1(x) - X[0, 0] - X[1, 1]), constraints)


def test_the_result_is_in_the_models_own_terms_also_once_stored(tmp_path):
    model = mixed_model()
    write_problem(tmp_path / "model.npz", Problem.from_cvxpy(model))
    assert model.status is None
    result = solve(problem := load(tmp_path / "model.npz"))
    assert result.objective == pytest.approx(model.solve(solver=clarabel_or_skip()), abs=1e-6)
    for variable in model.variables():
        assert result.variables[variable.name()] == pytest.approx(variable.value, abs=1e-3)

    own, point = Model(problem), result._point
    table, reading = own.constraints, own.read(point)
    written = ["trace", "constraints[1]", "<b>tie</b>", "constraints[3]"]
    assert list(table.names.select(~table.is_domain)) == written and own.is_maximised
    assert set(table.names.select(table.is_domain)) == {"objective", "domain of X", "domain of x"}
    assert list(table.relations)[:4] == ["=", "≤", "≥", "≤"] and own.text(2) == "X[0, 1] >= 0.5"
    assert table.rhs[:4].tolist() == [2, 1, 0.5, 20]
    duals = [float(constraint.dual_value) for constraint in model.constraints]
    assert reading.multipliers[:4] == pytest.approx(duals, abs=1e-3)
    assert reading.slacks[3] == pytest.approx(13 + 2**0.5, abs=1e-4)
    assert solve(own.keeping(np.array([0, 2, 3]))).objective == pytest.approx(4, abs=1e-6)


def test_constraints_read_as_they_were_written():
    X, x = cp.Variable((2, 2), name="X"), cp.Variable(2, name="x")
    written = {
        "X >> 0": X >> 0,
        "x[0] - 2.5 * x[1] <= 4e+09": x[0] - 2.5 * x[1] <= 4e9,
        "norm(x - 1, 2) <= 10": cp.norm(x - 1) <= 10,
        "sum(X @ [[1, 0], [0, 1]]) == 0.05": cp.sum(X @ np.eye(2)) == 0.05,
    }
    model = Model(Problem.from_cvxpy(cp.Problem(cp.Minimize(0), list(written.values()))))
    assert [model.text(number) for number in range(4)] == list(written)


def test_a_solve_keeps_its_result_with_the_labels(capsys):
    model = mixed_model()
    value = model.solve(solver=FullNT(eps=1e-8), verbose=True)
    stats = model.solver_stats
    assert isinstance(stats.extra_stats, Result) and stats.solver_name == "FULLNT"
    assert stats.extra_stats.objective == pytest.approx(value) and stats.num_iters > 0
    assert stats.setup_time > 0 and stats.solve_time > 0
    assert set(stats.extra_stats.variables) == {"X", "x"}
    assert Model(stats.extra_stats._point.problem).constraints.names[0] == "trace"
    assert "Optimal after" in capsys.readouterr().out


def test_a_function_that_two_constraints_share_stays_when_one_goes():
    x = cp.Variable(2)
    length = cp.norm(x)
    problem = Problem.from_cvxpy(cp.Problem(cp.Maximize(x[0]), [length <= 1, length <= 2]))
    assert solve(Model(problem).keeping(np.array([1]))).objective == pytest.approx(2, abs=1e-6)


@pytest.mark.parametrize("is_complex", [False, True])
def test_a_matrix_variable_with_few_equations_gives_a_small_m(is_complex):
    C = hermitian(np.random.default_rng(0), 12)
    C = C if is_complex else C.real
    X = cp.Variable((12, 12), name="X", **{"hermitian" if is_complex else "symmetric": True})
    cost = cp.trace(50 * C @ X)
    model = cp.Problem(
        cp.Minimize(cp.real(cost) if is_complex else cost), [X >> 0, cp.trace(X) == 1]
    )
    least = 50 * np.linalg.eigvalsh(C)[0]
    assert model.solve(solver=FullNT()) == pytest.approx(least)
    result = model.solver_stats.extra_stats
    assert len(result.y) == 1 and result.variables["X"] == pytest.approx(X.value)
    assert model.constraints[0].dual_value == pytest.approx(50 * C - least * np.eye(12), abs=1e-3)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("side", ["primal", "dual"])
def test_an_equation_of_symmetric_matrices_has_a_symmetric_multiplier(
    is_complex, side, monkeypatch
):
    monkeypatch.setattr(
        "solver_core.problem.conic.primal_or_dual._guesses", lambda _: {side: (0, 0)}
    )
    rng, kind = np.random.default_rng(0), {"hermitian" if is_complex else "symmetric": True}
    C = hermitian(rng, 3) if is_complex else hermitian(rng, 3).real
    X, t, Z = cp.Variable((3, 3), **kind), cp.Variable(), cp.Variable((3, 3))
    wide = cp.Variable((2, 3)) == 1
    constraints = [t * np.eye(3) - C == X, X >> 0, wide, np.triu(np.ones((3, 3))) == Z]
    model = cp.Problem(cp.Minimize(t + Z[0, 1]), constraints)
    model.solve(solver=clarabel_or_skip())
    expected = [constraint.dual_value for constraint in constraints]
    model.solve(solver=FullNT())
    for constraint, value in zip(constraints, expected, strict=True):
        assert constraint.dual_value == pytest.approx(value, abs=1e-3)


def test_an_lmi_in_few_variables_does_too():
    t, C = cp.Variable(), np.diag(np.arange(12.0)) + 1
    assert Problem.from_cvxpy(cp.Problem(cp.Minimize(t), [t * np.eye(12) >> C])).m == 1


def test_the_imaginary_part_of_a_real_trace_binds_nothing():
    rng = np.random.default_rng(1)
    U = np.linalg.qr(hermitian(rng, 3))[0]
    M, C = U @ np.diag([1, 2, 3]) @ U.conj().T, hermitian(rng, 3)
    X = cp.Variable((3, 3), hermitian=True)
    objective, state = cp.Minimize(cp.real(cp.trace(C @ X))), [X >> 0, cp.trace(X) == 1]
    meant = cp.Problem(objective, [*state, cp.real(cp.trace(M @ X)) == 2])
    rounded = cp.Problem(objective, [*state, (cp.trace(M @ X) == 2 + 1e-17j).set_label("energy")])
    assert rounded.solve(solver=FullNT()) == pytest.approx(meant.solve(solver=FullNT()), abs=1e-6)
    assert "energy" in rounded.solver_stats.extra_stats.warnings[0]


def test_variables_of_every_kind_come_back(tmp_path):
    rng = np.random.default_rng(2)
    variables = [
        cp.Variable((2, 3), name="=same"),
        cp.Variable((2, 2), diag=True, name="=same"),
        cp.Variable(2, complex=True, name="a, b/c"),
        cp.Variable(nonpos=True, name="ü"),
        cp.Variable((2, 2), hermitian=True, name="_H"),
    ]
    values = [rng.random((2, 3)), np.diag([1, 2]), np.array([1j, 2 - 1j]), -3, hermitian(rng, 2)]
    pins = [variable == value for variable, value in zip(variables, values, strict=True)]
    result = solve(Problem.from_cvxpy(cp.Problem(cp.Minimize(0), pins)))
    assert list(result.variables) == ["=same", "=same (2)", "a, b/c", "ü", "_H"]
    for found, value in zip(result.variables.values(), values, strict=True):
        assert found == pytest.approx(value) and np.iscomplexobj(found) == np.iscomplexobj(value)
    for suffix in (".csv", ".mat", ".npz"):
        write_solution(tmp_path / f"solution{suffix}", result._point)
    assert '"file_a, b/c_imag",1,2,1,-1.0' in (tmp_path / "solution.csv").read_text("utf-8")


def test_statuses_and_errors_are_those_of_cvxpy():
    x = cp.Variable(2)
    assert cp.Problem(cp.Maximize(x[0]), [x >= 0]).solve(solver=FullNT()) == np.inf
    bounded = cp.Problem(cp.Minimize(cp.norm(x - 1)), [x <= [np.inf, 0]])
    assert bounded.solve(solver=FullNT()) == pytest.approx(1, abs=1e-6)
    with pytest.warns(UserWarning, match="inaccurate"):
        bounded.solve(solver=FullNT(), max_iter=1)
    assert bounded.status == cp.USER_LIMIT
    logarithm = cp.Problem(cp.Maximize(x[1]), [x <= 1, cp.log(x[0]) >= x[1]])
    with pytest.raises(cp.SolverError, match="cannot solve"):
        logarithm.solve(solver=FullNT())
    for bad in (logarithm, cp.Problem(cp.Maximize(cp.norm(x))), cp.Problem(cp.Minimize(1)), "x"):
        with pytest.raises(InputError):
            Problem.from_cvxpy(bad)
    with pytest.raises(InputError, match="method"):
        FullNT("simplex")


def test_a_model_without_a_solution_has_dual_values_and_says_why(capsys):
    x = cp.Variable(name="x")
    low, high = (x >= 2).set_label("low"), (x <= 1).set_label("high")
    cp.Problem(cp.Maximize(x), [low]).solve(solver=FullNT())
    assert x.value is None and low.dual_value is not None
    cp.Problem(cp.Maximize(x), [low, high]).solve(solver=FullNT(), verbose=True)
    assert low.dual_value == pytest.approx(high.dual_value) and low.dual_value > 0
    assert "low and high cannot hold together" in capsys.readouterr().out


def test_labels_and_the_written_form_survive_in_a_saved_run(tmp_path):
    run = Run(Problem.from_cvxpy(mixed_model()), Settings("adaptive"))
    run.finish()
    save_run(tmp_path / "run.fullnt", run)
    before, after = Model(run.problem), Model(load_run(tmp_path / "run.fullnt").problem)
    assert list(after.constraints.names)[:3] == ["trace", "constraints[1]", "<b>tie</b>"]
    assert list(after.variables) == list(before.variables) and after.text(2) == before.text(2)
    assert (
        after.objective_text() == before.objective_text() and "norm1(x)" in after.objective_text()
    )


@pytest.mark.parametrize("side", ["primal", "dual"])
@pytest.mark.parametrize("length", [1, 5, 700])
def test_a_sum_of_squares_takes_few_iterations_on_either_side(side, length):
    rng = np.random.default_rng(0)
    A, b, x = (
        rng.standard_normal((length, 3)),
        3 * rng.standard_normal(length),
        cp.Variable(3, name="x"),
    )
    bound = cp.sum_squares(x) <= 0.01
    model = cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b)), [bound])
    value, given = model.solve(solver=clarabel_or_skip()), Problem.from_cvxpy(model)
    problem = Problem.converted(
        given.origin.conversion.program._replace(side=side), given.origin, ""
    )
    result = solve(problem)
    assert result.objective == pytest.approx(value, rel=1e-5) and result.iterations <= 25
    assert result.variables["x"] == pytest.approx(x.value, abs=1e-3)
    multiplier = Model(problem).multipliers(result._point)[0]
    assert multiplier == pytest.approx(bound.dual_value.item(), rel=1e-2)


def test_dense_free_variables_are_not_eliminated_for_a_slightly_smaller_m():
    rng, x = np.random.default_rng(0), cp.Variable(40)
    fit = cp.Problem(cp.Minimize(cp.norm1(rng.standard_normal((200, 40)) @ x - 1)))
    assert Problem.from_cvxpy(fit).m == 240


def test_parameters_and_bisection_work():
    x, least = cp.Variable(pos=True), cp.Parameter(value=1.0)
    model = cp.Problem(cp.Minimize(cp.square(x)), [x >= least])
    for least.value in (2.0, 3.0):
        assert model.solve(solver=FullNT()) == pytest.approx(least.value**2, rel=1e-5)
    ratio = cp.Problem(cp.Minimize(-cp.sqrt(x) / (x + 1)), [x <= 4])
    assert ratio.solve(solver=FullNT(), qcp=True, eps=1e-4) == pytest.approx(-0.5, abs=1e-3)


def test_cvxpy_is_imported_only_when_it_is_used():
    code = "import sys, solver_core, fullnt_gui.cli; sys.exit('cvxpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
