"""What all readers of text share: the form of a number, odd characters, and quoting."""

import re

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
# Word processors and old systems leave these behind. U+001A is the end-of-file mark of DOS.
_PLAIN = {"\r\r\n": "\n", "\r\n": "\n", "\r": "\n", "\u2212": "-", "\xa0": " ", "\x1a": ""}
_PLAIN |= {"\ufeff": "", "\u200b": ""}
_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def plain_text(text: str) -> str:
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    return text


def exact_number(value: float) -> str:
    """Write a number briefly, so that it reads back the same."""
    return repr(float(value) + 0.0).removesuffix(".0")


def printable(text: str, keeps: str = "") -> str:
    """Write control characters and lone surrogates as escapes, but for those in `keeps`."""
    return _UNPRINTABLE.sub(lambda odd: odd[0] if odd[0] in keeps else escaped(odd[0]), text)


def escaped(character: str) -> str:
    r"""Write a character by its code, as Python does: \x07, \n or \u554f."""
    return character.encode("unicode_escape").decode()


def quoted(text: str) -> str:
    """Quote a piece of the user's text, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
