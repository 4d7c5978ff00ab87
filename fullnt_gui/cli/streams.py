"""Standard output and error, which may be closed, full, or unable to encode θ."""

import errno
import os
from contextlib import suppress
from typing import Any, TextIO

from fullnt_gui.cli.ascii_text import in_ascii


class SafeStream:
    """Writing never raises. The first fault is kept in `fault`, and what follows is dropped."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.fault: OSError | None = None
        self.encoding = getattr(stream, "encoding", None) or "utf-8"
        if "θ⪰ᵀ".encode(self.encoding, "ignore").decode(self.encoding) != "θ⪰ᵀ":
            self.encoding = "ascii"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._stream is None:
            self.fault = OSError(errno.EBADF, "it is closed")
        elif self.fault is None:
            plain = in_ascii(text) if self.encoding == "ascii" else text
            try:  # a file's name may hold bytes that are no text at all
                self._stream.write(plain.encode("utf-8", "replace").decode())
            except OSError as fault:
                self._give_up(self._stream, fault)
        return len(text)

    def flush(self) -> None:
        if self._stream is not None and self.fault is None:
            try:
                self._stream.flush()
            except OSError as fault:
                self._give_up(self._stream, fault)

    def _give_up(self, stream: TextIO, fault: OSError) -> None:
        self.fault = fault
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())  # Python flushes once more as it exits
