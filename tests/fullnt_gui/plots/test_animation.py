import base64
import io
import re
import shutil
import subprocess
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageSequence

from fullnt_gui.cli.outputs import NAMED_VIEWS
from fullnt_gui.plots.animation.keyframes import MOST_FRAMES, Keyframes
from fullnt_gui.plots.animation.palette import on_one_palette
from fullnt_gui.plots.animation.rendering import write_animation
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Plot, Series
from fullnt_gui.plots.sequence import PlotSequence, history_sequence, replayed
from solver_core.errors import Cancelled, InputError
from solver_core.ipm.planning import Settings
from solver_core.progress import unobserved
from solver_core.record import Run
from tests.problems import example


def moving_dot(place, count):
    def draw(k):
        return [Plot("", "", "", (Dots("", Ink.V, *np.full((2, 1), place(k))),), y_range=(0, 1))]

    return PlotSequence(draw, range(count))


def solved(*arguments, **settings):
    run = Run(example(), Settings(*arguments, **settings))
    run.finish()
    return run


THREE_FRAMES = moving_dot(lambda k: 0.2 + 0.3 * k, 3)


def test_frames_go_where_something_happens():
    def place(k):
        return np.clip((k - 70_000) / 500, 0, 1)

    chosen = Keyframes(moving_dot(place, 100_000), unobserved).iterations
    moves = np.diff(place(np.array(chosen)))
    assert (chosen[0], chosen[-1]) == (0, 99_999)
    assert len(chosen) <= MOST_FRAMES
    assert 0 < moves.min() <= moves.max() < 0.05


def test_histories_grow_on_axes_that_stand_still():
    run = solved("adaptive")
    keyframes = Keyframes(replayed(NAMED_VIEWS["convergence"], run), unobserved)
    assert keyframes.iterations == list(range(run.last_k + 1))
    residuals = [keyframes.plots(k)[2] for k in keyframes.iterations]
    assert len({(plot.x_range, plot.y_range) for plot in residuals}) == 1
    for k, plot in enumerate(residuals):
        gap = next(mark for mark in plot.marks if mark.label == "Tr(XS)")
        assert gap.y.tolist() == run.trace.column("gap")[: k + 1].tolist()


def test_a_zoomed_history_plays_just_what_is_in_view():
    series = Series("", Ink.V, "key", np.arange(100.0), np.ones(100))
    sequence = history_sequence([Plot("", "k", "", (series,), x_range=(9.5, 20.5))])
    assert (sequence.iterations, sequence.label(10)) == (range(10, 21), "k = 10")


def test_the_steps_end_on_the_one_that_fails():
    run = solved("certified", theta=0.7, zeta=5)
    sequence = replayed(NAMED_VIEWS["step"], run)
    titles = [sequence.draw(k)[-1].title for k in sequence.iterations]
    taken = [f"The step from k = {k} to {k + 1}" for k in range(run.last_k)]
    assert titles == [*taken, f"The step from k = {run.last_k} fails"]


def test_pale_fills_keep_their_colours_among_many_others():
    pixels = np.random.default_rng(0).integers(0, 256, (60, 60, 3), np.uint8)
    pixels[:20], pixels[20:40] = (245, 246, 248), (247, 240, 245)
    Image.fromarray(pixels).save(stream := io.BytesIO(), "PNG")
    (image,) = on_one_palette([stream.getvalue()], unobserved)
    errors = np.abs(np.asarray(image.convert("RGB"), int) - pixels)
    assert errors[:20].max() == 0
    assert errors[20:40].max() == 0
    assert errors.mean() < 5


def test_a_gif_and_a_page_hold_the_same_frames(tmp_path):
    shares, name = [], "<script>$x_1$"
    assert write_animation(tmp_path / "a.gif", THREE_FRAMES, name, shares.append) == 3
    write_animation(tmp_path / "a.html", THREE_FRAMES, name)
    with Image.open(tmp_path / "a.gif") as gif:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    page = (tmp_path / "a.html").read_text("utf-8")
    sources = re.findall(r'src="data:image/png;base64,([^"]*)"', page)
    for frame, source in zip(frames, sources, strict=True):
        picture = Image.open(io.BytesIO(base64.b64decode(source))).convert("RGB")
        assert np.array_equal(picture, frame)
    assert all(0 < (a != b).mean() < 0.01 for a, b in pairwise(frames)), "only the dot moves"
    assert page.count("src=") == 3
    assert page.count("<script>") == 1
    assert 'type="range" min="0" max="2"' in page
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is not installed")
def test_a_video_lasts_as_long_as_its_frames(tmp_path):
    write_animation(tmp_path / "a.mp4", THREE_FRAMES, "")
    asked = ["ffprobe", "-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0"]
    assert float(subprocess.check_output([*asked, tmp_path / "a.mp4"])) == pytest.approx(6, abs=0.5)


def test_a_video_is_refused_without_ffmpeg(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="MP4 needs ffmpeg"):
        write_animation(tmp_path / "a.mp4", THREE_FRAMES, "")


@pytest.mark.parametrize("last_share", [0.1, 0.5, 0.99])
def test_cancelling_leaves_the_old_file(tmp_path, last_share):
    def progress(share):
        if share > last_share:
            raise Cancelled

    (path := tmp_path / "a.gif").write_text("old", encoding="utf-8")
    with pytest.raises(Cancelled):
        write_animation(path, THREE_FRAMES, "", progress)
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["old"]


def test_an_animation_of_nothing_says_why(tmp_path):
    sequence = PlotSequence(lambda k: [Plot("", "", "", notice="Too large.")], range(3))
    with pytest.raises(InputError, match=r"nothing to draw\. Too large"):
        write_animation(tmp_path / "a.gif", sequence, "")
