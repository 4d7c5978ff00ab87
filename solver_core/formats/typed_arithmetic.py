"""The functions and operators of typed text. What cannot be done raises `InputError`.

Where MATLAB and NumPy would give different matrices, it is refused, or the spelling decides.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import block_diag

from solver_core.errors import InputError
from solver_core.linalg import Array

_MOST_ROWS = 200
_MOST_ENTRIES = 4_000_000  # of all results together, since a short text can ask for any number
_ENTRYWISE: dict[str, Callable[[Array, Array], Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
_FILLED = {"zeros": 0.0, "ones": 1.0}
_KNOWN = "eye, zeros, ones, diag, blkdiag, sqrt and array"


def shape_of(value: Array) -> str:
    if value.ndim < 2:
        return f"a vector of {len(value)}" if value.ndim else "a number"
    return " × ".join(map(str, value.shape))


class Arithmetic:
    """The arithmetic of one text, which limits the total size of its results."""

    def __init__(self, imports_numpy: bool) -> None:
        self._imports_numpy = imports_numpy  # then a bare ones(2) is NumPy's
        self._entries = 0
        self.block_sizes: list[int] = []  # of the latest blkdiag
        self.names: dict[str, Array] = {}  # the value of each name that has one

    def apply(self, operator: str, left: Array, right: Array) -> Array:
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
        entrywise = _ENTRYWISE["^" if operator == "**" else operator.lstrip(".")]
        with np.errstate(all="ignore"):
            return _finite(entrywise(left, right))

    def _product(self, left: Array, right: Array) -> Array:
        if max(left.ndim, right.ndim) > 2 or left.shape[-1] != len(right):
            raise InputError(f"the sizes do not fit: {shape_of(left)} and {shape_of(right)}")
        self._count(math.prod(left.shape[:-1] + right.shape[1:]))
        with np.errstate(all="ignore"):
            return _finite(left @ right)

    def call(self, name: str, arguments: list[Array]) -> Array:
        module, _, function = name.rpartition(".")
        if function in ("eye", "identity", *_FILLED):
            shape = _sizes(function, arguments)
            is_vector = function in _FILLED and (bool(module) or self._imports_numpy)
            shape *= 1 if is_vector else 2 // len(shape)
            self._count(math.prod(shape))
            return (
                np.full(shape, _FILLED[function])
                if function in _FILLED
                else np.eye(shape[0], shape[1])
            )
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
            return np.asarray(np.sqrt(value))
        if function == "diag":
            if value.size != max(value.shape, default=1):
                raise InputError(f"diag(…) takes a vector, and this is {shape_of(value)}")
            self._count(value.size**2)
            return np.diag(value.ravel())
        return value

    def _block_diagonal(self, blocks: list[Array]) -> Array:
        if not blocks or any(block.shape != (len(block),) * 2 for block in blocks):
            raise InputError("blkdiag(…) takes square matrices; write diag(…) around a vector")
        self.block_sizes = [len(block) for block in blocks]
        self._count(sum(self.block_sizes) ** 2)
        return np.asarray(block_diag(*blocks))

    def _count(self, entries: int) -> None:
        self._entries += entries
        if self._entries > _MOST_ENTRIES:
            raise InputError("these matrices are too large to type; open them from a file")


def _sizes(function: str, arguments: list[Array]) -> list[int]:
    sizes = [float(size) for argument in arguments for size in argument.ravel()[:3]]
    if not (0 < len(sizes) < 3 and all(size in range(1, _MOST_ROWS + 1) for size in sizes)):
        raise InputError(f"{function}(…) takes one or two whole numbers from 1 to {_MOST_ROWS}")
    return list(map(int, sizes))


def _finite(result: Array) -> Array:
    if not np.isfinite(result).all():
        raise InputError("this does not give a finite number")
    return np.asarray(result)
