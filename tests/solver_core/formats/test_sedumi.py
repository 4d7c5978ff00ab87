"""SeDuMi files, and through them the conversion of each cone."""

import struct

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given

from solver_core import InputError, solve
from tests.problems import definite, seeds
from tests.solver_core.formats.samples import mat, read


def inner_point(rng):
    """Of the cone with l = 2, q = 3, r = 3 and s = 2."""
    return np.concatenate(
        [rng.uniform(1, 2, 2), [3, *rng.random(2)], [2, 2, rng.random()], definite(rng, 2).ravel()]
    )


@given(seeds)
def test_the_solution_is_optimal_in_the_files_own_variables(seed):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((6, 14))
    A[:, -2] = A[:, -3]
    b = A @ np.append(rng.standard_normal(2), inner_point(rng))
    c = A.T @ rng.standard_normal(6) + np.append([0, 0], inner_point(rng))
    result = solve(
        read(mat(A=A, b=b, c=c, K={"f": 2, "l": 2, "q": 3, "r": 3, "s": 2})),
        "predictor-corrector",
        eps=1e-8,
    )
    x, y = result.variables["x"], result.variables["y"]
    slack = c - A.T @ y
    assert [c @ x, b @ y] == pytest.approx([result.objective] * 2, rel=1e-6, abs=1e-6)
    np.testing.assert_allclose(np.append(A @ x - b, slack[:2]), 0, atol=1e-5)
    for z in (x[2:], slack[2:]):
        margins = [
            *z[:2],
            z[2] - np.hypot(*z[3:5]),
            2 * z[5] * z[6] - z[7] ** 2,
            np.linalg.eigvalsh(z[8:].reshape(2, 2))[0],
        ]
        assert min(margins) >= -1e-5


def test_small_integer_types_and_a_transposed_matrix():
    size = 20  # its square wraps in uint8
    data = mat(
        A=np.eye(size, dtype=np.uint8).reshape(-1, 1),
        b=np.int16(1),
        c=np.diag(np.arange(3, size + 3)),
        K={"s": np.uint8(size), "q": []},
    )
    assert solve(read(data)).objective == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        (mat(matrix=np.eye(2), b=[1, 1]), "no variable A or At, only matrix, b"),
        (mat(one={"A": 1}, two={"A": 1}), "one and two each hold a problem"),
        (mat(version="4", A=np.eye(2), b=[1, 1])[:-3], "cut short"),
        (mat(A=np.ones((1, 3)), b=1, K={"s": 2}), "K describes 4 variables"),
        (mat(A=np.full((1, 4), np.nan), b=1, K={"s": 2}), "NaN"),
    ],
    ids=["v7.3", "no A", "two problems", "version 4", "shape", "NaN"],
)
def test_errors(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


SQUARE = np.array([[1.0, 2.0], [0.0, 1.0]])
WIDE = np.array([[1.0, 1.0, 0.0], [0.0, 1.0, 1.0]])


@pytest.mark.parametrize("given", [{"A": SQUARE}, {"At": SQUARE.T}, {"AT": SQUARE.T}])
def test_a_square_matrix_goes_by_its_name(given):
    result = solve(read(mat(**given, b=[3, 1], c=[1, 1], K={"l": 2})))
    assert result.variables["x"] == pytest.approx([1, 1], rel=1e-5)
    assert "is square" in result.warnings[0]


@pytest.mark.parametrize("version", ["4", "5"])
@pytest.mark.parametrize("A", [WIDE, WIDE.T, sp.csc_array(WIDE), WIDE.astype(np.float32)])
def test_without_K_the_variables_are_nonnegative(A, version):
    data = mat(version, A=A, b=sp.csc_array([[1.0], [2.0]]), c=[1.0, 1.0, 1.0])
    assert solve(read(data)).objective == pytest.approx(2, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"b": None, "title": "text"}, "no variable b, so b = 0."),
        ({"c": None, "about": {"by": "text", "c": []}}, "no variable c, so there is no cost."),
        ({"K": None}, "no variable K, so x ≥ 0."),
        ({"A": [[1, 1j, -1j, 1]]}, "imaginary part of A"),
        ({"c": [1, 1j, -1j, 1]}, "imaginary part of c"),
        ({"b": 1 + 1j}, "imaginary part of b"),
        ({"At": np.ones((4, 1))}, "At is not used"),
    ],
)
def test_what_is_assumed_or_dropped_gives_a_warning(changes, warning):
    whole = {"A": [[1, 0, 0, 1]], "b": 1, "c": [2, 1, 1, 2], "K": {"s": 2}}
    assert read(mat(**whole, notes="unrelated")).warnings == ()
    changed = {name: value for name, value in (whole | changes).items() if value is not None}
    for data in (mat(**changed), mat(problem=changed)):
        (given,) = read(data).warnings
        assert warning in given


