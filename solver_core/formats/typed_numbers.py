"""The numbers of typed text, which are fractions, and arrays of them.

Sums, products, quotients and whole powers are exact. An irrational number is carried as a fraction
of 270 digits, and so is a fraction that has grown too long. The text is then no longer exact.
"""

import operator
from collections.abc import Callable
from decimal import Context, Decimal
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.formats.long_numbers import EXACT, LEAST_EXPONENT, MOST_CHARACTERS, exact_decimal
from solver_core.linalg import Array
from solver_core.problem.conic import NO_LITERALS, Literals, nearest_double

Rational = Any  # FLINT's `fmpq`, or the int 0, which is much quicker to skip
Rationals = NDArray[np.object_]

TOO_LARGE = "these matrices are too large to type; open them from a file"
_NOT_FINITE = "this does not give a finite number"
_TOO_SMALL = f"this gives a number below 1e{LEAST_EXPONENT}"
_CARRIED = Context(prec=270, traps=[])
_KEPT = Context(prec=250)  # the other digits take up the errors of the arithmetic
_MOST_BITS = 7000  # of a numerator or a denominator, which any one number as written stays within
_MOST_PLAIN_BITS = 800  # a longer fraction in a text that is not exact counts as approximate
_MOST_FINITE_BITS = 1023
_HIGHEST_EXACT_ROOT = 64
# Work is counted in operations on short fractions, of which each result takes about 50 bytes.
_MOST_WORK = 2_000_000
_BITS_PER_WORK, _WORK_OF_A_ROOT, _WORK_OF_A_POWER, _PRODUCTS_PER_WORK = 64, 100, 5000, 100
_MOST_TEXT_BYTES = 2**26
_PI = (
    "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803482"
    "5342117067982148086513282306647093844609550582231725359408128481117450284102701938521105559"
    "64462294895493038196442881097566593344612847564823378678316527120190914564856692346034861"
)


@cache
def _flint() -> Any:
    """Import FLINT when a text is first read, which spares the program's start that time."""
    import flint

    return flint


def rational(numerator: int, denominator: int = 1) -> Rational:
    return _flint().fmpq(numerator, denominator)


def array_of(value: Rational | Rationals) -> Rationals:
    return np.asarray(value, object)


def doubles(values: Rationals) -> Array:
    """Return the nearest doubles, which are 0 only where the numbers are."""
    result = np.zeros(values.shape)
    is_nonzero = values.astype(bool)
    result[is_nonzero] = _each_once(_double, values[is_nonzero])
    return result


