"""Standard output and error, which may be closed, full, or unable to encode θ."""

import errno
import os
import re
import unicodedata
from contextlib import suppress
from typing import Any, TextIO

from solver_core.expressions import escaped

_SIGNS = {
    "≤": "<=", "≥": ">=", "⪯": "<=", "⪰": ">=", "≼": "<=", "≽": ">=", "≺": "<", "≻": ">",
    "≠": "!=", "≈": "~", "≪": "<<", "≫": ">>", "±": "+/-", "−": "-", "–": "-", "—": "--",
    "×": "x", "·": "*", "⋅": "*", "•": ".", "÷": "/", "⁄": "/", "‖": "||", "ᵀ": "'", "′": "'",
    "→": "->", "←": "<-", "↔": "<->", "⇒": "=>", "⇔": "<=>", "⟨": "<", "⟩": ">",
    "‘": "'", "’": "'", "“": '"', "”": '"', "ß": "ss",
}  # fmt: skip
_WORDS = {
    "Σ": "sum", "∑": "sum", "√": "sqrt", "∞": "inf", "∈": "in", "∉": "not in", "λ": "lambda",
    "ℝ": "R", "°": "degrees", "✓": "yes", "✗": "no",
}  # fmt: skip
_SCRIPTS = {"<sub>": "_", "<super>": "^"}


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
                self._stream.write(plain.encode("utf-8", "backslashreplace").decode())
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


def unwrapped(stream: TextIO) -> TextIO | None:
    return stream._stream if isinstance(stream, SafeStream) else stream


def in_ascii(text: str) -> str:
    return re.sub(r"[^\0-\x7f]+", _spelled_run, text)


def _spelled_run(match: re.Match[str]) -> str:
    text, spelled = match.string, ""
    for place in range(*match.span()):
        character, script = text[place], _script(text[place])
        after = text[place + 1 : place + 2]
        gap = " " * (after.isascii() and after.isalnum())
        if character in _SIGNS:
            spelled += _SIGNS[character]
        elif script:  # one mark for a whole index or exponent: x_ij, 10^-7
            is_first = not spelled or _script(text[place - 1]) != script
            spelled += script * is_first + in_ascii(unicodedata.normalize("NFKD", character))
            spelled += gap
        elif word := _word(character):  # set apart from its neighbours: zeta I, 2 theta
            is_joined = (spelled or text[place - 1 : place])[-1:].isalnum()
            spelled += " " * is_joined + word + gap
        else:
            spelled += _without_accent(character)
    return spelled


def _script(character: str) -> str:
    kind = unicodedata.decomposition(character).partition(" ")[0]
    return "" if character in _SIGNS else _SCRIPTS.get(kind, "")


def _word(character: str) -> str | None:
    """Return the name of a Greek letter or a mathematical symbol."""
    if character in _WORDS:
        return _WORDS[character]
    name = unicodedata.name(unicodedata.normalize("NFKD", character)[0], "")
    if name.startswith("GREEK") and character.isalpha():
        letter = name.split()[-1]
        return letter.capitalize() if character.isupper() else letter.lower()
    return name.lower() if unicodedata.category(character) == "Sm" else None


def _without_accent(character: str) -> str:
    parts = [_SIGNS.get(part, part) for part in unicodedata.normalize("NFKD", character)]
    return "".join(
        part if part.isascii() else "" if unicodedata.combining(part) else escaped(part)
        for part in parts
    )
