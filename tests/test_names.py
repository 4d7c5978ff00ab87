import ast
from collections import Counter

from tests.data import ROOT


def test_no_class_name_is_defined_twice():
    names = Counter(
        node.name
        for package in ("solver_core", "fullnt_gui")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef)
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