class Calculator:
    """The operations of one text, which limits their total work and notes any rounding."""

    def __init__(self) -> None:
        self.is_exact = True
        self._work = 0

    def number(self, text: str) -> Rational:
        """Return the value of a number as it was written, or of pi."""
        if text == "pi":
            return self._approximate(Decimal(_PI))
        return rational(*exact_decimal(text).as_integer_ratio()) or 0

    def entrywise(self, sign: str, left: Rationals, right: Rationals) -> Rationals:
        """Apply +, -, *, / or ^. Entries that a zero settles cost next to nothing."""
        operation = self._power if sign == "^" else _OPERATIONS[sign]
        if sign == "/" and not right.astype(bool).all():
            raise InputError(_NOT_FINITE)
        if left.ndim == right.ndim == 0:
            return array_of(self._settled(operation(left.item(), right.item())))
        left, right = np.broadcast_arrays(left, right)
        if sign in "+-":
            result, is_due = left.copy(), right.astype(bool)
        else:
            result = np.zeros(left.shape, object)
            is_due = (left.astype(bool) & right.astype(bool)) | (sign == "^")
        result[is_due] = [self._settled(x) for x in map(operation, left[is_due], right[is_due])]
        return result

    def product(self, left: Rationals, right: Rationals) -> Rationals:
        """Multiply matrices or vectors as NumPy's @ does."""
        shape, inner = left.shape[:-1] + right.shape[1:], len(right)
        if not (left.size and right.size):
            return np.zeros(shape, object)
        height, width = left.size // inner, right.size // inner
        words = _common_words(left) * _common_words(right)
        self._spend(left.size + right.size + height * inner * width * words // _PRODUCTS_PER_WORK)
        first = _flint().fmpq_mat(height, inner, left.ravel().tolist())
        second = _flint().fmpq_mat(inner, width, right.ravel().tolist())
        return array_of([self._settled(x) for x in (first * second).entries()]).reshape(shape)

    def literals(self, indices: list[Any], values: Rationals) -> Literals:
        """List those of the numbers for which their doubles do not stand."""
        texts = _each_once(self._text, values)
        is_needed = np.array([bool(text) for text in texts], bool)
        if not is_needed.any():
            return NO_LITERALS
        if is_needed.sum() * max(map(len, texts)) > _MOST_TEXT_BYTES:
            raise InputError(TOO_LARGE)
        places = [np.broadcast_to(index, values.shape)[is_needed] for index in indices]
        return Literals.of_texts(places, [text for text in texts if text])

    def _text(self, value: Rational) -> str:
        """Write a number as a decimal or else a fraction, or as "" if its double stands for it."""
        p, q = int(value.numerator), int(value.denominator)
        if q == 1 and abs(p) <= 2**53:
            return ""
        if not self.is_exact and value.height_bits() > _MOST_PLAIN_BITS:
            decimal = _KEPT.divide(p, q).normalize(_KEPT)
        elif pow(10, min(q.bit_length(), MOST_CHARACTERS), q) == 0:
            decimal = EXACT.divide(p, q)
        else:
            return f"{p}/{q}"
        return "" if decimal == Decimal(repr(float(decimal))) else str(decimal)

    def _power(self, base: Rational, exponent: Rational) -> Rational:
        if not base:
            if exponent < 0:
                raise InputError(_NOT_FINITE)
            return 0 if exponent else rational(1)
        p, q = int(exponent.numerator), int(exponent.denominator)
        if base < 0 and q > 1:
            raise InputError(_NOT_FINITE)
        if q <= _HIGHEST_EXACT_ROOT and abs(p) * (base.height_bits() - 1) <= q * _MOST_BITS:
            root = base if q == 1 else rational(base.p.root(q), base.q.root(q))
            if root**q == base:
                return root ** (p % 2 if abs(root) == 1 else p)
        if (p, q) == (1, 2):
            self._spend(_WORK_OF_A_ROOT)
            return self._approximate(_CARRIED.sqrt(_decimal(base)))
        self._spend(_WORK_OF_A_POWER)
        return self._approximate(_CARRIED.power(_decimal(base), _decimal(exponent)))

    def _approximate(self, number: Decimal) -> Rational:
        """Return the fraction of a rounded number that is not truly 0."""
        self.is_exact = False
        if np.isinf(float(number)):
            raise InputError(_NOT_FINITE)
        if not number or number.adjusted() < LEAST_EXPONENT:
            raise InputError(_TOO_SMALL)
        return rational(*number.as_integer_ratio())

    def _settled(self, value: Rational) -> Rational:
        """Count a result's cost, and keep it within the limits of size."""
        if not value:
            self._spend(1)
            return 0
        bits = value.height_bits()
        self._spend(1 + bits // _BITS_PER_WORK)
        if bits > _MOST_BITS:
            self._spend(_WORK_OF_A_POWER)
            return self._approximate(_decimal(value))
        if bits > _MOST_FINITE_BITS:
            _double(value)  # which refuses a number that is too large
        return value

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise InputError(TOO_LARGE)


_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def _decimal(value: Rational) -> Decimal:
    return _CARRIED.divide(int(value.numerator), int(value.denominator))


def _double(value: Rational) -> float:
    p, q = int(value.numerator), int(value.denominator)
    try:
        return p / q or nearest_double(f"{p}/{q}")
    except OverflowError:
        raise InputError(_NOT_FINITE) from None


def _common_words(values: Rationals) -> int:
    """Bound the machine words that the entries take once they have a common denominator."""
    nonzero = values[values.astype(bool)].tolist()
    common = _flint().fmpz(1)
    for value in nonzero:
        common = common.lcm(value.q)
        if common.bit_length() * len(nonzero) > _BITS_PER_WORK * _MOST_WORK:
            raise InputError(TOO_LARGE)
    longest = max((value.height_bits() for value in nonzero), default=0)
    return 1 + (common.bit_length() + longest) // _BITS_PER_WORK


def _each_once(function: Callable[[Rational], Any], values: Rationals) -> list[Any]:
    """Apply a function to a vector, but only once to an object that fills many entries."""
    distinct = {id(value): value for value in values.tolist()}
    results = {key: function(value) for key, value in distinct.items()}
    return [results[id(value)] for value in values.tolist()]
