"""The `shared_data` marker, tried on a suite and on data of its own."""

import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.data import ROOT

SUITE = """
import pytest
from tests.data import sdplib_file

@pytest.mark.shared_data
def test_marked():
    assert sdplib_file("a").exists()

def test_unmarked():
    sdplib_file("a")

@pytest.mark.shared_data(rows="public")
def test_rows(row):
    assert row["expected"] == "1"
"""
ON_IMPORT = """
from tests.data import sdplib_file

PATH = sdplib_file("a")
"""


@pytest.mark.parametrize(
    ("has_data", "of_the_marked"),
    [
        (True, {"test_marked": [], "test_rows[b]": [], "test_rows[c]": []}),
        (False, {"test_marked": ["skipped"], "test_rows[absent]": ["skipped"]}),
    ],
)
def test_only_marked_tests_reach_the_data_or_skip(has_data, of_the_marked, tmp_path):
    files = {"pytest.ini": "[pytest]", "test_suite.py": SUITE, "test_on_import.py": ON_IMPORT}
    if has_data:
        files["sdplib/a.dat-s"] = files["sdplib/expected.tsv"] = ""
        files["public/expected.tsv"] = "file\texpected\nb\t1\nc\t1\n"
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    added = {"FULLNT_DATA": ".", "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    subprocess.run(
        [sys.executable, "-m", "pytest", "--continue-on-collection-errors", "--junitxml=out.xml"],
        cwd=tmp_path,
        env=os.environ | added,
    )
    cases = {
        case.get("name"): case for case in ElementTree.parse(tmp_path / "out.xml").iter("testcase")
    }
    outcomes = {name: [outcome.tag for outcome in case] for name, case in cases.items()}
    assert outcomes == of_the_marked | {"test_unmarked": ["failure"], "test_on_import": ["error"]}
    assert "marked shared_data" in cases["test_unmarked"].find("failure").get("message")
    assert "marked shared_data" in cases["test_on_import"].find("error").text
