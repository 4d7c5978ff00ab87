import json

from fullnt_gui.cli import main
from tests.data import EXAMPLES


def printed(capsys, file, *options):
    assert main(["solve", str(EXAMPLES / file), *options]) == 0
    return capsys.readouterr().out


def test_the_sign_is_explained_once(capsys):
    assert printed(capsys, "first.dat-s").count("the objective is −bᵀy") == 1


def test_findings_are_in_the_report_and_the_json(capsys):
    title = "block 1, block 3 and block 4 cannot hold together."
    assert f"\nerror: {title}" in printed(capsys, "three_discs.dat-s")
    (finding,) = json.loads(printed(capsys, "three_discs.dat-s", "--json"))["findings"]
    assert finding.pop("message").startswith(title)
    parts = ["block 1", "block 3", "block 4"]
    assert list(finding.pop("repairs")) == parts
    assert finding == {"kind": "conflict", "parts": parts, "severity": "error"}


def test_more_digits_are_offered_only_where_they_are_needed(capsys):
    assert "--digits" not in printed(capsys, "first.dat-s")
    main(["solve", str(EXAMPLES / "repeated_squaring.dat-s"), "--method", "predictor-corrector"])
    assert "solve with --method adaptive --digits 30" in capsys.readouterr().out
    report = json.loads(printed(capsys, "repeated_squaring.dat-s", "--digits", "20", "--json"))
    assert report["objective_digits"] == "-0.01" + "0" * 20
