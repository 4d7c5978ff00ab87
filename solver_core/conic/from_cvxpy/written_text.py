"""An expression or a constraint as one line of text."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

_LONGEST = 300
_SHAPE = r"\([\d, ]*\)"
_TIDYING: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"\[\[.*?\]\]+|\[[^\[\]]{32,}\]", "[…]"),
    (rf"Promote\(([^()]*), {_SHAPE}\)", r"\1"),
    (rf", {_SHAPE}, [FC]\)|, None, False\)", ")"),
    (r" \+ -0\.0(?!\d)", ""),
    (r" \+ -(?!-)", " - "),
    (r"\bPnormApprox\(", "norm("),
    (r"(?<![\w.])\d+\.0(?![\w.])", lambda whole: f"{float(whole[0]):.9g}"),
)


class WrittenText(NamedTuple):
    """An expression or constraint, whose `str` is one line without what CVXPY added to it.

    Printing constants is slow, so nothing is printed until then.
    """

    written: Any

    def __str__(self) -> str:
        text = " ".join(self.written.name().split())
        for pattern, replacement in _TIDYING:
            text = re.sub(pattern, replacement, text)
        return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
