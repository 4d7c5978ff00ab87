"""Names in any script, with control characters or lone surrogates, survive every export."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import cvxpy as cp
import numpy as np
import pytest
from scipy.io import loadmat

from fullnt_gui.cli import main
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Plot, Text
from fullnt_gui.plots.figure.page import draw_figure, figure_style, write_figure
from fullnt_gui.text.notation import verbatim
from fullnt_gui.text.table_formats import TextTable, separated
from solver_core import Problem, load
from solver_core.formats.writers import write_problem
from solver_core.problem.model import Model
from solver_core.record import save_run
from tests.problems import finished

NAME = "θ_1問の\U0010fffd\x00\x1b[2J\r\udce9--<$"
SHOWN = "θ_1問の\U0010fffd" + r"\x00\x1b[2J\r\udce9--<$"

pytestmark = pytest.mark.filterwarnings("error:Glyph")


def test_the_files_and_reports_of_a_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    x, twin = cp.Variable(name=NAME), cp.Variable(name=SHOWN)
    rules = [(x >= 1).set_label(NAME), twin >= 2]
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(x + twin), rules))
    problem.name = NAME
    save_run(tmp_path / "run.fullnt", finished(problem))
    for suffix in ("npz", "mat", "csv"):
        assert main(["export", "run.fullnt", "--solution", f"x.{suffix}"]) == 0
    assert main(["export", "run.fullnt", "--figure", "f.svg"]) == 0
    ElementTree.parse("f.svg")
    with np.load("x.npz") as arrays:
        values = [float(arrays[name]) for name in arrays if name.startswith("file_θ_1問")]
    assert values == pytest.approx([1, 2])
    assert sum(name.startswith("file__u03b8_1_u554f") for name in loadmat("x.mat")) == 2
    rows = csv.reader((tmp_path / "x.csv").read_text("utf-8").splitlines())
    assert [row[0] for row in rows][-2:] == [f"file_{SHOWN}", f"file_{SHOWN}_2"]

    conflict = Problem.from_cvxpy(cp.Problem(cp.Minimize(x), [*rules, x <= 0]))
    for suffix in ("npz", "mat", "dat-s"):
        write_problem(tmp_path / f"p.{suffix}", conflict)
        assert load(f"p.{suffix}").m == conflict.m
    assert Model(load("p.npz")).constraints.names[0] == NAME
    capsys.readouterr()
    main(["solve", "p.npz", "--json"])
    assert NAME in json.loads(capsys.readouterr().out)["findings"][0]["parts"]
    main(["solve", "p.npz"])
    printed = capsys.readouterr().out
    assert r"\x00\x1b[2J" in printed and not re.search("[\0-\t\v-\x1f]", printed)


def test_a_table():
    text = separated(TextTable([NAME], [[NAME], ["two\nlines"]]), ",")
    assert list(csv.reader(io.StringIO(text))) == [[SHOWN], [SHOWN], ["two\nlines"]]


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_figure_has_no_missing_glyph(tmp_path, suffix, caplog):
    label, at = verbatim(NAME), np.array([0.5])
    marks = Dots(f"r_p of {label}", Ink.TEXT, at, at), Text(NAME, Ink.TEXT, 0.5, 0.5)
    plots = [Plot(label, label, label, marks), Plot(notice=NAME)]
    write_figure(tmp_path / f"f.{suffix}", plots, NAME)
    assert "glyph" not in caplog.text.lower()
    if suffix == "svg":
        ElementTree.parse(tmp_path / "f.svg")


def test_a_letter_is_escaped_only_if_no_font_has_it():
    with figure_style():
        figure = draw_figure([Plot()], "θ の \U0010fffd", 7.0)  # matplotlib's STIX has the second
    assert figure.texts[0].get_text() == r"θ の \U0010fffd"
    assert len(figure.texts[0].get_fontfamily()) == 2
