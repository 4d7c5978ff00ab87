"""The numbers of the Step tab, against the transcription of the paper and against the trace."""

from itertools import islice

import numpy as np
import pytest

from solver_core.errors import Cancelled
from solver_core.explain.step_analysis import StepOptions, step_phases, what_if
from solver_core.ipm.methods import METHODS, PAPERS_STEP
from solver_core.ipm.newton import StepKind, numerics
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import advanced, example, finished, interior_problem
from tests.transcription import dense, paper_iterates, paper_step, variance

PROBLEMS = {
    "one block": example,
    "blocks in one piece": lambda: interior_problem(1, [3, -2, 2]),
    "stacks": lambda: interior_problem(2, [9, -5, 9, 4]),
}


def leaving(run, k):
    return StepOptions(
        run.iterate_at(k), run.plan, run.trace.row(k + 1).step if k < run.last_k else None
    )


def literal(problem, zeta, k, kernel="quadratic", theta=None):
    """The transcription's step from its iterate k, for any θ."""
    data, used = dense(problem), theta or 1 / (15 * problem.n)
    X, y, S, _ = next(islice(paper_iterates(*data, zeta, kernel, theta), k, None))
    nu = (1 - used) ** k
    return zeta**2 * nu, (X, S), lambda theta: paper_step(*data, zeta, X, y, S, nu, theta, kernel)


def spectrum(matrix):
    return np.linalg.eigvalsh(matrix)


@pytest.mark.parametrize("kernel", ["quadratic", "log"])
@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(("k", "theta"), [(0, None), (7, None), (7, 0.2)])
def test_every_phase_is_the_papers(name, kernel, k, theta):
    problem = PROBLEMS[name]()
    run = Run(problem, Settings("certified", kernel, zeta=20))
    advanced(run, 8)
    found = step_phases(leaving(run, k), theta)
    mu, before, step = literal(problem, 20, k, kernel)
    theta = theta or 1 / (15 * problem.n)
    X, _, S, D_X, D_S = step(theta)

    assert (found.k, found.theta, found.mu) == pytest.approx((k, theta, mu))
    assert found.v == pytest.approx(spectrum(variance(*before, mu)[1]))
    for ours, papers in ((found.solved.D_X, D_X), (found.solved.D_S, D_S)):
        assert spectrum(ours) == pytest.approx(spectrum(papers), abs=1e-10)
    assert found.solved[2:4] == pytest.approx([np.linalg.norm(D_X), np.linalg.norm(D_S)])
    R = found.solved.D_X + found.solved.D_S
    aim = 1 - found.v if kernel == "quadratic" else 1 / found.v - found.v
    assert np.sort(R.diagonal()) == pytest.approx(np.sort(aim), abs=1e-10)
    assert pytest.approx(np.diag(R.diagonal()), abs=1e-12) == R
    assert found.landing.v_stepped == pytest.approx(spectrum(variance(X, S, mu)[1]))
    assert found.landing.v == pytest.approx(spectrum(variance(X, S, (1 - theta) * mu)[1]))


@pytest.mark.parametrize("name", [*PROBLEMS, "n = 2"])
def test_the_scaling_is_the_papers_d_on_the_extreme_eigenvectors_of_v(name):
    problem = PROBLEMS.get(name, lambda: interior_problem(1, [2], 2))()
    run = Run(problem, Settings("certified", theta=0.2, zeta=20))
    advanced(run, 8)
    found = step_phases(leaving(run, 7))
    mu, (X, S), _ = literal(problem, 20, 7, theta=0.2)
    D, V = variance(X, S, mu)
    images = D @ np.linalg.eigh(V)[1][:, [0, -1]]
    assert np.abs(found.D.T @ found.D) == pytest.approx(np.abs(images.T @ images), abs=1e-8)
    if problem.n == 2:
        assert found.D * found.v @ found.D.T == pytest.approx(X / np.sqrt(mu))
        assert found.D / found.v @ found.D.T == pytest.approx(np.sqrt(mu) * np.linalg.inv(S))


