import pytest
from PIL import Image

from fullnt_gui.cli import main
from fullnt_gui.cli.outputs import NAMED_VIEWS
from tests.data import ROOT

FIRST, ELLIPTOPE = (str(ROOT / f"assets/examples/{name}.dat-s") for name in ("first", "elliptope"))
TITLES = {
    "convergence": "Residuals and gap",
    "step": "The step from k = 0 to 1",
    "geometry": "Slice of the dual feasible set",
    "geometry-3d": "Dual feasible set, k = 1,",
    "matrices": "X, k = 1",
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("view", NAMED_VIEWS)
def test_each_view_is_a_figure_and_an_animation(tmp_path, view):
    outputs = ["--view", view, "--animation", "a.gif", "--save", "a.fullnt"]
    assert main(["solve", ELLIPTOPE, "--max-iter", "2", *outputs]) == 1
    with Image.open("a.gif") as gif:
        assert gif.n_frames == (2 if view == "step" else 3)
    assert main(["export", "a.fullnt", "--iteration=1", "--view", view, "--figure=a.svg"]) == 0
    drawn = (tmp_path / "a.svg").read_text("utf-8")
    assert TITLES[view] in drawn.replace("\xa0", " ")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--view step", "neither is given"),
        ("--animation a.avi", ".gif"),
        ("--animation missing/a.gif", "missing"),
        ("--view geometry-3d --figure a.png", "this problem has m = 2"),
    ],
)
def test_a_mistake_is_refused_before_solving(tmp_path, capsys, flags, cause):
    assert main(["solve", FIRST, "--trace", "a.csv", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
