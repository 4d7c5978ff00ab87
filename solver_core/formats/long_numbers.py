"""The numbers of a text for which their doubles do not stand.

A decimal of up to 15 digits is the shortest one of its double, unless it is so small that the
double loses digits. All others are kept as they were written.
"""

import re
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.expressions import quoted
from solver_core.linalg import Array, Indices, Mask
from solver_core.problem.conic import NO_LITERALS, Literals, check_text_memory, nearest_double

MOST_CHARACTERS = 1100  # which is enough to write out any double in full
LEAST_EXPONENT = -1000
# Sums, halves and quarters of numbers within those limits are exact in this context.
EXACT = Context(prec=2300)

_EXPONENT_MARKS = bytes.maketrans(b"dDE?", b"eee ")  # a ? stands for a space that is not ASCII
_ZERO = re.compile(r"[-+]?[0.]+(?:[eEdD].*)?")


def exact_decimal(token: str) -> Decimal:
    """Read a well-formed number exactly, or refuse it if that would take unbounded work."""
    if _ZERO.fullmatch(token):
        return Decimal(0)
    if len(token) > MOST_CHARACTERS:
        raise InputError(
            f"{quoted(token)} has {len(token):,} characters, and a number may have "
            f"{MOST_CHARACTERS:,}; round it"
        )
    text = token.lower().replace("d", "e")
    is_absurd = int(text.partition("e")[2] or 0) < LEAST_EXPONENT - MOST_CHARACTERS
    if is_absurd or (number := Decimal(text)).adjusted() < LEAST_EXPONENT:
        raise InputError(f"{quoted(token)} is below 1e{LEAST_EXPONENT}; write 0, or rescale it")
    return number


def long_numbers(text: str, values: Array, line_of: Callable[[int], int]) -> Literals:
    """List the long numbers of a text that holds only numbers and spaces, by their ordinals.

    `values` has the double of each number, and `line_of` gives its line for a refusal.
    """
    data = f" {text} ".encode("ascii", "replace")
    if not (marks := _marks(np.frombuffer(data, np.uint8))).any():
        return NO_LITERALS
    characters = np.frombuffer(data.translate(_EXPONENT_MARKS), np.uint8)
    is_space = characters <= ord(" ")
    starts, stops = (np.flatnonzero(is_space[1:] != is_space[:-1]) + 1).reshape(-1, 2).T
    ordinals = np.searchsorted(stops, np.flatnonzero(marks[1:] > marks[:-1]))
    ordinals = ordinals[np.diff(ordinals, prepend=-1) > 0]
    starts, stops, values = starts[ordinals], stops[ordinals], values[ordinals]
    for index in np.flatnonzero((values == 0) | (stops - starts > MOST_CHARACTERS)).tolist():
        try:
            number = exact_decimal(data[starts[index] : stops[index]].decode())
        except InputError as error:
            raise InputError(f"line {line_of(int(ordinals[index]))}: {error}") from error
        values[index] = nearest_double(str(number))
    is_nonzero = values != 0
    if not is_nonzero.any():
        return NO_LITERALS
    texts = _substrings(characters, starts[is_nonzero], stops[is_nonzero])
    return Literals(ordinals[is_nonzero, None], values[is_nonzero], texts)


def long_tokens(tokens: Sequence[str], values: Array, lines: Sequence[int]) -> Literals:
    """List the long ones among some numbers, each of which has its value and its line."""
    return long_numbers(" ".join(tokens), values, lines.__getitem__)


def texts_at(literals: Literals, values: Array, ordinals: Indices) -> Literals:
    """Return the chosen numbers, each with its text if `long_numbers` listed it."""
    chosen = Literals.of_doubles([ordinals], values[ordinals])
    if not literals.size:
        return chosen
    found = np.searchsorted(literals.along(0), ordinals).clip(max=literals.size - 1)
    is_listed = literals.along(0)[found] == ordinals
    check_text_memory(len(ordinals), literals.texts.itemsize)
    return chosen._replace(
        values=np.where(is_listed, literals.values[found], chosen.values),
        texts=np.where(is_listed, literals.texts[found], b""),
    )


def _marks(characters: NDArray[np.uint8]) -> Mask:
    """Mark each nonzero digit after 15 others, and the sign of each exponent below −99.

    A point counts as a digit, so a few short numbers are marked too, which does no harm.
    """
    is_digit = characters - np.uint8(ord(".")) <= ord("9") - ord(".")
    is_nonzero = is_digit & (characters > ord("0"))
    begins_run = is_digit
    for length in (1, 2, 4, 8):
        begins_run = begins_run[:-length] & begins_run[length:]
    marks = np.zeros(len(characters), bool)
    marks[15:] = begins_run & is_nonzero[15:]
    is_sign = (characters[1:-4] == ord("-")) & (characters[:-5] > ord("?"))
    is_large = is_digit[2:-3] & is_digit[3:-2] & is_digit[4:-1] & (is_nonzero[2:-3] | is_digit[5:])
    marks[1:-4] |= is_sign & is_large
    return marks


def _substrings(
    characters: NDArray[np.uint8], starts: Indices, stops: Indices
) -> NDArray[np.bytes_]:
    width = int((stops - starts).max())
    check_text_memory(len(starts), width)
    table = sliding_window_view(np.append(characters, np.zeros(width, np.uint8)), width)[starts]
    table *= np.arange(width, dtype=np.int16) < (stops - starts).astype(np.int16)[:, None]
    return table.view(f"S{width}").ravel()
