from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import iterate, solve
from solver_core.ipm import iteration_bound, paper_theta
from tests.checks import whole
from tests.problems import block_lists, case, interior_problem, sdplib, seeds
from tests.transcription import dense, paper_iterates

COLUMNS = ("delta", "gap", "primal_residual", "dual_residual", "primal_objective")
# From a dense, literal transcription of the paper: (problem, ζ, kernel, steps) and rows by k.
REFERENCE = {
    ("base", 10, "quadratic", 871): {
        1: (0.0191590973, 299.858025, 20.5566006, 19.8948346, -39.7333333),
        2: (0.0290192163, 296.505463, 20.0997872, 19.4527272, -39.4144696),
        100: (0.0395471304, 33.1700854, 2.22191482, 2.15038609, -10.1651902),
    },
    ("base", 10, "log", 870): {
        100: (0.0196620341, 32.4296373, 2.22191482, 2.15038609, -10.2278239)
    },
    ("truss1", 100, "quadratic", 4980): {
        100: (0.018585799, 78545.4581, 466.606691, 215.452172, 152.281628)
    },
    ("truss1", 100, "log", 4979): {
        100: (0.00928095581, 78142.6515, 466.606691, 215.452172, 150.882745)
    },
}


@pytest.mark.parametrize(
    ("name", "zeta", "kernel", "steps"),
    [
        pytest.param(*key, marks=() if "base" in key else pytest.mark.shared_data)
        for key in REFERENCE
    ],
)
def test_the_reference_values(name, zeta, kernel, steps):
    result = solve(
        case(name) if name == "base" else sdplib(name), "certified", zeta=zeta, kernel=kernel
    )
    assert (result.status, result.iterations) == ("optimal", pytest.approx(steps, abs=1))
    for k, values in REFERENCE[name, zeta, kernel, steps].items():
        assert [result.trace[column][k] for column in COLUMNS] == pytest.approx(values, rel=1e-7)


def assert_follows_the_paper(problem, kernel, steps):
    literal = islice(paper_iterates(*dense(problem), 20.0, kernel), steps)
    for (X, y, S, delta), ours in zip(
        literal, iterate(problem, "certified", zeta=20, kernel=kernel), strict=False
    ):
        for mine, papers in (
            (whole(ours.X), X),
            (ours.y, y),
            (whole(ours.S), S),
            (ours.delta, delta),
        ):
            np.testing.assert_allclose(mine, papers, rtol=1e-8, atol=1e-9)
    assert ours.k == steps - 1


@given(seeds, block_lists, st.sampled_from(["quadratic", "log"]))
def test_it_follows_a_literal_transcription(seed, sizes, kernel):
    assert_follows_the_paper(interior_problem(seed, sizes), kernel, 40)


@pytest.mark.parametrize(
    ("sizes", "density"), [([6] * 5 + [-4], 0.2), ([110, 30], 0.002), ([100], 1.0)]
)
def test_so_do_the_paths_for_stacks_and_large_blocks(sizes, density):
    assert_follows_the_paper(interior_problem(0, sizes, 12, density), "quadratic", 6)


@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("name", "optimum"), [("truss1", -8.999996), ("truss4", -9.009996), ("control1", 17.78463)]
)
def test_published_optima_within_the_papers_bound(name, optimum):
    result, n = solve(problem := sdplib(name), "certified"), problem.n
    start = max(result.trace[column][0] for column in COLUMNS[1:4])
    assert (result.status, result.restarts) == ("optimal", 0)
    assert result.objective == pytest.approx(optimum, rel=1e-6)
    assert result.iterations <= iteration_bound(paper_theta(n), start, 1e-6)
    assert result.trace["delta"].max() <= 1 / 5
