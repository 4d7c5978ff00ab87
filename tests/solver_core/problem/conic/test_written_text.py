"""The text of a CVXPY expression is code that has the expression's value."""

import ast

import cvxpy as cp
import numpy as np
import pytest

from solver_core.problem.conic.from_cvxpy.written_text import WrittenText

X, Y = (cp.Variable((2, 2), name=name) for name in "XY")
B, x, t = cp.Parameter((2, 2), name="B"), cp.Variable(2, name="x"), cp.Variable(name="t")
LEAVES = {each.name(): each for each in (X, Y, B, x, t)}
# For each kind of result (scalar, vector, matrix), ways to make it from s(), v() and m().
RECIPES = {
    "s": """s() + s(); s() - s(); -s(); s() * s(); s() / (cp.abs(s()) + 1); v() @ v(); v()[1];
        m()[0, -1]; cp.sum(m()); cp.trace(m()); cp.norm(v()); cp.norm(m(), 'fro'); cp.norm(m(), 2);
        cp.norm(m(), 1); cp.norm(m(), 'nuc'); cp.pnorm(m(), 3); cp.norm(v(), 'inf'); s() / -4;
        cp.sum_squares(v()); cp.quad_over_lin(v(), 2); cp.sum_largest(v(), 1); cp.min(m());
        cp.geo_mean(cp.abs(v()) + 1, [1, 3]); cp.quad_form(v(), np.eye(2)); cp.sum(cp.diag(m(), 1));
        cp.sum(cp.promote(s(), (3,)) + 1); cp.sum(cp.broadcast_to(v(), (3, 2))); cp.real(s() * 2j);
        cp.imag((1 - 2j) * s()); s() * 1e-12 * 1e12""",
    "v": """v() + v(); v() - s(); s() - v(); -v(); s() * v(); m() @ v(); v() @ m(); m()[:, 1];
        m()[0]; v()[::-1]; m()[[0, 1], [1, 1]]; m()[..., 0]; m()[np.eye(2) > 0]; cp.diag(m());
        cp.sum(m(), axis=0); cp.norm(m(), 2, axis=1); cp.norm1(m(), axis=0); cp.cumsum(v());
        cp.norm_inf(m(), axis=1); cp.max(m(), axis=1); cp.hstack([s(), s()]); cp.huber(v(), 2);
        cp.vec(m(), 'F')[1:3]; cp.vec(m(), 'C')[:2]; cp.maximum(v(), s()); v() ** 2""",
    "m": """m() + m(); m() - m(); m() - s(); m() + v(); -m(); m().T; m() @ m(); s() * m();
        cp.multiply(m(), m()); m() / (cp.square(m()) + 1); m() / 2; cp.diag(v()); m()[::-1, :];
        cp.vstack([v(), v()]); cp.outer(v(), v()); cp.cumsum(m(), axis=1); cp.real((1j * m()).H);
        cp.transpose(m(), (1, 0)); cp.sum(m(), axis=1, keepdims=True) + m(); cp.pos(m());
        cp.concatenate([v()[:, None], v()[:, None]], axis=1); cp.kron(B, m())[1:3, :2]""",
}


def random_expression(rng, kind, depth):
    if depth == 0:
        constant = cp.Constant(rng.integers(-3, 4, (2,) * "svm".index(kind)) / 2)
        leaves = [constant, *{"s": [t, t], "v": [x, x], "m": [X, Y, B]}[kind]]
        return leaves[rng.integers(len(leaves))]
    makers = {
        each: lambda each=each: random_expression(rng, each, rng.integers(depth)) for each in "svm"
    }
    return eval(rng.choice(RECIPES[kind].split(";")).strip(), globals() | makers)


class ListsAsConstants(ast.NodeTransformer):
    """Python has no operators for lists, so each list of numbers in an operand becomes an array."""

    def visit_Subscript(self, node):
        return ast.Subscript(self.visit(node.value), node.slice, node.ctx)

    def visit_List(self, node):
        if any(isinstance(each, ast.Name) for each in ast.walk(node)):
            return self.generic_visit(node)
        return ast.Call(ast.Name("constant", ast.Load()), [node], [])

    def visit_Call(self, node):
        if node.func.id == "geo_mean":  # the weights stay a list
            node.args[0] = self.visit(node.args[0])
        elif node.func.id in ("hstack", "vstack", "concatenate"):
            self.generic_visit(node.args[0])
        else:
            self.generic_visit(node)
        return node


def evaluated(text):
    tree = ast.fix_missing_locations(ListsAsConstants().visit(ast.parse(text, mode="eval")))
    names = vars(cp) | LEAVES | {"constant": lambda rows: cp.Constant(np.array(rows))}
    return eval(compile(tree, "text", "eval"), names)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", "svm")
def test_the_text_of_a_random_expression_has_its_value(kind):
    rng, compared = np.random.default_rng(ord(kind)), 0
    for leaf in LEAVES.values():
        leaf.value = rng.normal(size=leaf.shape)
    for _ in range(120):
        expression = random_expression(rng, kind, 4)
        if "…" not in (text := str(WrittenText(expression))):
            value = cp.Expression.cast_to_const(evaluated(text)).value
            assert np.shape(value) == expression.shape, text
            np.testing.assert_allclose(value, expression.value, 1e-7, 1e-9, err_msg=text)
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    "text",
    [
        "(B @ Y).T + B @ Y.T << 0",
        "X - (Y + B) >> 2 * B",
        "X - Y >> 0",
        "(X + Y)[0, 1:] == -(x + 1)",
        "B @ (X @ x) >= [1, -2.5]",
        "-B @ x / (2 * t) <= multiply(x, x - 1)",
        "norm(X - 1, 2, axis=0) <= sum_squares(x) - 1e-07",
        "SOC(x, X, axis=1)",
    ],
)
def test_a_constraint_reads_as_it_was_typed(text):
    assert str(WrittenText(evaluated(text))) == text


def test_a_long_text_is_cut_without_being_made_whole():
    doubled = x
    for _ in range(12):
        doubled = cp.maximum(doubled, doubled)
    text = str(WrittenText(doubled))
    assert len(text) == 300 and text.startswith("maximum(" * 12 + "x, x)") and text.endswith("…")
    assert str(WrittenText(np.ones((9, 2)) @ x + np.arange(9) / 7)) == "[…] @ x + […]"
