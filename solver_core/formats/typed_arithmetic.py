"""The functions and operators of typed text. What cannot be done raises `InputError`.

Where MATLAB and NumPy would give different matrices, it is refused, or the spelling decides.
"""

import math
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.formats.typed_numbers import (
    TOO_LARGE,
    Calculator,
    Rational,
    Rationals,
    array_of,
    rational,
)

_MOST_ROWS = 200
_MOST_ENTRIES = 4_000_000  # of all results together, since a short text can ask for any number
_FILLED = ("zeros", "ones")
_KNOWN = "eye, zeros, ones, diag, blkdiag, sqrt and array"


def shape_of(value: NDArray[Any]) -> str:
    if value.ndim < 2:
        return f"a vector of {len(value)}" if value.ndim else "a number"
    return " × ".join(map(str, value.shape))


class Arithmetic:
    """The arithmetic of one text, which limits the total size of its results."""

    def __init__(self, calculator: Calculator, imports_numpy: bool) -> None:
        self.calculator = calculator
        self._imports_numpy = imports_numpy  # then a bare ones(2) is NumPy's
        self._entries = 0
        self.block_sizes: list[int] = []  # of the latest blkdiag
        self.names: dict[str, Rationals] = {}  # the value of each name that has one

    def apply(self, operator: str, left: Rationals, right: Rationals) -> Rationals:
        if left.ndim and right.ndim:
            is_outer = left.shape[1:] == (1,) and right.ndim < 3 and len(np.atleast_2d(right)) == 1
            if operator == "@" or (operator == "*" and is_outer):
                return self._product(left, np.atleast_2d(right) if is_outer else right)
            if operator == "*":
                raise InputError("write @ for the matrix product, or .* for the entrywise one")
            if np.atleast_2d(left).shape != np.atleast_2d(right).shape:
                raise InputError(f"the sizes differ: {shape_of(left)} and {shape_of(right)}")
        elif operator == "@":
            raise InputError("@ multiplies two matrices; write * for a number")
        if (operator == "/" and right.ndim) or (operator == "^" and left.ndim + right.ndim):
            raise InputError(f"write .{operator} to apply {operator} to each entry")
        self._count(max(left.size, right.size))
        sign = "^" if operator == "**" else operator.lstrip(".")
        return self.calculator.entrywise(sign, left, right)

    def named(self, name: str) -> Rationals:
        """Return a name's value. Each use counts, since brackets can copy it many times."""
        self._count(self.names[name].size)
        return self.names[name]

    def _product(self, left: Rationals, right: Rationals) -> Rationals:
        if max(left.ndim, right.ndim) > 2 or left.shape[-1] != len(right):
            raise InputError(f"the sizes do not fit: {shape_of(left)} and {shape_of(right)}")
        self._count(math.prod(left.shape[:-1] + right.shape[1:]))
        return self.calculator.product(left, right)

    def call(self, name: str, arguments: list[Rationals]) -> Rationals:
        module, _, function = name.rpartition(".")
        if function in ("eye", "identity", *_FILLED):
            shape = _sizes(function, arguments)
            is_vector = function in _FILLED and (bool(module) or self._imports_numpy)
            shape *= 1 if is_vector else 2 // len(shape)
            self._count(math.prod(shape))
            result = np.zeros(shape, object)
            if function == "ones":
                result.fill(rational(1))
            elif function != "zeros":
                np.fill_diagonal(result, rational(1))
            return result
        if function in ("blkdiag", "block_diag"):
            return self._block_diagonal([np.atleast_2d(block) for block in arguments])
        if function not in ("array", "asarray", "matrix", "diag", "sqrt"):
            raise InputError(f"{function}(…) is not understood; {_KNOWN} are")
        if len(arguments) != 1:
            raise InputError(f"{function}(…) takes one argument; a vector goes in brackets")
        (value,) = arguments
        if function == "sqrt":
            if (value < 0).any():
                raise InputError("a negative number has no real square root")
            return self.apply(".^", value, array_of(rational(1, 2)))
        if function == "diag":
            if value.size != max(value.shape, default=1):
                raise InputError(f"diag(…) takes a vector, and this is {shape_of(value)}")
            self._count(value.size**2)
            return np.diag(value.ravel())
        return value

    def _block_diagonal(self, blocks: list[Rationals]) -> Rationals:
        if not blocks or any(block.shape != (len(block),) * 2 for block in blocks):
            raise InputError("blkdiag(…) takes square matrices; write diag(…) around a vector")
        self.block_sizes = [len(block) for block in blocks]
        self._count(sum(self.block_sizes) ** 2)
        whole = np.zeros((sum(self.block_sizes),) * 2, object)
        for block, stop in zip(blocks, accumulate(self.block_sizes), strict=True):
            whole[stop - len(block) : stop, stop - len(block) : stop] = block
        return whole

    def _count(self, entries: int) -> None:
        self._entries += entries
        if self._entries > _MOST_ENTRIES:
            raise InputError(TOO_LARGE)


def _sizes(function: str, arguments: list[Rationals]) -> list[int]:
    sizes = [size for argument in arguments for size in argument.ravel()[:3]]
    if not (0 < len(sizes) < 3 and all(map(_is_size, sizes))):
        raise InputError(f"{function}(…) takes one or two whole numbers from 1 to {_MOST_ROWS}")
    return [int(size.numerator) for size in sizes]


def _is_size(value: Rational) -> bool:
    return bool(value.denominator == 1 and 1 <= value <= _MOST_ROWS)
