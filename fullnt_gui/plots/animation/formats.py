"""Encode pictures as a GIF, as an HTML page that needs no other file, or as MP4."""

import base64
import html
import io
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, NamedTuple

from solver_core.errors import InputError
from solver_core.expressions import printable
from solver_core.formats.writers import atomic_write, checked_suffix
from solver_core.progress import Progress

if TYPE_CHECKING:
    from PIL.Image import Image

_PLAYING_SECONDS, _SHORTEST_FRAME, _LONGEST_FRAME, _LAST_FRAME = 9.0, 0.15, 1.5, 2.5
_PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<style>
  body { margin: 1em auto; max-width: ${width}px; font: 15px sans-serif; background: white }
  img { width: 100% }
  nav { display: flex; gap: 1em; align-items: center; padding: 0 1em }
  input { flex: 1 }
  button { width: 5em }
</style>
$pictures
<nav>
  <button>Play</button>
  <input type="range" min="0" max="$last" value="0" aria-label="Frame" autofocus>
  <output></output>
</nav>
<script>
  const [button, slider, place] = document.querySelector("nav").children;
  const pictures = [...document.querySelectorAll("img")];
  let timer = null;
  function show(frame) {
    slider.value = frame;
    place.value = (frame + 1) + " of " + pictures.length;
    pictures.forEach((picture, number) => picture.hidden = number !== frame);
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }
  function play() {
    if (slider.valueAsNumber === $last) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(Math.min($last, slider.valueAsNumber + 1));
      if (slider.valueAsNumber === $last) pause();
    }, $milliseconds);
  }
  button.onclick = () => timer === null ? play() : pause();
  slider.oninput = () => { pause(); show(slider.valueAsNumber); };
  show(0);
</script>
</html>
""")


class Frames(NamedTuple):
    title: str
    pictures: list[bytes]  # PNG, all of one size

    @property
    def frame_seconds(self) -> float:
        return min(_LONGEST_FRAME, max(_SHORTEST_FRAME, _PLAYING_SECONDS / len(self.pictures)))


def _images(frames: Frames, progress: Progress) -> list["Image"]:
    from fullnt_gui.plots.animation.palette import on_one_palette  # it is slow to import

    return on_one_palette(frames.pictures, lambda share: progress(0.8 * share))


def _gif(frames: Frames, progress: Progress) -> bytes:
    (first, *others), stream = _images(frames, progress), io.BytesIO()
    durations = [round(1000 * frames.frame_seconds, -1)] * len(others) + [1000 * _LAST_FRAME]
    first.save(stream, "GIF", save_all=True, append_images=others, duration=durations, loop=0)
    return stream.getvalue()


def _html(frames: Frames, progress: Progress) -> bytes:
    title, tags = html.escape(printable(frames.title, keeps="\n")), list[str]()
    for number, image in enumerate(_images(frames, progress)):
        image.save(stream := io.BytesIO(), "PNG")
        source = "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
        tags.append(
            f'<img alt="Frame {number + 1} of {title}" src="{source}"{" hidden" * bool(number)}>'
        )
    page = _PAGE.substitute(
        title=title,
        width=image.width,
        pictures="\n".join(tags),
        last=len(tags) - 1,
        milliseconds=round(1000 * frames.frame_seconds),
    )
    return page.encode()


def _ffmpeg() -> str:
    if (program := shutil.which("ffmpeg")) is None:
        raise InputError(
            "MP4 needs ffmpeg, which is not on the PATH. Install it, or write .gif or .html"
        )
    return program


def _mp4(frames: Frames, progress: Progress) -> bytes:
    """Encode with ffmpeg. Players need an even width and height, 4:2:0 colour and a usual rate."""
    held = frames.pictures[-1:] * int(_LAST_FRAME / frames.frame_seconds)
    rate = f"{1 / frames.frame_seconds:.3f}"
    command = [_ffmpeg(), "-nostdin", "-loglevel", "error", "-framerate", rate]
    command += ["-i", "%d.png", "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-r", "10"]
    command += ["-pix_fmt", "yuv420p", "-movflags", "+faststart", "out.mp4"]
    with tempfile.TemporaryDirectory() as name, (Path(name) / "said").open("w+b") as said:
        for number, picture in enumerate(frames.pictures + held):
            (Path(name) / f"{number}.png").write_bytes(picture)
        with subprocess.Popen(command, cwd=name, stdout=said, stderr=said) as process:
            try:
                while process.poll() is None:
                    progress(0.5)
                    time.sleep(0.05)
            finally:
                process.kill()
        if process.returncode:
            said.seek(0)
            cause = said.read(300).decode(errors="replace").strip()
            raise InputError(f"ffmpeg failed: {cause or f'exit code {process.returncode}'}")
        return (Path(name) / "out.mp4").read_bytes()


_ENCODERS = {".gif": _gif, ".html": _html, ".mp4": _mp4}
ANIMATION_SUFFIXES = tuple(_ENCODERS)


def check_animation(path: Path) -> None:
    """Fail before any frame is drawn, if this kind of file cannot be made."""
    if checked_suffix(path, ANIMATION_SUFFIXES, "an animation") == ".mp4":
        _ffmpeg()


def write_frames(path: Path, frames: Frames, progress: Progress) -> None:
    """Encode the frames before the file is begun, so that even a killed process leaves nothing."""
    try:
        content = _ENCODERS[path.suffix.lower()](frames, progress)
    except OSError as error:
        raise InputError(f"cannot make {path}: {error.strerror or error}") from error
    progress(1.0)
    with atomic_write(path) as stream:
        stream.write(content)
