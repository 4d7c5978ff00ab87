import csv
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

from solver_core import solve
from solver_core.formats.writers.problems import write_problem
from solver_core.formats.writers.solutions import write_solution
from tests.problems import case, finished, interior_problem


def test_each_format_holds_the_same_numbers(tmp_path):
    problem = case("two_diagonal_blocks")
    result, solution = solve(problem), finished(problem, "adaptive").solution_at()
    wanted = {"y": result.y, "file_x": -result.y}
    wanted |= {
        f"{name}_{i + 1}": block for name in "XS" for i, block in enumerate(getattr(result, name))
    }
    for suffix in (".npz", ".mat", ".csv"):
        write_solution(tmp_path / f"out{suffix}", solution)
    with np.load(tmp_path / "out.npz") as arrays:
        assert set(arrays) == set(wanted)
        for name, value in wanted.items():
            np.testing.assert_array_equal(arrays[name], value, strict=True)
            np.testing.assert_array_equal(
                loadmat(tmp_path / "out.mat")[name].ravel(), value.ravel()
            )
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8").splitlines()))
    assert [
        float(row["value"]) for row in rows if (row["variable"], row["block"]) == ("X", "2")
    ] == list(result.X[1].ravel())


@pytest.mark.skipif(not shutil.which("csdp"), reason="needs csdp, from Debian's coinor-csdp")
def test_csdp_reads_our_problem_and_our_solution_and_agrees(tmp_path):
    problem = interior_problem(0, [-2, 4, 3])
    solution = finished(problem, "predictor-corrector", eps=1e-9).solution_at()
    write_problem(tmp_path / "problem.dat-s", problem)
    write_solution(tmp_path / "start.sol", solution)
    for start, most_iterations in (([], 30), (["start.sol"], 1)):
        output = subprocess.check_output(
            ["csdp", "problem.dat-s", "out.sol", *start], cwd=tmp_path, encoding="utf-8"
        )
        assert float(re.search(r"Primal objective value: (\S+)", output)[1]) == pytest.approx(
            -solution.objectives()[0], rel=1e-6
        )
        assert int(re.findall(r"Iter: +(\d+)", output)[-1]) <= most_iterations
        np.testing.assert_allclose(
            np.loadtxt(tmp_path / "out.sol", max_rows=1), -solution.y, atol=1e-3
        )
