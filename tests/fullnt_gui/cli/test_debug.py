import textwrap

import pytest

from fullnt_gui.cli import main

cp = pytest.importorskip("cvxpy")

CONFLICT = """
x = cp.Variable(3, name="x")
rules = [cp.sum(x) <= 1]
for i in range(3):
    rules.append(x[i] >= i)
problem = cp.Problem(cp.Minimize(x[0]), rules)
problem.solve(solver="MOSEK", mosek_params={"a": 1})
print(problem.status)
"""


@pytest.fixture
def debug(capsys, tmp_path):
    def run(text, *arguments, flags=("--no-window",)):
        script = tmp_path / "model.py"
        script.write_text("import sys, cvxpy as cp" + textwrap.dedent(text), encoding="utf-8")
        solve, construct = cp.Problem.solve, cp.Constraint.__init__
        code = main(["debug", *flags, str(script), *arguments])
        assert (cp.Problem.solve, cp.Constraint.__init__) == (solve, construct)
        out, err = capsys.readouterr()
        return code, out, " ".join(err.split())

    return run


def test_constraints_are_named_by_their_source_text_and_line(debug):
    code, out, err = debug(CONFLICT + "problem.solve()")
    assert (code, out) == (0, "infeasible\n")
    assert "Solve 1, at model.py:7, needs attention" in err and err.count("feasible, relax") == 1
    assert "cp.sum(x) <= 1 (model.py:3) by 2.02" in err and "x[i] >= i (model.py:5, i = 2)" in err
    assert "2 solves: 2 infeasible. 2 with an error or a warning. model.py:7: error: " in err


def test_a_healthy_script_runs_as_python_would_run_it(debug, tmp_path):
    (tmp_path / "library_of_models.py").write_text(
        "import cvxpy as cp\n"
        "def least():\n"
        "    problem = cp.Problem(cp.Minimize(x := cp.Variable()), [x >= 1])\n"
        "    problem.solve('SCS', True, max_iters=1, acceleration_lookback=0)\n"
        "    return problem.solver_stats.solver_name\n",
        encoding="utf-8",
    )
    script = """
    from library_of_models import least
    print(__name__, sys.argv[1:], least())
    sys.exit(3)
    """
    code, out, err = debug(script, "--help", "a b")
    assert (code, out) == (3, "__main__ ['--help', 'a b'] FULLNT\n")
    assert err == "fullnt: 1 solve: 1 optimal. None has an error or a warning."


def test_a_model_that_we_cannot_take_goes_to_its_own_solver(debug):
    script = """
    problem = cp.Problem(cp.Maximize(cp.entr(x := cp.Variable())), [x <= 1])
    for _ in range(2):
        problem.solve(solver="SCS")
    print(problem.solver_stats.solver_name)
    """
    code, out, err = debug(script)
    assert (code, out, err.count("entr needs an exponential cone")) == (0, "SCS\n", 1)
    assert "model.py:4 goes to the script's own solver" in err and "2 left to the script's" in err


def test_the_scripts_own_error_is_shown_from_its_own_line(debug):
    code, _, err = debug("\n1 / 0")
    assert code == 1 and "ZeroDivisionError" in err and "runpy" not in err
    assert err.endswith("The script solved no CVXPY model.")


def test_the_window_opens_once_on_the_finished_run(debug, monkeypatch):
    shown = []
    monkeypatch.setattr("fullnt_gui.launch._show", shown.append)
    _, _, err = debug(CONFLICT + "problem.solve()", flags=())
    assert [run.verdict.status.is_infeasible for run in shown] == [True]
    assert "close the window" in err and "feasible, relax" not in err


def test_a_script_is_never_run_by_opening_it(tmp_path, capsys):
    (script := tmp_path / "model.py").write_text("print('it ran')", encoding="utf-8")
    assert main(["solve", str(script)]) == main(["debug", str(tmp_path / "absent.py")]) == 2
    out, err = capsys.readouterr()
    assert out == "" and "fullnt debug model.py" in err and "absent.py: there is no such" in err
