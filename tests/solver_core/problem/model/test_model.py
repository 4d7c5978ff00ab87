import numpy as np
import pytest
from scipy.io import savemat
from scipy.linalg import block_diag

from solver_core import Problem, load, solve
from solver_core.formats.generators import generate
from solver_core.formats.writers import write_problem
from solver_core.problem import Origin, Point
from solver_core.problem.model import Model
from tests.data import CASES

# min x₁ + x₂ with [x₁ 1; 1 x₂] ⪰ 0, x₁ ≥ 2 and x₂ ≥ −5
LMI = "2\n2\n2 -2\n1 1\n0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n"
LMI += "0 2 1 1 2\n1 2 1 1 1\n0 2 2 2 -5\n2 2 2 2 1\n"


def cbf(cones, G, h, c, sense="MIN"):
    G = np.array(G)
    terms = [f"{i} {j} {G[i, j]}" for i, j in zip(*G.nonzero(), strict=True)]
    sections = [
        ["VER", 3, "OBJSENSE", sense, "VAR", f"{len(c)} 1", f"F {len(c)}"],
        ["CON", f"{len(h)} {len(cones)}", *cones],
        ["OBJACOORD", len(c), *(f"{j} {value}" for j, value in enumerate(c))],
        ["ACOORD", len(terms), *terms],
        ["BCOORD", len(h), *(f"{i} {value}" for i, value in enumerate(h))],
    ]
    return "".join(f"{line}\n" for section in sections for line in section)


# max x₀ + x₁ with x₀ = 0.6, x₁ ≥ −3 and ‖x‖ ≤ 1
DISC = cbf(
    ["L= 1", "L+ 1", "Q 3"],
    [[1, 0], [0, 1], [0, 0], [1, 0], [0, 1]],
    [-0.6, 3, 1, 0, 0],
    [1, 1],
    "MAX",
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file").write_text(text, "utf-8")
        return load(tmp_path / "file")

    return read


def solved(problem):
    result = solve(problem, "predictor-corrector", eps=1e-9)
    return Model(problem), result, result._point


def test_arrays_are_equations_on_X():
    C, E = np.array([[2.0, 1], [1, 2]]), np.array([[1.0, 0], [0, -1]])
    model, _, point = solved(Problem.from_arrays(C, [np.eye(2), E], [1, 0]))
    table, reading = model.constraints, model.read(point)
    assert list(table.names) == ["A1", "A2", "X"] and list(table.relations) == ["=", "=", "⪰"]
    assert table.rhs.tolist() == [1, 0, 0] and not model.is_maximised
    assert reading.multipliers == pytest.approx([1, 0, 2], abs=1e-6) and model.ranks(point)[2] == 1
    assert model.constraint_matrix(1, point).values.tolist() == E.tolist()
    assert model.names_of(model.parts_of_rows([1])) == ["A2"] and model.index_name(1) == "X, row 2"
    assert list(Model(model.keeping(np.array([1]))).constraints.names) == ["A2", "X"]


def test_an_sdpa_file_has_blocks_and_rows_as_its_constraints(read):
    model, _, point = solved(read(LMI))
    assert list(model.constraints.names) == ["block 1", "block 2, row 1", "block 2, row 2"]
    assert list(model.variables) == ["x1", "x2"] and not model.is_maximised
    assert model.constraints.rhs[1:].tolist() == [2, -5]
    reading = model.read(point)
    assert reading.slacks == pytest.approx([0, 0, 5.5], abs=1e-6) and model.ranks(point)[0] == 1
    assert reading.multipliers[1:] == pytest.approx([0.75, 0], abs=1e-4)
    assert model.variable_summaries(point) == pytest.approx([2, 0.5], abs=1e-6)
    assert model.names_of(model.parts_of_rows([1])) == ["x2"]

    relaxed = model.keeping(np.array([0, 2]))
    assert list(Model(relaxed).constraints.names) == ["block 1", "block 2, row 2"]
    assert solve(relaxed).objective == pytest.approx(2, abs=1e-6)
    assert solve(model.keeping(np.zeros(3, bool))).status == "primal_infeasible"


def test_a_cbf_file_keeps_its_rows_and_cones(read):
    model, result, point = solved(read(DISC))
    table, reading = model.constraints, model.read(point)
    assert list(table.names) == ["row 0", "row 1", "cone 2"] and model.is_maximised
    assert table.rhs[:2].tolist() == [0.6, -3] and result.objective == pytest.approx(1.4)
    assert reading.slacks[1:] == pytest.approx([3.8, 0], abs=1e-6)
    assert reading.multipliers[:2] == pytest.approx([-0.25, 0], abs=1e-4)
    assert model.variable_summaries(point) == pytest.approx([0.6, 0.8])
    assert [model.index_name(index) for index in (0, 2)] == ["row 1", "cone 2, entry 1"]
    assert solve(model.keeping(np.array([1, 2]))).objective == pytest.approx(2**0.5, abs=1e-6)


@pytest.mark.parametrize("side", ["primal", "dual"])
def test_a_certificate_weighs_equations_that_were_eliminated(read, side):
    G = np.array([[1, 1], [1, -1], [1, 0], [0, 1]])
    problem = read(cbf(["L= 2", "L+ 2"], G, [-2, 0, -3, 9], [1, 1]))
    program = problem.origin.conversion.program._replace(side=side)
    model, result, point = solved(Problem.converted(program, problem.origin, "forced"))
    weights = model.constraint_weights(point)
    assert result.status.is_infeasible and weights.sum() == pytest.approx(1)
    assert (weights[:3] > 0.01).all()
    for member in range(3):
        others = np.delete(np.arange(4), member)
        assert solve(model.keeping(others, with_objective=False)).status == "optimal"


def test_a_ray_weighs_the_variables_that_escape(read):
    model, _, point = solved(read(cbf(["L+ 3"], [[1, 0], [-1, 0], [0, 1]], [1, 1, 0], [1, -1])))
    assert model.variable_weights(point) == pytest.approx([0, 1], abs=1e-6)


def test_a_sedumi_file_has_rows_and_the_domains_of_its_variables(tmp_path):
    A = np.array([[1.0, 0, -1, 0, 0, 0], [0, 1, 0, 1, 1, 0], [0, 0, 0, 0, 0, 1]])
    data = {"A": A, "b": [0, -2, 1], "c": [1, 0, 0, 0, 0, 0], "K": {"f": 1, "l": 1, "s": 2}}
    savemat(tmp_path / "file.mat", data)
    model, _, point = solved(load(tmp_path / "file.mat"))
    assert list(model.constraints.names) == ["row 1", "row 2", "row 3", "x2", "cone 1"]
    assert list(model.variables) == ["x1", "x2", "cone 1"]
    assert model.variable_value(2, point) == pytest.approx(np.array([[1, -1], [-1, 1]]), 1e-4)
    assert model.read(point).multipliers[:3] == pytest.approx([1, -1, -1], abs=1e-4)
    assert solve(model.keeping(np.array([0, 2]))).objective == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "source", ["hermitian.mat", "rotated_cone.mat", "base.dat-s", "theta", "lyapunov", "disc"]
)
def test_the_model_is_stored_whole(source, read, tmp_path):
    if "." in source:
        problem = load(CASES / source)
    else:
        problem = read(DISC) if source == "disc" else generate(source).problem
    write_problem(tmp_path / "stored.npz", problem)
    first, result, point = solved(problem)
    second, again, _ = solved(load(tmp_path / "stored.npz"))
    assert list(second.constraints.names) == list(first.constraints.names)
    assert list(second.variables) == list(first.variables)
    np.testing.assert_equal(second.read(point), first.read(point))
    np.testing.assert_equal(again.variables, result.variables)
    np.testing.assert_equal(second.problem.origin.graph, problem.origin.graph)
    for number, size in enumerate(first.multipliers(point)):
        assert np.linalg.norm(first.multiplier_value(number, point)) == pytest.approx(abs(size))
        assert np.isfinite(first.constraint_matrix(number, point).values).all()
    for number, size in enumerate(first.variable_summaries(point)):
        value = first.variable_value(number, point)
        assert value.shape == first.variable_shape(number)
        assert np.linalg.norm(value) == pytest.approx(abs(size))


