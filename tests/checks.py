"""Results judged from dense data, without the solver's own arithmetic."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from solver_core.record import load_runs
from tests.transcription import dense


def whole(blocks):
    return block_diag(*(np.diag(block) if block.ndim == 1 else block for block in blocks))


def worst_dimacs(problem, result):
    (C, A, b), X, y, S = dense(problem), whole(result.X), result.y, whole(result.S)
    beta, gamma = 1 + np.abs(b).max(initial=0), 1 + np.abs(C).max()
    size = 1 + abs(np.vdot(C, X)) + abs(b @ y)
    return max(
        np.linalg.norm(b - np.tensordot(A, X)) / beta,
        -np.linalg.eigvalsh(X)[0] / beta,
        np.linalg.norm(C - np.tensordot(y, A, 1) - S) / gamma,
        -np.linalg.eigvalsh(S)[0] / gamma,
        abs(np.vdot(C, X) - b @ y) / size,
        np.vdot(X, S) / size,
    )


def assert_certificate(problem, result):
    C, A, b = dense(problem)
    if result.status == "primal_infeasible":
        assert b @ result.y == pytest.approx(1)
        scale = np.abs(A).max() / np.abs(b).max()
        assert np.linalg.eigvalsh(np.tensordot(result.y, A, 1))[-1] <= 1e-8 * scale
    else:
        assert result.status == "dual_infeasible"
        X = whole(result.X)
        assert np.vdot(C, X) == pytest.approx(-1)
        assert np.linalg.eigvalsh(X)[0] >= -1e-14 * np.abs(X).max()
        assert (
            np.abs(np.tensordot(A, X)).max(initial=0)
            <= 1e-8 * np.abs(A).max(initial=1) / np.abs(C).max()
        )


def assert_same_data(first, second):
    for mine, other in zip(dense(first), dense(second), strict=True):
        np.testing.assert_array_equal(mine, other)


def probe(problem, point):
    """Xw, y and Sw, with w = (cos 0, cos 1, …): small stand-ins for an iterate."""
    X, S = (whole(problem.layout.blocks(flat)) for flat in (point.X, point.S))
    w = np.cos(np.arange(problem.layout.order))
    return X @ w, point.y, S @ w


def described(saved):
    run, verdict = saved.run, saved.run.verdict
    return {
        "number": saved.number,
        "name": run.name,
        "is_compared": saved.is_compared,
        "is_selected": saved.is_selected,
        "method": run.settings.method,
        "last_k": run.last_k,
        "verdict": verdict and [verdict.status, verdict.message, verdict.k, verdict.source],
        "warnings": list(run.warnings),
    }


def assert_sample_is_replayed(folder, name, tolerance):
    """Each stored row holds k and the probe of that iterate."""
    for run, number, *_ in load_runs(folder / f"{name}.fullnt"):
        with np.load(folder / "iterates.npz") as arrays:
            rows = arrays[f"{name}_{number}"]
        assert set(rows[:, 0]) - set(run.archive.checkpoints.points)
        order = run.problem.layout.order
        for row in rows:
            originals = np.split(row[1:], [order, order + run.problem.m])
            replayed = probe(run.problem, run.iterate_at(int(row[0])).point)
            for part, original in zip(replayed, originals, strict=True):
                assert np.linalg.norm(part - original) <= tolerance * np.linalg.norm(original)
