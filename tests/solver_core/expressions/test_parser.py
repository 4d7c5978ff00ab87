import pytest

from solver_core.expressions import (
    Bracket,
    Call,
    Chain,
    Name,
    Negated,
    Number,
    Transposed,
    TypingError,
    parse_expression,
)


def bracketed(node):
    """The tree as text, with each operation in angle brackets."""
    match node:
        case Number():
            return f"{node.value:g}"
        case Name():
            return node.text
        case Negated():
            return f"<-{bracketed(node.operand)}>"
        case Transposed():
            return bracketed(node.operand) + "'" * len(node.marks)
        case Chain():
            rest = "".join(operator.text + bracketed(right) for operator, right in node.rest)
            return f"<{bracketed(node.first)}{rest}>"
        case Call():
            return f"{node.name}({','.join(map(bracketed, node.arguments))})"
        case Bracket():
            rows = (",".join(bracketed(entry.node) for entry in row) for row in node.rows)
            return f"[{';'.join(rows)}]"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("1 -v", "<1-v>"),
        ("-t^2/2 + x_1*y - 3", "<<<-<t^2>>/2>+<x_1*y>-3>"),
        ("t^-2", "<t^<-2>>"),
        ("[1 x; x -y 1-y]", "[1,x;x,<-y>,<1-y>]"),
        ("np.log (x -y) @ A.T", "<np.log(<x-y>)@A'>"),
    ],
)
def test_the_tree_follows_precedence_and_spaces(text, tree):
    node = parse_expression(f"f = {text} ", (3, len(text) + 5))
    assert (bracketed(node), node.span) == (tree, (4, len(text) + 4))


def test_a_long_sum_makes_no_deep_tree():
    assert len(parse_expression("+".join(["x"] * 5000)).rest) == 4999


@pytest.mark.parametrize(("text", "marked"), [("2 x", "x"), ("(2)x", "x"), ("1, 2", "2"), ("", "")])
def test_anything_but_one_expression_is_refused(text, marked):
    with pytest.raises(TypingError, match="missing") as caught:
        parse_expression(text)
    assert text[slice(*caught.value.span)] == marked
