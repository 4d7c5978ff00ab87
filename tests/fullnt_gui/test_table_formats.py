import csv
import re
import shutil
import subprocess

import pytest

from fullnt_gui.text.table_formats import TextTable, write_table
from solver_core import InputError

NAMES = ["[a]_b & 100% #1 {$x^2$} ~\\", "*bolder θ ≤ 1/√n", "=1+1", "a|b <i>\nc", "ψ′ V⁻¹ x₁ λ Δ"]
TABLE = TextTable(
    ["name & ζ", "k", "error", "unused"],
    [[name, 1000 * k, -1 / 3e9 if k else None, None] for k, name in enumerate(NAMES)],
    {2: 3},
)


def written(folder, suffix):
    write_table(folder / f"t{suffix}", TABLE)
    return (folder / f"t{suffix}").read_text(encoding="utf-8-sig")


def test_csv_has_every_digit_and_no_formula(tmp_path):
    header, *rows = csv.reader(written(tmp_path, ".csv").splitlines(keepends=True))
    assert header == list(TABLE.headers) and float(rows[1][2]) == -1 / 3e9
    assert [row[0] for row in rows] == [*NAMES[:2], "'=1+1", *NAMES[3:]]


def test_markdown_keeps_names_as_text_in_their_cells(tmp_path):
    header, rule, *lines = written(tmp_path, ".md").splitlines()
    assert (header, rule) == (r"| name \& ζ | k | error |", "|---|---:|---:|")
    assert lines[1] == r"| \*bolder θ ≤ 1/√n | 1000 | −3.33e−10 |"
    names = [re.sub(r"\\(.)", r"\1", line[2:].split(" | ")[0]) for line in lines]
    assert names == [name.replace("\n", " ") for name in NAMES]


def test_latex_is_ascii_with_booktabs_and_escaped_names(tmp_path):
    text = written(tmp_path, ".tex")
    assert text.isascii() and "\\begin{tabular}{lrr}\n\\toprule\nname \\& $\\zeta$ & k" in text
    assert r"{[}a]\_b \& 100\% \#1 \{\$x\textasciicircum{}2\$\} \textasciitilde{}" in text
    assert r"{*}bolder $\theta$ $\le$ 1/$\surd$n & 1000 & $-3.33 \times 10^{-10}$ \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    written(tmp_path, ".tex")
    paper = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    (tmp_path / "paper.tex").write_text(paper, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.tex"):
        written(tmp_path, ".xlsx")
