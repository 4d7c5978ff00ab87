"""Typed expressions that are affine in named variables."""

from solver_core.errors import InputError
from solver_core.expressions import (
    Bracket,
    Call,
    Chain,
    Name,
    Negated,
    Node,
    Number,
    Transposed,
    TypingError,
)
from solver_core.formats.typed_arithmetic import Arithmetic
from solver_core.formats.typed_expression import value_of
from solver_core.formats.typed_numbers import Calculator, Rationals, array_of, rational

Affine = dict[str, Rationals]  # each variable's coefficient, and the constant term
CONSTANT = ""
LOGARITHMS = ("log", "logdet", "log_det")

_MOST_VARIABLES = 100
_LINEAR_FUNCTIONS = ("array", "asarray", "matrix", "diag", "blkdiag", "block_diag")
_ADVICE = "write it as a matrix inequality, such as [t x; x 1] >= 0 for t >= x^2"


class AffineReader:
    """A name is a variable, unless it was defined before its first use."""

    def __init__(self, calculator: Calculator) -> None:
        self.variables: list[str] = []
        self._meanings: dict[str, Affine] = {}
        self._used: set[str] = set()  # the names in the expression that is being read
        self._arithmetic = Arithmetic(calculator, imports_numpy=False)

    def is_new(self, text: str) -> bool:
        return text.isidentifier() and text != "pi" and text not in self._meanings

    def define(self, name: str, value: Affine) -> None:
        self._meanings[name] = value

    def value(self, node: Node) -> Affine:
        """Find each coefficient as the change when its variable goes from 0 to 1."""
        self._used = set()
        variables = self._variables_in(node)
        value = {CONSTANT: self._at(node, None)}
        for name in sorted(variables):
            value[name] = self._combined("-", self._at(node, name), value[CONSTANT], node)
        return value

    def _at(self, node: Node, unit: str | None) -> Rationals:
        """Evaluate an expression where one variable is 1, or none is, and the others are 0."""
        names = self._arithmetic.names
        for name in self._used:
            meaning = self._meanings[name]
            names[name] = meaning[CONSTANT]
            if unit in meaning:
                names[name] = self._combined("+", meaning[CONSTANT], meaning[unit], node)
        return value_of(node, self._arithmetic)

    def _combined(self, sign: str, left: Rationals, right: Rationals, node: Node) -> Rationals:
        try:
            return self._arithmetic.calculator.entrywise(sign, left, right)
        except InputError as error:
            raise TypingError(str(error), node.span) from error

    def _variables_in(self, node: Node) -> set[str]:
        """Return the variables that an expression uses, and refuse it unless it is affine."""
        match node:
            case Number():
                return set()
            case Name():
                return set(self._meaning_of(node)) - {CONSTANT}
            case Negated() | Transposed():
                return self._variables_in(node.operand)
            case Bracket():
                return self._variables_among([entry.node for row in node.rows for entry in row])
            case Call() if node.name in LOGARITHMS:
                cause = f"{node.name}(…) can only be a term of the objective"
                raise TypingError(cause, node.span)
            case Call():
                found = self._variables_among(node.arguments)
                if found and node.name.rpartition(".")[2] not in _LINEAR_FUNCTIONS:
                    cause = f"{node.name}(…) cannot take a variable"
                    raise TypingError(f"{cause}; {_ADVICE}", node.span)
                return found
            case Chain():
                found = self._variables_in(node.first)
                for operator, operand in node.rest:
                    right, sign = self._variables_in(operand), operator.text.lstrip(".")
                    is_product = sign in ("*", "@") and not (found and right)
                    is_linear = sign in ("+", "-") or is_product or (sign == "/" and not right)
                    found |= right
                    if found and not is_linear:
                        names = " and ".join(sorted(found))
                        raise TypingError(f"this is not linear in {names}; {_ADVICE}", node.span)
                return found

    def _variables_among(self, nodes: list[Node]) -> set[str]:
        return set[str]().union(*map(self._variables_in, nodes))

    def _meaning_of(self, name: Name) -> Affine:
        if name.text not in self._meanings:
            if name.text.lower() in ("inf", "nan") or "." in name.text:
                raise TypingError(f"{name.text} is neither a number nor a variable", name.span)
            if len(self.variables) == _MOST_VARIABLES:
                raise TypingError(f"at most {_MOST_VARIABLES} variables can be typed", name.span)
            self.variables.append(name.text)
            self._meanings[name.text] = {CONSTANT: array_of(0), name.text: array_of(rational(1))}
        self._used.add(name.text)
        return self._meanings[name.text]
