"""A typed formula in a few named variables, such as `1/(4*n)`, as a function of them.

A saved run holds its formulas as text. So what a text computes here is part of that format.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.expressions.derivatives import FUNCTIONS, Jet, applied
from solver_core.expressions.parser import parse_expression
from solver_core.expressions.text import plain_text, quoted
from solver_core.expressions.tree import Bracket, Call, Chain, Name, Negated, Node, Number

LONGEST_FORMULA = 300
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "**": operator.pow,
}
_OTHER_NAMES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_SYMBOLS = str.maketrans({"θ": "theta", "π": "pi", "·": "*", "×": "*", "–": "-"})
_JUXTAPOSED = re.compile(
    r"(?<![\w.])([\d.]++(?:[eEdD][+-]?\d+)?+) ?([^\W\d]\w*|\()|(\)) ?(\w+|\()", re.ASCII
)

_Evaluator = Callable[[Mapping[str, Any]], Any]


class _LowPolynomial(Polynomial):
    """Its powers are limited, so that a short text cannot ask for a huge degree."""

    maxpower = 2  # type: ignore[assignment]


class RealFunction:
    """It acts on arrays entry by entry. Where it is undefined, its value is NaN or infinite."""

    def __init__(self, text: str, variables: tuple[str, ...]) -> None:
        """This raises `InputError` unless the text is a formula in those variables."""
        if len(text) > LONGEST_FORMULA:
            raise InputError(f"a formula may have {LONGEST_FORMULA} characters, not {len(text)}")
        text = _in_ascii(text)
        if pair := _JUXTAPOSED.search(text):
            raise InputError(
                f"write * between the factors, as in {'*'.join(filter(None, pair.groups()))}"
            )
        if "," in text:
            raise InputError("a formula has no commas; write decimals with a point")
        self._variables = variables
        self.used: set[str] = set()  # the variables that occur in it
        self._evaluate = self._compiled(parse_expression(text))

    def __call__(self, **values: Any) -> NDArray[np.float64]:
        arrays = {name: np.asarray(value, float) for name, value in values.items()}
        with np.errstate(all="ignore"):
            return self._evaluate(arrays) + np.zeros(np.broadcast(*arrays.values()).shape)

    def with_derivatives(self, at: NDArray[np.float64]) -> Jet:
        """Differentiate a function of one variable twice. That is exact, but for rounding."""
        with np.errstate(all="ignore"):
            return self._jet(at) + Jet(*np.zeros((3, *at.shape)))

    def leaves_the_doubles(self, at: float) -> bool:
        """Whether a number overflows or underflows on the way to the derivatives at this point."""
        try:
            with np.errstate(all="ignore", over="raise", under="raise"):
                self._jet(np.array([at]))
        except FloatingPointError:
            return True
        return False

    def _jet(self, at: NDArray[np.float64]) -> Jet:
        (name,) = self._variables
        return Jet.of(self._evaluate({name: Jet(at, np.float64(1))}))

    def coefficients(self) -> tuple[float, ...] | None:
        """Expand a polynomial in the first variable, lowest power first. Others give None."""
        name = self._variables[0]
        if self.used != {name}:
            return None
        try:
            with np.errstate(all="ignore"):
                return tuple(self._evaluate({name: _LowPolynomial([0, 1])}).coef.tolist())
        except (TypeError, ValueError, ArithmeticError):
            return None

    def _compiled(self, node: Node) -> _Evaluator:
        match node:
            case Number(value) | Name("e" as value):
                constant = np.float64(math.e if value == "e" else value)
                return lambda values: constant
            case Name(name):
                self._check_variable(name)
                self.used.add(name)
                return lambda values: values[name]
            case Negated():
                operand = self._compiled(node.operand)
                return lambda values: -operand(values)
            case Chain():
                return self._compiled_chain(node)
            case Call():
                function = self._function_name(node)
                argument = self._compiled(node.arguments[0])
                return lambda values: applied(function, argument(values))
            case Bracket() if node.grouped is not None:
                return self._compiled(node.grouped)
            case Bracket():
                raise InputError("put one expression in each pair of round brackets")
        raise InputError("a formula has no ' or .T; write the derivative out")

    def _compiled_chain(self, chain: Chain) -> _Evaluator:
        if any(token.text == "@" for token, _ in chain.rest):
            raise InputError("write * for a product")
        first = self._compiled(chain.first)
        rest = [(_OPERATORS[token.text.lstrip(".")], self._compiled(x)) for token, x in chain.rest]

        def evaluate(values: Mapping[str, Any]) -> Any:
            result = first(values)
            for operation, operand in rest:
                result = operation(result, operand(values))
            return result

        return evaluate

    def _check_variable(self, name: str) -> None:
        if name in FUNCTIONS:
            raise InputError(f"{name} needs brackets, as in {name}({self._variables[0]})")
        if name not in self._variables:
            raise InputError(
                f"{quoted(name)} is unknown; it may use {', '.join(self._variables)}, pi and e"
            )

    def _function_name(self, call: Call) -> str:
        name = re.sub(r"^(np|numpy|math)\.", "", call.name)
        name = _OTHER_NAMES.get(name, name)
        if name in self._variables:
            raise InputError(f"write * between the factors, as in {name}*(")
        if name not in FUNCTIONS:
            raise InputError(f"there is no function {name}; there are {', '.join(FUNCTIONS)}")
        if len(call.arguments) != 1:
            raise InputError(f"{name}(…) takes one argument")
        return name


@lru_cache(maxsize=64)
def real_function(text: str, *variables: str) -> RealFunction:
    """Parse a formula once, however many steps evaluate it."""
    return RealFunction(text, variables)


def _in_ascii(text: str) -> str:
    """Spell out the symbols of a formula that was pasted from a paper, or from `typeset`."""
    text = " ".join(plain_text(text).translate(_SYMBOLS).split())
    text = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_RAISED), text)
    return re.sub(r"√ ?([\d.]+|[a-z]+\b(?!\())", r"√(\1)", text).replace("√", "sqrt")


def typeset(text: str) -> str:
    """Write a formula with the symbols of print. The result can be typed in again."""
    text = re.sub(r"(?<![\d.][eEdD])-", "−", " ".join(text.split()).replace("**", "^"))
    text = re.sub(r"\^([23])(?![\w.])", lambda power: "²³"[int(power[1]) - 2], text)
    text = re.sub(r"(?<![\w.])sqrt\(([a-z])\)", r"√\1", text.replace("*", "·"))
    return re.sub(r"\bpi\b", "π", text.replace("theta", "θ"))
