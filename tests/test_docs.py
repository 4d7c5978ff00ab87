import re
import shlex

import pytest

from fullnt_gui.cli import main
from solver_core.trace import Row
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
    for line in "".join(blocks("sh", "docs/usage.md")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    for block in blocks("python", "docs/usage.md"):
        exec(block, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_ci_runs_what_the_readme_says():
    install, test = blocks("bash", "README.md")
    assert test.strip() in text_of(".ci/run")
    assert set(re.findall(r"\blib\S+", install)) == set(
        re.findall(r"\blib(?!raries)\S+", text_of(".ci/run"))
    )


def test_every_column_of_the_trace_is_described():
    assert [name for name in Row._fields if f"`{name}`" not in text_of("docs/formats.md")] == []
