"""The command in unkind surroundings."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fullnt_gui.cli import main
from tests.data import CASES, ROOT
from tests.system import link_or_skip

BASE, RELAXED = str(CASES / "base.dat-s"), str(CASES / "integer_section.dat-s")
on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="needs sh, /dev/full and any file name"
)


def in_shell(redirection, *arguments, **streams):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", sys.executable, "-m", "fullnt_gui"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([*command, *arguments], cwd=ROOT, encoding="utf-8", **streams)


@on_linux
@pytest.mark.parametrize(
    ("redirection", "arguments", "cause"),
    [
        (">/dev/full", ["solve", BASE], "No space left on device"),
        (">/dev/full", ["--help"], "No space left on device"),
        (">&-", ["solve", BASE, "--json"], "it is closed"),
    ],
)
def test_output_that_cannot_be_written(redirection, arguments, cause):
    done = in_shell(redirection, *arguments)
    assert (done.returncode, done.stderr) == (2, f"fullnt: cannot write the output: {cause}\n")


@on_linux
def test_a_closed_pipe_ends_quietly_with_the_files_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = in_shell("", "solve", BASE, "--trace", tmp_path / "trace.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr, (tmp_path / "trace.csv").exists()) == (2, "", True)


@on_linux
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_it_solves_without_standard_error(redirection):
    done = in_shell(redirection, "solve", RELAXED)
    assert (done.returncode, done.stdout.split()[0]) == (0, "problem")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "cp437"])
def test_a_narrow_encoding_gets_plain_words(encoding, monkeypatch):
    def printed(*arguments):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(data := io.BytesIO(), encoding))
        assert main(arguments) == 0
        return data.getvalue().decode("ascii")

    text = printed("solve", BASE)
    assert "min c'x with sum x_i F_i - F_0 >= 0" in text
    assert "zeta = " in text
    assert not set(text) & set("\\?")
    assert json.loads(printed("solve", BASE, "--json"))["status"] == "optimal"


@pytest.mark.parametrize("arguments", [["solve", BASE, "--trace"], ["solve"], ["export"], []])
def test_a_name_that_is_too_long(arguments, tmp_path, capsys):
    assert main([*arguments, str(tmp_path / ("x" * 300 + ".csv"))]) == 2
    assert capsys.readouterr().out == ""


def test_a_link_to_itself(tmp_path, capsys):
    link_or_skip(loop := tmp_path / "loop.csv", loop)
    assert main(["solve", str(loop)]) == main(["solve", BASE, "--trace", str(loop)]) == 2
    assert capsys.readouterr().out == ""


@on_linux
@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
def test_a_name_that_is_not_utf_8(suffix, tmp_path, capsys):
    stem = os.fsdecode(b"caf\xe9")
    source, figure = shutil.copy(BASE, tmp_path / stem), tmp_path / (stem + suffix)
    assert main(["solve", str(source), "--figure", str(figure)]) == 0
    assert figure.stat().st_size > 1000
    assert "caf\ufffd" in capsys.readouterr().out


def test_a_read_only_folder_is_found_before_the_run(tmp_path, monkeypatch, capsys):
    def refuse_new_files(path, mode="r", *rest, real=Path.open, **named):
        if "x" in mode:
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *rest, **named)

    (path := tmp_path / "trace.csv").write_text("old", encoding="utf-8")
    monkeypatch.setattr(Path, "open", refuse_new_files)  # permissions do not bind root
    assert main(["solve", BASE, "--trace", str(path)]) == 2
    out, err = capsys.readouterr()
    assert (out, path.read_text(encoding="utf-8")) == ("", "old")
    assert "its folder" in err
