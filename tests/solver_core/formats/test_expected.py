"""The cases, faults, verdicts and public files give the results in their tables."""

import json
import math

import pytest

from fullnt_gui.cli import main
from tests.data import CASES, FAULTS, VERDICTS, expected, shared_folder

METHODS = ["adaptive", "predictor-corrector"]
TOLERANCES = {"optimal": 2e-6, "near_optimal": 1e-3}


def agrees(report, outcome):
    """An outcome is a number, an infeasible status or `unproved`, and may end in `+warning`."""
    if outcome == "unproved":
        return "unverified" in report["message"] and "at most" not in report["message"]
    value = outcome.removesuffix("+warning")
    if value == "error" or (value != outcome and not report["warnings"]):
        return False
    if "infeasible" in value:
        return value in report["status"]
    tolerance = TOLERANCES.get(report["status"])
    return tolerance is not None and math.isclose(
        report["objective"], float(value), rel_tol=tolerance, abs_tol=tolerance
    )


def assert_holds(path, row, method, capsys):
    options = row.get("options", "-").strip("-").split()
    graph = ["--graph", options[1]] if options else []
    code = main(["solve", str(path), "--json", "--method", method, *graph])
    output = capsys.readouterr()
    outcomes = row["expected"].split("|")
    if code == 2:
        assert "error" in outcomes, output.err
        assert output.out == ""
        assert f"{path.name}: " in output.err
        assert path.suffix != ".dat-s" or f"{path.name}: line" in output.err
    else:
        report = json.loads(output.out)
        assert any(agrees(report, outcome) for outcome in outcomes), report


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("row", expected(CASES), ids=lambda row: row["file"])
def test_cases(row, method, capsys):
    assert_holds(CASES / row["file"], row, method, capsys)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("row", expected(FAULTS), ids=lambda row: row["file"])
def test_faults(row, method, capsys):
    assert_holds(FAULTS / row["file"], row, method, capsys)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("row", expected(VERDICTS), ids=lambda row: row["file"])
def test_verdicts(row, method, capsys):
    assert_holds(VERDICTS / row["file"], row, method, capsys)


@pytest.mark.shared_data(rows="public")
def test_public_files(row, capsys):
    assert_holds(shared_folder("public") / row["file"], row, "predictor-corrector", capsys)
