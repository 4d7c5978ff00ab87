"""Write a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from solver_core.errors import InputError


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Open a stream that replaces `path` on success, and leaves it untouched on failure."""
    target = Path(os.path.realpath(path))
    temporary = _beside(target)
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            with target.open("wb") as stream:
                yield stream
            return
        with temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _beside(target: Path) -> Path:
    return target.parent / f".{secrets.token_hex(6)}.part"


def checked_suffix(path: Path, known: Collection[str], what: str) -> str:
    if (suffix := path.suffix.lower()) not in known:
        raise InputError(f"{path.name}: the name of {what} must end in {' or '.join(known)}")
    return suffix


def check_destination(path: Path) -> None:
    """Fail now, not after a long run, if `path` plainly cannot be written."""
    try:
        cause = _obstacle(path)
    except OSError as error:
        cause = error.strerror or str(error)
    if cause:
        raise InputError(f"cannot write {path}: {cause}")


def _obstacle(path: Path) -> str | None:
    with suppress(FileNotFoundError):
        path.stat()  # raises for a name that is too long, or a circle of links
    if not path.parent.is_dir():
        return f"the folder {path.parent} does not exist"
    if path.is_dir():
        return "it is a folder"
    if path.exists() and not os.access(path, os.W_OK):
        return "it is read-only"
    if path.is_file() or not path.exists():
        temporary = _beside(Path(os.path.realpath(path)))
        try:
            temporary.open("xb").close()
        except OSError as error:
            return f"its folder takes no new file, which writing it whole needs ({error.strerror})"
        temporary.unlink()
    if not os.path.lexists(path):  # Windows refuses a long name, or one with < or ?, only here
        path.open("xb").close()
        path.unlink()
    return None
