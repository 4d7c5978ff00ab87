import csv
import math
import re
import shlex
import shutil

import numpy as np
import pytest

from fullnt_gui.cli import main
from fullnt_gui.plots.comparison.compared_run import Ending
from fullnt_gui.plots.comparison.sweep import BOUND_LABEL
from fullnt_gui.study.definition import Study, read_study, write_study
from fullnt_gui.study.figures import growth_plots, performance_ratios, power_law, profile_plots
from fullnt_gui.study.running import Outcome, StudyRunner, estimate
from fullnt_gui.study.tables import table_of_problems
from solver_core import InputError, load, solve
from tests.data import ROOT

BASE = ROOT / "tests" / "cases" / "base.dat-s"
MIXED = """
problems = ["data/base.dat-s", "missing.dat-s", { family = "random", sizes = [2, 3], seeds = [1] }]
[methods.adaptive]
[methods."bolder θ & more"]
method = "certified"
theta = "2/n"
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "data").mkdir()
    shutil.copy(BASE, tmp_path / "data")
    (tmp_path / "s.toml").write_text(MIXED, encoding="utf-8")
    return tmp_path / "s.toml"


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_study_goes_on_past_a_missing_file_and_a_refused_run(file, capsys):
    outputs = [file.with_suffix(suffix) for suffix in (".csv", ".md", ".svg")]
    flags = ["--table", outputs[0], "--table", outputs[1], "--figure", outputs[2]]
    assert main(["study", str(file), *map(str, flags), "--view", "profile"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("8 runs, estimated to take") and "missing.dat-s: " in err
    rows = rows_of(outputs[0])
    assert [row["method"] for row in rows] == ["adaptive", "bolder θ & more"] * 4
    assert [k for k, row in enumerate(rows) if row["status"] == "error"] == [2, 3, 5]
    assert "for n = 2" in rows[5]["message"] and rows[1]["bound"] == ""
    result, first = solve(load(BASE)), rows[0]
    assert (first["problem"], first["n"], first["status"]) == ("base.dat-s", "3", "optimal")
    assert int(first["iterations"]) == result.iterations < int(first["bound"])
    assert float(first["objective"]) == result.objective
    assert float(first["largest_proximity"]) == result.trace["delta"].max()
    assert len(outputs[1].read_text(encoding="utf-8").splitlines()) == 10
    assert "Performance profile" in outputs[2].read_text(encoding="utf-8")


def test_a_cancelled_study_keeps_what_it_has(file):
    study = read_study(file)
    runner, answers = StudyRunner(study, estimate(study)), iter([True, True])
    runner.finish(lambda: not runner.outcomes or next(answers, False))
    assert [each.status for each in runner.outcomes] == ["optimal", "stopped"]
    assert runner.in_words().startswith("Cancelled at run 2 of 8") and 0 < runner.share_done < 1


def test_a_saved_study_reads_back_from_another_folder(file, tmp_path):
    study = read_study(file)
    write_study(tmp_path / "data" / "copy.toml", study)
    assert '"base.dat-s"' in (tmp_path / "data" / "copy.toml").read_text(encoding="utf-8")
    copy = read_study(tmp_path / "data" / "copy.toml")
    assert copy.methods == study.methods and copy.problems[2] == study.problems[2]
    assert copy.problems[1].resolve() == study.problems[1].resolve()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "needs a list of problems"),
        ("problems = [", "not valid TOML"),
        ("problem = []", "no key 'problem'"),
        ('problems = ["a"]', "at least one method"),
        ("problems = [3]\n[methods.a]", "a file's name or a family"),
        ('problems = [{family = "nope"}]\n[methods.a]', "must be one of random"),
        ('problems = [{family = "random", size = 3}]\n[methods.a]', "no key 'size'"),
        ('problems = [{family = "random", sizes = [1]}]\n[methods.a]', "between 2 and"),
        ('problems = [{family = "random", seeds = [1.5]}]\n[methods.a]', "whole numbers"),
        ('problems = ["a"]\n[methods]\nmethod = "certified"', "a table of settings"),
        ('problems = ["a"]\n[methods.a]\nthta = 0.1', "“a”, there is no setting 'thta'"),
        ('problems = ["a"]\n[methods.a]\norder = true', "a number or a text"),
        ('problems = ["a"]\n[methods.certified]\ntheta = "1/("', "in the method “certified”"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(text, words, file):
    file.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"s.toml: .*{words}"):
        read_study(file)


@pytest.mark.parametrize(
    "flags", [["--table", "t.xlsx"], ["--table", "nowhere/t.csv"], ["--view", "growth"]]
)
def test_a_bad_output_is_refused_before_any_run(flags, file, capsys):
    assert main(["study", str(file), *flags]) == 2
    assert capsys.readouterr().out == ""


def outcome(method, n, iterations, ending=Ending.SOLVED):
    status = "optimal" if ending is Ending.SOLVED else "stalled"
    return Outcome(f"p{n}", n, 1, method, status, iterations, 9 * n * n, seconds=1.0, ending=ending)


OUTCOMES = [
    *(outcome("a", 2, 12), outcome("b", 2, 6)),
    *(outcome("a", 4, 48), outcome("b", 4, 1, Ending.FAILED)),
    outcome("a", 8, 192),
]


def test_the_slope_is_fitted_to_the_solved_runs():
    assert power_law([each for each in OUTCOMES if each.method == "a"]) == pytest.approx((2, 3))
    marks = {mark.label: mark for mark in reversed(growth_plots(OUTCOMES)[0].marks)}
    assert set(marks) == {"", "a: slope 2", "b", BOUND_LABEL, "failed"}
    assert marks[BOUND_LABEL].y.tolist() == [36, 144, 576]


def test_the_profile_counts_failures_and_leaves_out_unfinished_problems():
    assert performance_ratios(OUTCOMES, "iterations") == {"a": [2, 1], "b": [1, math.inf]}
    a, b = profile_plots(OUTCOMES)[0].marks
    assert np.interp([1.5, 2.1], a.x, a.y).tolist() == [0.5, 1] and b.y.max() == 0.5
    assert [row[3:] for row in table_of_problems(OUTCOMES, "iterations").rows] == [
        [12, 6],
        [48, "stalled"],
        [192, None],
    ]


def test_the_manuals_study_measures_what_its_page_says(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "studies.md").read_text(encoding="utf-8")
    study, command = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "growth.toml").write_text(study, encoding="utf-8")
    assert main(shlex.split(command)[1:]) == 0
    assert (tmp_path / "growth.pdf").read_bytes().startswith(b"%PDF")
    rows = rows_of(tmp_path / "growth.csv")
    bounds = [row["bound"] for row in rows if row["method"] == "paper"]
    assert f"| Theorem 4.11's bound | {' | '.join(bounds)} |" in page
    for name in ("paper", "classical", "centering", "adaptive"):
        own = [row for row in rows if row["method"] == name]
        counts = [int(row["iterations"]) for row in own]
        cells = re.search(rf"^\| {name} \|(.*)\|$", page, re.MULTILINE)[1].split("|")
        *stated, slope, share, delta = (float(cell.strip(" %")) for cell in cells)
        is_searched = name == "adaptive"  # its θ depends on the computer's rounding
        assert counts == pytest.approx(stated, abs=is_searched)
        assert slope == pytest.approx(math.log(stated[2] / stated[0], 4), abs=0.005)
        assert share == pytest.approx(100 * counts[2] / int(bounds[2]), abs=0.07)
        found = float(own[2]["largest_proximity"])
        assert delta == pytest.approx(found, abs=0.03 if is_searched else 5e-4)
        is_covered = name in ("paper", "adaptive")
        assert [row["bound"] for row in own] == (bounds if is_covered else [""] * 3)


def test_the_estimate_allows_for_a_limit_and_for_digits():
    tables = {"certified": {}, "short": {"method": "certified", "max_iter": 10}}
    tables |= {"plain": {}, "long": {"digits": 30}}
    seconds = estimate(Study.of({"problems": [BASE.name], "methods": tables}, BASE.parent)).seconds
    whole, short, plain, long = seconds.values()
    assert 0 < 50 * short < whole and 2 * plain < long
