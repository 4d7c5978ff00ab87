import re
import shlex

import pytest

from fullnt_gui.cli import main
from solver_core import solve
from solver_core.ipm import Row
from solver_core.problem.model import Model
from tests.data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(language, name):
    found = re.findall(rf"```{language}\n(.*?)```", text_of(name), re.DOTALL)
    assert found
    return found


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(
        blocks("sh", "docs/usage.md") + blocks("sh", "docs/digits.md")
    ).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    for block in blocks("python", "docs/usage.md"):
        if "cvxpy" in block:
            pytest.importorskip("cvxpy")
        exec(block, {})


def test_the_model_is_debugged_as_its_page_says(monkeypatch):
    pytest.importorskip("cvxpy")
    shown, names = [], {}
    monkeypatch.setattr("fullnt_gui.launch._show", shown.append)
    for block in blocks("python", "docs/debugging.md"):
        exec(block, names)
    (model,) = (Model(run.problem) for run in shown)
    others = [name != "turn" for name in model.constraints.names]
    assert solve(model.keeping(others)).status == "optimal"


def test_the_readme_finds_its_conflict(monkeypatch, capsys):
    pytest.importorskip("cvxpy")
    monkeypatch.setattr("fullnt_gui.launch._show", lambda problem: None)
    exec(*blocks("python", "README.md"), {})
    assert re.match("infeasible .*cannot hold together", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, section in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if section:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert section in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_ci_runs_what_the_readme_says():
    install, test = blocks("bash", "README.md")
    assert f'export FULLNT_DATA="$scratch/no-data"\n    {test})' in text_of(".ci/run")
    assert "pytest -n auto -m shared_data\n" in text_of(".ci/run")
    assert set(re.findall(r"\blib\S+", install)) == set(
        re.findall(r"\blib(?!raries)\S+", text_of(".ci/run"))
    )


def test_windows_has_the_same_commands():
    """PowerShell 5 has no `&&`, and cmd has no single quotes."""

    def for_windows(command):
        command = command.strip().replace("python3", "py").replace("'", '"')
        return command.replace(".venv/bin/", ".\\.venv\\Scripts\\")

    for posix, windows in zip(blocks("bash", "README.md"), blocks("bat", "README.md"), strict=True):
        commands = [command for command in posix.split("&&") if "apt-get" not in command]
        assert windows.splitlines() == list(map(for_windows, commands))


def test_every_column_of_the_trace_is_described():
    assert [name for name in Row._fields if f"`{name}`" not in text_of("docs/formats.md")] == []


def test_every_picture_is_shown():
    shown = set(re.findall(r"images/([^)]+)", "".join(map(text_of, PAGES))))
    assert shown == {path.name for path in (ROOT / "docs/images").iterdir()}