@pytest.mark.parametrize("K", [{"s": 1, "z": 2}, {"S": [0, 1, 2], "scomplex": 3}])
def test_hermitian_blocks(K):
    result = solve(read(mat(A=[[1, 1, 0, 0, 1]], b=1, c=[5, 2, 1j, -1j, 2], K=K)))
    assert (result.objective, result.warnings) == (pytest.approx(1, rel=1e-6), ())


def test_a_sparse_matrix_in_big_endian_integers():
    def element(kind, content):
        return struct.pack(">II", kind, len(content)) + content + bytes(-len(content) % 8)

    def sparse(name, shape, rows, starts, values):
        parts = [(6, [5, len(values)], ">u4"), (5, shape, ">i4"), (1, list(name), "i1")]
        parts += [(5, rows, ">i4"), (5, starts, ">i4"), (3, values, ">i2")]
        return element(14, b"".join(element(k, np.array(v, t).tobytes()) for k, v, t in parts))

    data = b"MATLAB 5.0".ljust(124) + b"\1\0MI" + sparse(b"b", [1, 1], [0], [0, 1], [600])
    data += sparse(b"A", [1, 2], [0, 0], [0, 1, 2], [300, 200])
    data += sparse(b"c", [2, 1], [0, 1], [0, 2], [1, 1])
    assert solve(read(data)).objective == pytest.approx(2, rel=1e-6)


WHOLE = {"A": [[1, 0, 0, 1]], "b": 1, "c": [2, 1, 1, 2], "K": {"s": 2}}


@pytest.mark.parametrize(("name", "other"), [("b", "rhs"), ("c", "cost"), ("K", "cone")])
def test_a_missing_variable_beside_other_data_is_refused(name, other):
    renamed = {other if key == name else key: value for key, value in WHOLE.items()}
    for data in (mat(**renamed), mat(problem=renamed), mat(outer={"inner": renamed})):
        with pytest.raises(InputError, match=f"no variable {name}, but .* other data: {other}"):
            read(data)


def test_so_is_a_problem_that_is_partly_outside_its_struct():
    with pytest.raises(InputError, match="but not K"):
        read(mat(problem={key: WHOLE[key] for key in "Abc"}, K=WHOLE["K"]))


@pytest.mark.parametrize("linear_part", [{}, {"a": [[1.0]], "c": 1}])
def test_the_layout_of_mosek_is_refused_by_name(linear_part):
    fields = linear_part | {"blc": 1, "bardim": 2}
    for data in (mat(**fields), mat(prob=fields), mat(saved={"prob": fields})):
        with pytest.raises(InputError, match=r"MOSEK's toolbox \(blc, bardim\)"):
            read(data)


def test_a_struct_is_found_at_any_depth():
    problem = read(mat(a={"name": "text", "a": {"options": {"eps": 1}, "data": WHOLE}}))
    assert (solve(problem).objective, problem.warnings) == (pytest.approx(1, rel=1e-6), ())
