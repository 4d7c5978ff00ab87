import numpy as np
import pytest
import scipy.sparse as sp
from scipy.linalg import block_diag

from solver_core import InputError, solve
from tests.problems import definite
from tests.solver_core.formats.samples import mat, read


def cells(*rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for place in np.ndindex(array.shape):
        array[place] = rows[place[0]][place[1]]
    return array


def svec(matrix):
    return [
        matrix[i, j] * (1 if i == j else 2**0.5) for j in range(len(matrix)) for i in range(j + 1)
    ]


@pytest.mark.parametrize("as_matrices", [False, True])
def test_every_kind_of_block_agrees_with_sedumis_form(as_matrices):
    rng, m = np.random.default_rng(0), 4
    large, small = ([definite(rng, size) for _ in range(m + 1)] for size in (3, 2))
    whole = [block_diag(*pair) for pair in zip(large, small, strict=True)]
    vectors = rng.random((m + 1, 6))  # free, two nonnegative, and a second-order cone of three
    vectors[0] = [0, 1, 1, 3, 1, 1]
    rows = np.hstack([vectors, np.reshape(large, (-1, 9)), np.reshape(small, (-1, 4))])
    b = rows[1:] @ [1, 1, 1, 2, 1, 0, *np.eye(3).flat, *np.eye(2).flat]
    expected = solve(read(mat(A=rows[1:], b=b, c=rows[0], K={"f": 1, "l": 2, "q": 3, "s": [3, 2]})))

    others = [vectors[:, 3:], vectors[:, :1], vectors[:, 1:3]]
    if as_matrices:
        At = cells(whole[1:], *(part[1:] for part in others))
    else:
        triangles = [svec(large[i]) + svec(small[i]) for i in range(1, m + 1)]
        At = cells([sp.csc_array(triangles).T], *([part[1:].T] for part in others))
    blk = cells(["s", [3, 2]], ["q", 3], ["u", 1], ["l", 2])
    C = cells([whole[0]], *([part[0]] for part in others))
    result = solve(read(mat(blk=blk, At=At, C=C, b=b)))
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.objective == pytest.approx(expected.objective, rel=1e-6)
    x = np.concatenate([result.variables[f"X_{p}"] for p in (3, 4, 2, 1)])
    np.testing.assert_allclose(rows @ x, [result.objective, *b], rtol=1e-6)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"blk": cells(["e", 2])}, "one of s, q, l, u"),
        ({"blk": cells(["s", 2, 1])}, "low-rank"),
        ({"blk": cells(["s", [1, 1]]), "At": np.ones((2, 1))}, "outside the blocks"),
        ({"At": np.ones((4, 1))}, "asks for 3 rows"),
        ({"C": np.array([[1, 1j], [-1j, 1]])}, "complex"),
        ({"b": [1, 2]}, "b has 2 entries"),
    ],
)
def test_errors(changes, cause):
    whole = {"blk": cells(["s", 2]), "At": np.ones((3, 1)), "C": np.ones((2, 2)), "b": 1}
    with pytest.raises(InputError, match=cause):
        read(mat(**whole | changes))
