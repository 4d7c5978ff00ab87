import pytest

from fullnt_gui.plots.comparison.compared_run import NUMERIC_SETTINGS
from fullnt_gui.state.batches import suggested_values, sweep
from fullnt_gui.text.typed_numbers import parse_values
from solver_core import InputError
from solver_core.ipm import paper_theta
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Plan, Settings
from tests.problems import example


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.05:0.05:0.5", [i / 20 for i in range(1, 11)]),
        ("[0.3 : −0.1 : 0.1]", [0.1, 0.2, 0.3]),
        ("1:3, 8\u00a02", [1, 2, 3, 8]),
        ("1:2:6", [1, 3, 5]),
        ("1e-2:*10:1e2", [0.01, 0.1, 1, 10, 100]),
        ("8 : × 1/2 : 1", [1, 2, 4, 8]),
        ("logspace(-1, 1, 3) 5", [0.1, 1, 5, 10]),
        ("linspace(0.1,0.3,3)", [0.1, 0.2, 0.3]),
    ],
)
def test_lists_and_ranges(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not 0"),
        ("0:1e-3:1", "not 1,001"),
        ("-1e308:1e-300:1e308", "not billions"),
        ("linspace(0, 1, 1e12)", "not billions"),
        ("1:30 31:60", "not 60"),
        ("1:0:2", "never gets"),
        ("2:1", "never gets"),
        ("1:*1:2", "never gets"),
        ("0:*10:1", "positive"),
        ("1:2:3:4", "first:step:last"),
        ("1:", "an end of a range"),
        ("logspace(1, 2)", "how many"),
        ("logspace(1, 1000, 3)", "too large"),
        ("0.1 x", "each value"),
    ],
)
def test_a_mistake_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_values(text)


@pytest.mark.parametrize("method", METHODS)
def test_every_suggestion_can_be_swept(method):
    plan = Plan.of(example(), settings := Settings(method))
    for name in filter(plan.method.accepts, NUMERIC_SETTINGS):
        assert len(sweep(settings, name, parse_values(suggested_values(plan, name)))) >= 3


def test_the_suggested_thetas_come_close_to_the_papers_from_below():
    problem = example()
    thetas = parse_values(suggested_values(Plan.of(problem, Settings("certified")), "theta"))
    assert any(0.9 < theta / paper_theta(problem.n) <= 1 for theta in thetas)


def test_an_order_must_be_whole():
    with pytest.raises(InputError, match="whole number"):
        sweep(Settings(), "order", [2.0, 2.5])
