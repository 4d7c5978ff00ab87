import numpy as np
import pytest
from hypothesis import given, settings

from solver_core.explain.theory import (
    INEQUALITIES,
    LEMMA_4_10,
    THEOREM_4_11,
    ProofCheck,
    State,
    TraceRows,
)
from solver_core.ipm import Row, Trace
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.problems import advanced, block_lists, example, finished, interior_problem, sdplib, seeds


def findings(run, trace=None):
    return ProofCheck(trace or run.trace, run.plan, run.problem.n).findings()


def states(run):
    return {inequality.name: finding.state for inequality, finding in findings(run).items()}


@settings(max_examples=15)
@given(seeds, block_lists)
def test_the_lemmas_hold(seed, sizes):
    run = finished(interior_problem(seed, sizes), eps=1e-3)
    assert run.verdict.status == "optimal"
    assert set(states(run).values()) == {State.HOLDING}
    window = TraceRows(
        run.trace, run.plan, run.problem.n, slice(run.trace.starts[-1] + 1, len(run.trace))
    )
    for inequality in INEQUALITIES:  # and not merely within the allowance for rounding
        actual, bound = inequality.sides(window)
        assert np.all((bound - actual) * (-1 if inequality.is_lower_bound else 1) >= -1e-12), (
            inequality.name
        )


@pytest.mark.shared_data
def test_rounding_raises_no_false_alarm():
    assert set(states(finished(sdplib("control1"), zeta=1e6)).values()) == {State.HOLDING}


@pytest.mark.parametrize(
    ("source", "name", "zeta"),
    [(example, "first", 0.05), pytest.param(sdplib, "truss1", 1, marks=pytest.mark.shared_data)],
)
def test_a_small_zeta_breaks_lemma_4_10_and_voids_the_theorem(source, name, zeta):
    run = finished(source(name), zeta=zeta)
    size, delta = (
        run.trace.column("trace_X") + run.trace.column("trace_S"),
        run.trace.column("delta"),
    )
    first = np.argmax(size > (1 + (1 + delta) ** 2) * run.problem.n * zeta * (1 + 1e-9))
    assert findings(run)[LEMMA_4_10][:2] == (State.BROKEN, first)
    assert findings(run)[THEOREM_4_11].state is State.NOT_APPLICABLE


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("Lemma 4.3", "v_max", 1.1),
        ("Corollary 4.5", "step_size", 2.0),
        ("Lemma 4.6", "v_min", 0.97),
        ("Lemma 4.7", "delta", 0.04),
        ("Inequality (4.21)", "step_size", 0.1),
        ("δ ≤ τ", "delta", 0.21),
    ],
)
def test_each_check_can_fail(name, column, value):
    run = finished(example(), zeta=5, max_iter=60)
    table = run.trace.table().copy()
    table[50, Row._fields.index(column)] = value
    assert {key.name: found.first_broken for key, found in findings(run, Trace(table)).items()}[
        name
    ] == 50


def test_so_can_the_check_of_the_theorem():
    run = finished(example(), zeta=5, eps=1e-7)
    table = run.trace.table().copy()
    table[1:, Row._fields.index("gap")] = 1
    run.plan = run.plan._replace(eps=1e-6)
    assert findings(run, Trace(table))[THEOREM_4_11].first_broken == 1106  # 60 log(100/1e-6)


def test_what_does_not_apply_is_not_claimed():
    found = states(finished(example(), "predictor-corrector"))
    assert [name for name, state in found.items() if state is not State.NOT_APPLICABLE] == [
        "Lemma 4.3"
    ]


def test_checking_as_the_run_grows_finds_the_same():
    run = Run(example(), Settings("certified", zeta=0.05))
    check = ProofCheck(run.trace, run.plan, run.problem.n)
    for k in (-1, 0, 1, 2, 5, 40):
        advanced(run, k)
        assert check.findings() == findings(run)