@pytest.mark.parametrize("kind, head", [("Q", 1), ("QR", 2)])
def test_a_long_cone_has_rank_two_and_keeps_its_answer(read, kind, head):
    target = np.random.default_rng(0).standard_normal(500)
    G = np.zeros((head + 500, 2))
    G[0, 0], G[head:, 1] = 1, 1
    h = np.concatenate([[0, 0.5][:head], -target])
    model, result, point = solved(read(cbf([f"{kind} {len(h)}"], G, h, [1, 0])))
    assert (model.problem.n, model.problem.block_sizes) == (2, (len(h),))
    assert result.objective == pytest.approx(np.linalg.norm(target - target.mean()) ** head)
    assert list(model.constraints.names) == ["cone 0"] and model.read(point).residuals[0] < 1e-6


@pytest.mark.parametrize("side", ["primal", "dual"])
def test_a_block_that_is_stored_in_pieces_is_read_as_one_matrix(side):
    order = np.random.default_rng(0).permutation(50)
    C = block_diag(np.ones((30, 30)), np.ones((19, 19)), 0)[np.ix_(order, order)]
    problem = Problem.from_arrays([np.ones(2), C], [[np.ones(2), np.eye(50)]], [1])
    problem.origin = Origin(side=side)
    model, point = Model(problem), Point(problem, problem.flat_C, np.zeros(1), problem.flat_C)
    block = len(model.constraints.names) - 1
    assert len(model.coordinates.values(point)) < 50**2
    assert (model.constraints.sizes[block], model.ranks(point)[block]) == (50, 2)
    np.testing.assert_array_equal(model.constraint_matrix(block, point).values, C)
    np.testing.assert_array_equal(model.multiplier_value(block, point), C)
    assert model.index_name(51).endswith("block 2, row 50")


def test_an_entry_without_data_adds_nothing_to_its_blocks_weight(read):
    problem = read("1\n2\n2 -1\n1\n1 1 1 1 1\n1 1 2 2 1\n1 2 1 1 2\n")
    X = problem.layout.scatter(np.array([1.0, 1, 1, 0.5]), *np.array([[0, 1, 2, 0], [0, 1, 2, 1]]))
    weights = Model(problem).constraint_weights(Point(problem, X, np.zeros(1), X, is_ray=True))
    assert weights.tolist() == [0.5, 0.5]
