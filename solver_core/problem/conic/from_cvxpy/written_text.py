"""An expression or a constraint as one line of CVXPY code, which has the same value.

CVXPY's own `name` leaves out brackets and axes, and shows the broadcasts that CVXPY added.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.affine.add_expr import AddExpression
from cvxpy.atoms.affine.binary_operators import DivExpression, MulExpression
from cvxpy.atoms.affine.index import index, special_index
from cvxpy.atoms.affine.promote import Promote
from cvxpy.atoms.affine.unary_operators import NegExpression
from cvxpy.atoms.atom import Atom
from cvxpy.constraints import PSD, SOC, Equality, Inequality, NonNeg, NonPos, Zero
from cvxpy.expressions.leaf import Leaf

from solver_core.problem.conic.from_cvxpy.source_lines import name_of

_LONGEST = 300
_LONGEST_ARRAY = 32
_BROADCASTS = (Promote, cp.broadcast_to)
_BESIDE_ZERO = {Zero: " == 0", NonNeg: " >= 0", NonPos: " <= 0", PSD: " >> 0"}
# The function that makes an atom, where that is not its class's name in lower case.
_FUNCTIONS = {
    "diag_mat": "diag",
    "diag_vec": "diag",
    "GeoMean": "geo_mean",
    "MatrixFrac": "matrix_frac",
    "normNuc": "normNuc",
    "QuadForm": "quad_form",
    "SOC": "SOC",
}
_TAKE_A_LIST = ("concatenate", "hstack", "vstack")
# What a function takes after its operands.
_SETTINGS: dict[str, Callable[[Any], list[Any]]] = {
    "broadcast_to": lambda atom: [atom.shape],
    "diag": lambda atom: [atom.k] if atom.k else [],
    "geo_mean": lambda atom: [atom.p] if len(set(atom.p)) > 1 else [],
    "huber": lambda atom: [atom.M],
    "lambda_sum_largest": lambda atom: [atom.k],
    "pnorm": lambda atom: [atom.original_p],
    "power": lambda atom: [atom.p],
    "promote": lambda atom: [atom.shape],
    "reshape": lambda atom: [atom.shape, atom.order],
    "sum_largest": lambda atom: [atom.k],
    "transpose": lambda atom: [atom.axes],
}


class _Precedence(IntEnum):
    """How tightly an operator binds in Python."""

    SUM = auto()
    PRODUCT = auto()
    SIGN = auto()
    PRIMARY = auto()  # a name, a call, an index or an attribute


class _Operand(NamedTuple):
    node: Any
    least: _Precedence = _Precedence.SUM  # it needs brackets if it binds less tightly


_Pieces = list[str | _Operand]


class WrittenText(NamedTuple):
    """An expression or constraint. Printing is slow, so it waits until `str` asks for it."""

    written: Any

    def __str__(self) -> str:
        text = ""
        for word in _words(self.written):
            text += word
            if len(text) > _LONGEST:
                return text[: _LONGEST - 1] + "…"
        return text


def _words(written: Any) -> Iterator[str]:
    """Yield the text from left to right, so that a long one costs only what is shown of it."""
    waiting: _Pieces = [_Operand(written)]
    while waiting:
        if isinstance(piece := waiting.pop(), str):
            yield piece
            continue
        precedence, pieces = _spelled(piece.node)
        waiting += reversed(pieces if precedence >= piece.least else ["(", *pieces, ")"])


def _spelled(node: Any) -> tuple[_Precedence, _Pieces]:
    """Return the text of one node around its operands, and how tightly that text binds."""
    if isinstance(node, Leaf):
        text = _leaf(node)
        has_operator = text[:1] != "[" and re.search(r"(?<=.)(?<!\de)[-+*/@]", text)
        bare = _Precedence.SIGN if text[:1] == "-" else _Precedence.PRIMARY
        return _Precedence.SUM if has_operator else bare, [text]
    if isinstance(node, AddExpression):
        return _Precedence.SUM, _sum(_without_broadcasts(node.args))
    if isinstance(node, NegExpression):  # −(a·b) is (−a)·b, so a product needs no brackets
        negated = node.args[0]
        if isinstance(negated, MulExpression | DivExpression):
            return _Precedence.PRODUCT, ["-", _Operand(negated, _Precedence.PRODUCT)]
        return _Precedence.SIGN, ["-", _Operand(negated, _Precedence.PRIMARY)]
    if isinstance(node, MulExpression | DivExpression):
        return _product(node)
    if isinstance(node, index | special_index):
        key = ", ".join(map(_setting, np.index_exp[node.get_data()[-1]]))
        return _Precedence.PRIMARY, [_Operand(node.args[0], _Precedence.PRIMARY), f"[{key}]"]
    if isinstance(node, cp.transpose) and node.axes is None:
        return _Precedence.PRIMARY, [_Operand(node.args[0], _Precedence.PRIMARY), ".T"]
    if isinstance(node, Atom | SOC):
        return _Precedence.PRIMARY, _call(node)
    if isinstance(node, (Equality, Inequality, *_BESIDE_ZERO)):
        return _Precedence.SUM, _relation(node)
    return _Precedence.PRIMARY, [" ".join(node.name().split())]


def _without_broadcasts(operands: Sequence[Any]) -> list[Any]:
    """Leave out the broadcasts that an entrywise operator makes by itself."""
    bare = [each.args[0] if isinstance(each, _BROADCASTS) else each for each in operands]
    shapes = [np.broadcast_shapes(*{each.shape for each in nodes}) for nodes in (bare, operands)]
    return bare if shapes[0] == shapes[1] else list(operands)


def _sum(terms: Sequence[Any]) -> _Pieces:
    pieces: _Pieces = [_Operand(terms[0])]
    for term in terms[1:_LONGEST]:
        if isinstance(term, NegExpression):
            pieces += [" - ", _Operand(term.args[0], _Precedence.PRODUCT)]
        else:
            pieces += [" + ", _Operand(term, _Precedence.PRODUCT)]
    return pieces


def _product(node: Any) -> tuple[_Precedence, _Pieces]:
    (left, right), operator = node.args, " @ "
    if isinstance(node, cp.multiply | DivExpression):
        left, right = _without_broadcasts(node.args)
        operator = " / " if isinstance(node, DivExpression) else " * "
    if operator == " * " and left.ndim and right.ndim:  # CVXPY would read * as @
        return _Precedence.PRIMARY, ["multiply(", _Operand(left), ", ", _Operand(right), ")"]
    pieces = _Operand(left, _Precedence.PRODUCT), operator, _Operand(right, _Precedence.SIGN)
    return _Precedence.PRODUCT, list(pieces)


def _relation(constraint: Any) -> _Pieces:
    """Write a constant side on the right, as the relation in the table of constraints has it."""
    first = constraint.args[0]
    if isinstance(constraint, Equality | Inequality):
        left, right = _without_broadcasts(constraint.args)
        if isinstance(constraint, Inequality) and left.is_constant():
            return [_Operand(right), " >= ", _Operand(left)]
        operator = " == " if isinstance(constraint, Equality) else " <= "
        return [_Operand(left), operator, _Operand(right)]
    if isinstance(constraint, PSD) and isinstance(first, AddExpression):
        *terms, last = _without_broadcasts(first.args)
        if isinstance(last, NegExpression):  # CVXPY keeps A >> B and B << A as A − B
            if all(term.is_constant() for term in terms):
                return [_Operand(last.args[0]), " << ", *_sum(terms)]
            return [*_sum(terms), " >> ", _Operand(last.args[0])]
    ending = next(text for kind, text in _BESIDE_ZERO.items() if isinstance(constraint, kind))
    return [_Operand(first), ending]


def _call(node: Any) -> _Pieces:
    kind = type(node).__name__.removesuffix("Approx")
    name, operands = _FUNCTIONS.get(kind, kind.lower()), node.args[:_LONGEST]
    settings = [*map(_setting, _SETTINGS[name](node))] if name in _SETTINGS else []
    axis = getattr(node, "axis", None)
    if axis != (0 if name in ("concatenate", "cummax", "cumsum", "SOC") else None):
        settings.append(f"axis={_setting(axis)}")
    if getattr(node, "keepdims", False):
        settings.append("keepdims=True")
    if name == "pnorm" and (operands[0].ndim < 2 or axis is not None):
        name = "norm"  # of a whole matrix, `norm` would be the induced norm
    elif name == "quad_over_lin" and isinstance(operands[1], Leaf) and _leaf(operands[1]) == "1":
        name, operands = "sum_squares", operands[:1]
    pieces: _Pieces = [piece for each in operands for piece in (", ", _Operand(each))]
    listed = ["[", *pieces[1:], "]"] if name in _TAKE_A_LIST else pieces[1:]
    return [f"{name}(", *listed, *(f", {each}" for each in settings), ")"]


def _leaf(leaf: Any) -> str:
    if isinstance(leaf, cp.Constant) and getattr(leaf, "_name", None) is None:
        return _numbers(leaf.value)
    return " ".join(name_of(leaf).split())


def _setting(value: Any) -> str:
    """Write a part of an index, or an argument that is no operand."""
    if isinstance(value, Leaf):
        return _leaf(value)
    if isinstance(value, slice):
        ends = ("" if end is None else str(end) for end in (value.start, value.stop, value.step))
        return ":".join(ends).removesuffix(":")
    if isinstance(value, tuple):
        return f"({', '.join(map(_setting, value))}{',' * (len(value) == 1)})"
    if value is None or value is ... or isinstance(value, str):
        return "..." if value is ... else repr(value)
    return _numbers(value)


def _numbers(value: Any) -> str:
    """Write a number to nine digits, a short array whole, and any other array as […]."""
    if np.prod(np.shape(value)) > _LONGEST_ARRAY:
        return "[…]"
    array = np.asarray(value.toarray() if sp.issparse(value) else value)
    if array.ndim:
        text = f"[{', '.join(map(_numbers, array))}]"
        return text if len(text) <= _LONGEST_ARRAY and "…" not in text else "[…]"
    if array.dtype.kind in "biu":
        return str(array)
    number = complex(array.item()) + 0.0
    if number.imag == 0:
        return f"{number.real:.9g}"
    return f"{number:.9g}" if number.real else f"{number.imag:.9g}j"