@pytest.mark.parametrize("name", PROBLEMS)
def test_what_if_is_the_papers_step_with_each_theta(name):
    problem = PROBLEMS[name]()
    run = Run(problem, Settings("certified", zeta=0.7))
    advanced(run, 5)
    curve, (mu, _, step) = what_if(leaving(run, 4), 1), literal(problem, 0.7, 4)

    def delta(theta):
        X, _, S, *_ = step(theta)
        if min(spectrum(X)[0], spectrum(S)[0]) <= 0:
            return np.nan
        return np.linalg.norm(np.eye(problem.n) - variance(X, S, (1 - theta) * mu)[1])

    assert curve.delta == pytest.approx([delta(theta) for theta in curve.theta], nan_ok=True)
    ((_, largest),) = curve.within_tau
    assert delta(0.995 * largest) < 0.2 < delta(1.005 * largest)
    assert curve.X_outside or curve.S_outside
    for spans, place in ((curve.X_outside, 0), (curve.S_outside, 2)):
        for first, _ in spans:
            assert (
                spectrum(step(0.995 * first)[place])[0]
                > 0
                > spectrum(step(1.005 * first)[place])[0]
            )


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("zeta", [0.3, 5])
def test_a_failed_step_is_the_papers_and_names_its_block(name, zeta):
    problem = PROBLEMS[name]()
    run = finished(problem, theta=0.9, zeta=zeta)
    found = step_phases(leaving(run, run.last_k))
    _, before, step = literal(problem, zeta, run.last_k, theta=0.9)
    X, _, S, *_ = step(0.9)
    sides = {"X": (before[0], X), "S": (before[1], S)}
    assert found.landing is None
    assert "left the positive semidefinite cone" in found.trouble
    assert [exit.matrix for exit in found.exits] == [
        side for side, (_, new) in sides.items() if spectrum(new)[0] < 0
    ]
    for exit in found.exits:
        first, last = problem.layout.starts[exit.block : exit.block + 2]
        rows = (
            slice(first, last)
            if exit.row is None
            else slice(first + exit.row, first + exit.row + 1)
        )
        old, new = sides[exit.matrix]
        edge = old + exit.reach * (new - old)
        assert exit.eigenvalue == pytest.approx(spectrum(new[rows, rows])[0])
        assert [spectrum(edge)[0], spectrum(edge[rows, rows])[0]] == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_methods_own_step_lands_on_the_next_row_and_on_its_curve(name, method):
    run = Run(PROBLEMS[name](), Settings(method))
    advanced(run, 4)
    for k in range(4):
        with numerics(run.problem):
            options, row = leaving(run, k), run.trace.row(k + 1)
            found, curve = step_phases(options), what_if(options, options.order)
            step = StepOptions(options.iterate, run.plan).step
        assert step[:-1] == pytest.approx(row.step[:-1])  # a row holds no denominator
        landing = found.landing
        assert (landing.mu, landing.delta, landing.v[0]) == pytest.approx(
            (row.mu, row.delta, row.v_min)
        )
        if curve.theta[0] < row.theta < curve.theta[-1]:
            assert np.interp(row.theta, curve.theta, curve.delta) == pytest.approx(row.delta, 1e-5)


def test_adaptive_has_a_curve_for_each_order_and_for_the_papers_step():
    run = Run(example(), Settings("adaptive", order=4, zeta=5))
    advanced(run, 1)
    with numerics(run.problem):
        options = leaving(run, 0)
        curves = [what_if(options, order) for order in options.orders]
        fallback = StepOptions(
            options.iterate,
            run.plan,
            options.step._replace(kind=StepKind.FALLBACK, theta=1 / 60),
        )
    assert [curve.order for curve in curves] == [PAPERS_STEP, 1, 2, 3, 4]
    reaches = [curve.within_tau[-1][1] for curve in curves]
    assert reaches[0] < reaches[1] < reaches[4]
    papers = next(islice(paper_iterates(*dense(run.problem), 5), 1, None))
    assert step_phases(fallback).landing.delta == pytest.approx(papers[3])


def test_a_large_problem_takes_few_spectra_and_can_be_cancelled(monkeypatch):
    run = Run(interior_problem(3, [130], m=3), Settings("certified"))
    advanced(run, 1)
    options, spectra, eigvalsh = leaving(run, 0), [], np.linalg.eigvalsh
    monkeypatch.setattr(np.linalg, "eigvalsh", lambda B: spectra.append(1) or eigvalsh(B))
    what_if(options, 1)
    assert 5 < len(spectra) < 30
    assert step_phases(options).solved.D_X.shape == (32, 32)

    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        what_if(options, 1, check=cancel)


@pytest.mark.parametrize("direction", ["(1 - theta)/v - v", "sqrt(1 - theta) - v"])
def test_a_quick_curve_is_the_true_one_whether_or_not_that_is_affine_in_theta(direction):
    run = Run(example(), Settings("certified", direction=direction, zeta=5))
    advanced(run, 3)
    with numerics(run.problem):
        options = leaving(run, 2)
        curve = options.quick_curve(1)
        for theta in (0.01, 0.2, 0.9):
            assert pytest.approx(options.direction(theta, 1).D_X, abs=1e-10) == curve(theta).D_X
