import csv
import json
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from fullnt_gui.cli import main
from tests.data import CASES, ROOT

BASE = CASES / "base.dat-s"
FULLNT = [sys.executable, "-m", "fullnt_gui"]


@pytest.fixture
def fullnt(capsys, tmp_path, monkeypatch):
    def run(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


def test_json_is_all_that_is_printed(fullnt):
    code, out, _ = fullnt("solve", CASES / "integer_section.dat-s", "--json")
    report = json.loads(out, parse_constant=pytest.fail)
    assert " ".join(report) == (
        "status message method iterations objective bounds primal_objective dual_objective "
        "dimacs zeta restarts seconds warnings reduced objective_digits findings"
    )
    assert (code, report["method"], len(report["dimacs"]), len(report["warnings"])) == (
        0,
        "adaptive",
        6,
        1,
    )


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ([CASES / "empty_box.dat-s"], 0, "dual_infeasible"),
        ([BASE, "--max-iter", 2], 1, "iteration_limit"),
        ([BASE, "--theta", "1/60"], 2, "adaptive does not use theta"),
        ([BASE, "--trace", "trace.txt"], 2, "must end in .csv"),
        ([BASE, "--figure", "absent/figure.png"], 2, "does not exist"),
        ([BASE, "--trace", "same.csv", "--solution", "same.csv"], 2, "would overwrite"),
        ([BASE, "--graph", "theta"], 2, "not a graph"),
    ],
)
def test_exit_codes(fullnt, arguments, code, words):
    result, out, err = fullnt("solve", *arguments)
    assert result == code
    assert words in (err if code == 2 else out)


def test_outputs_and_a_later_export(fullnt, tmp_path):
    fullnt(
        "solve",
        BASE,
        "--method",
        "certified",
        "--zeta",
        10,
        "--trace",
        "t.csv",
        "--save",
        "r.fullnt",
    )
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))
    assert (len(rows), float(rows[0]["theta"]), float(rows[1]["theta"])) == (872, 0, 1 / 45)
    code, _, _ = fullnt(
        "export",
        "r.fullnt",
        "--iteration",
        100,
        "--solution",
        "s.npz",
        "--figure",
        "f.pdf",
        "--trace",
        "u.csv",
    )
    with np.load("s.npz") as arrays:
        assert np.vdot(arrays["X_1"], arrays["S_1"]) + arrays["X_2"] @ arrays[
            "S_2"
        ] == pytest.approx(33.1700854)
    assert (code, (tmp_path / "f.pdf").read_bytes()[:4]) == (0, b"%PDF")
    assert (tmp_path / "u.csv").read_text(encoding="utf-8") == (tmp_path / "t.csv").read_text(
        encoding="utf-8"
    )
    assert fullnt("export", "r.fullnt", "--iteration", 9999)[0] == 2


def test_a_generated_problem_has_its_stated_optimum(fullnt):
    stated = re.search(
        r"bᵀy = (\S+)\.", fullnt("generate", "random", "--size", 7, "--seed", 3, "-o", "p.dat-s")[1]
    )[1]
    assert json.loads(fullnt("solve", "p.dat-s", "--json")[1])["primal_objective"] == pytest.approx(
        float(stated), rel=1e-6
    )


def test_solving_does_not_import_qt(tmp_path):
    script = "import sys; from fullnt_gui.cli import main; main(sys.argv[1:]); "
    script += "sys.exit('PySide6' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "solve", BASE, "--figure", tmp_path / "f.png"], cwd=ROOT
    )
    assert (done.returncode, (tmp_path / "f.png").exists()) == (0, True)


def test_a_terminal_shows_progress_and_ctrl_c_still_writes(tmp_path):
    termios = pytest.importorskip("termios", reason="Windows has no pseudo-terminals")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = [
        *FULLNT,
        "solve",
        BASE,
        "--method",
        "certified",
        "--theta",
        "1e-7",
        "--json",
        "--trace",
        tmp_path / "t.csv",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, cwd=ROOT) as process:
        shown = b""
        while b"error" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        report = json.load(process.stdout)
    os.close(screen)
    os.close(terminal)
    assert (process.returncode, report["status"]) == (1, "stopped")
    assert (
        len((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines())
        == report["iterations"] + 2
    )


def test_a_mistyped_command_is_blamed_and_not_the_file_after_it(fullnt, capsys):
    with pytest.raises(SystemExit, match="2"):
        fullnt("slove", BASE)
    assert "no command 'slove': choose from solve, generate, export" in capsys.readouterr().err


def test_the_report_and_the_json_have_the_proved_bounds(fullnt):
    report = json.loads(fullnt("solve", BASE, "--json")[1])
    lower, upper = report["bounds"]
    assert lower < upper and [lower, upper] == pytest.approx([report["objective"]] * 2, rel=1e-6)
    assert "proved to lie in" in " ".join(fullnt("solve", BASE)[1].split())
    gap = json.loads(fullnt("solve", ROOT / "tests/verdicts/hidden_gap_b.dat-s", "--json")[1])
    assert gap["bounds"] == [None, None] and "unverified" in gap["message"]


def test_formulas_reach_the_solver_also_with_a_leading_minus(fullnt, tmp_path):
    variant = ["--direction", "-2*(v-1)", "--proximity", "1 - v^2", "--theta", "1/(4*n)"]
    settings = ["--method", "certified", "--zeta", 10, "--tau", "1/n", *variant]
    code, output, _ = fullnt("solve", BASE, *settings, "--json", "--trace", "t.csv")
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))
    assert (code, json.loads(output)["iterations"]) == (0, 226)
    assert float(rows[10]["proximity"]) == pytest.approx(0.155134398, rel=1e-8)
    code, _, error = fullnt("solve", BASE, "--method", "certified", "--kernel", "t^2")
    assert code == 2 and "ψ(1) must be 0" in error
