import pytest

from solver_core.ipm.planning import Settings
from solver_core.record import Run
from solver_core.solving import typical_steps
from tests.problems import example, finished


def test_the_forecast_of_centering_counts_its_centering_steps():
    last_k = finished(example(), "centering").last_k
    run = Run(example(), Settings("centering"))
    assert typical_steps(run.problem, run.plan) == pytest.approx(last_k, rel=0.05)
    for _ in range(3):
        run.advance()
        assert run.forecast().last_k == pytest.approx(last_k, rel=0.05)
