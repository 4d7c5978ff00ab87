import numpy as np
import pytest

from solver_core import InputError, solve
from tests.solver_core.formats.samples import CBF, read


def test_a_mixed_model_is_solved_in_its_own_terms():
    result = solve(read(CBF))
    assert result.objective == pytest.approx(-1.25, rel=1e-6)
    assert result.variables["x"] == pytest.approx([2.25, 4], rel=1e-4)
    np.testing.assert_allclose(result.variables["psdvar_0"], 0.5, rtol=1e-4)


def test_integers_are_relaxed_with_a_warning():
    assert "integ" in read(CBF + "INT\n1\n0\n").warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("F 2", "EXP 2", "exponential"), ("0 1 0 3", "0 2 0 3", "line 43: index 2")],
)
def test_errors(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(CBF.replace(old, new))


def section(keyword, rows):
    return "\n".join([keyword, str(len(rows)), *(" ".join(map(str, row)) for row in rows), ""])


def test_svecpsd_is_the_lower_triangle_by_column():
    C = np.array([[2.0, 1, 0], [1, 5, -2], [0, -2, 3]])
    svec = [C[i, j] * (1 if i == j else 2**0.5) for j in range(3) for i in range(j, 3)]
    values, vectors = np.linalg.eigh(C)
    as_variable = (
        "VER\n4\nOBJSENSE\nMIN\nVAR\n6 1\nSVECPSD 6\nCON\n1 1\nL= 1\nBCOORD\n1\n0 -1\n"
        + section("OBJACOORD", list(enumerate(svec)))
        + section("ACOORD", [(0, slot, 1) for slot in (0, 3, 5)])
    )
    as_constraint = (
        "VER\n4\nOBJSENSE\nMAX\nVAR\n1 1\nF 1\nCON\n6 1\nSVECPSD 6\nOBJACOORD\n1\n0 1\n"
        + section("BCOORD", list(enumerate(svec)))
        + section("ACOORD", [(slot, 0, -1) for slot in (0, 3, 5)])
    )
    results = [solve(read(text)) for text in (as_variable, as_constraint)]
    assert [result.objective for result in results] == pytest.approx([values[0]] * 2, rel=1e-6)
    assert results[0].variables["x"][[0, 3, 5]] == pytest.approx(vectors[:, 0] ** 2, abs=1e-4)
    with pytest.raises(InputError, match=r"line 7: SVECPSD holds n\(n \+ 1\)/2"):
        read(as_variable.replace("SVECPSD 6", "SVECPSD 5"))


def test_a_power_cone_is_refused_only_where_it_is_used():
    declared = CBF + "POWCONES\n1 2\n2\n0.3\n0.7\n"
    assert read(declared).has_data_of(read(CBF))
    with pytest.raises(InputError, match="power cone '@0:POW'"):
        read(declared.replace("F 2", "@0:POW 2"))
