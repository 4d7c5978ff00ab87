import errno
import os
from pathlib import Path

import pytest

from solver_core import InputError
from solver_core.formats.writers.atomic import atomic_write
from tests.system import link_or_skip


@pytest.mark.parametrize(
    ("owner", "call", "code"), [(os, "fsync", errno.ENOSPC), (Path, "open", errno.EROFS)]
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, owner, call, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    (path := tmp_path / "old.csv").write_bytes(b"old")
    with monkeypatch.context() as patch:
        patch.setattr(owner, call, fail)
        with pytest.raises(InputError, match=os.strerror(code)), atomic_write(path) as stream:
            stream.write(b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_a_link_is_written_through(tmp_path):
    link_or_skip(tmp_path / "link.csv", tmp_path / "real.csv")
    with atomic_write(tmp_path / "link.csv") as stream:
        stream.write(b"new")
    assert (tmp_path / "real.csv").read_bytes() == b"new"
