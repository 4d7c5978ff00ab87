"""What all readers of text share: the form of a number, odd characters, and quoting."""

import re

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
# Word processors and old systems leave these behind. U+001A is the end-of-file mark of DOS.
_PLAIN = {"\r\r\n": "\n", "\r\n": "\n", "\r": "\n", "\u2212": "-", "\xa0": " ", "\x1a": ""}
_PLAIN |= {"\ufeff": "", "\u200b": ""}


def plain_text(text: str) -> str:
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    return text


def exact_number(value: float) -> str:
    """Write a number briefly, so that it reads back the same."""
    return repr(float(value) + 0.0).removesuffix(".0")


def quoted(text: str) -> str:
    """Quote a piece of the user's text, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
