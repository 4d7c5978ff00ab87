import pickle

import numpy as np
import pytest

from solver_core import InputError, iterate, solve
from solver_core.explain.step_analysis import StepOptions, step_phases, what_if
from solver_core.explain.theory import ProofCheck, State
from solver_core.ipm.newton import StepKind, numerics
from solver_core.ipm.planning import Plan, Settings
from solver_core.record import Run, load_run, run_file, save_run
from solver_core.solving import largest_within_tau, theta_trials
from tests.problems import advanced, case

BASE = case("base")
INVERSE = "(t^2 - 1)/2 + 1/t - 1"
# From a dense prototype, with ζ = 10: the steps, and δ, ‖I − V²‖_F, Tr(XS) and C•X at k = 10.
REFERENCE = [
    ({"direction": "1 - v"}, 227, (0.158355799, 0.331192196, 149.699666, -23.5879373)),
    ({"kernel": INVERSE}, 225, (0.0513873931, 0.104299616, 133.238347, -24.1347825)),
    ({"direction": "2*(1 - v)"}, 226, (0.0759037667, 0.155134398, 136.926521, -24.0015572)),
    (
        {"direction": "(1 - theta)/v - v", "theta": "1/(2*sqrt(n))"},
        58,
        (0.0237220592, 0.0477895958, 10.2184473, -6.94179719),
    ),
]


@pytest.mark.parametrize(("variant", "steps", "values"), REFERENCE)
def test_the_reference_values(variant, steps, values):
    result = solve(
        BASE, "certified", zeta=10, proximity="1 - v^2", **{"theta": "1/(4*n)"} | variant
    )
    assert (result.status, result.iterations) == ("optimal", steps)
    found = [result.trace[name][10] for name in ("delta", "proximity", "gap", "primal_objective")]
    assert found == pytest.approx(values, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "formula"), [("quadratic", "(t - 1)^2/2"), ("log", "(t^2 - 1)/2 - log(t)")]
)
def test_a_typed_kernel_takes_the_steps_of_the_named_one(name, formula):
    named, typed = (solve(BASE, "certified", kernel=k, max_iter=30).trace for k in (name, formula))
    np.testing.assert_allclose(typed["gap"], named["gap"], rtol=1e-13)
    np.testing.assert_array_equal(typed["proximity"], typed["delta"])


@pytest.mark.parametrize(
    "kernel",
    [
        "t + 1/t - 2",
        "(t^2 - 1)/2 + (exp(1/t) - e)/e",
        "(t^2 - 1)/2 + 6/pi*tan(pi*(1 - t)/(2 + 4*t))",
        "(t^2 - 1)/2 + 4/pi*cot(pi*t/(1 + t))",
        "(t^1.5 - 1)/1.5 + (t^-99 - 1)/99",
        "log(cosh(t - 1))",
        "exp(1 - t) + t - 2",
        "t*log(t) - t + 1",
    ],
)
def test_kernels_that_overflow_or_flatten_are_accepted(kernel):
    assert Settings("certified", kernel).kernel == kernel


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"kernel": "t^2"}, r"Definition 2.1: ψ\(1\) must be 0, but is 1"),
        ({"kernel": "t^2 - 1"}, r"ψ′\(1\) must be 0, but is 2"),
        ({"kernel": "-(t - 1)^2"}, r"ψ″\(1\) = -2"),
        ({"kernel": "(t - 1)^4"}, r"ψ″\(1\) = 0"),
        ({"kernel": "0"}, r"ψ″\(1\) = 0"),
        ({"kernel": "1 - cos(t - 1)"}, r"ψ″\(2\.[56]"),
        ({"kernel": "log(t)^2"}, r"ψ″\(2\.7"),
        ({"kernel": "1 - t - log(2 - t)"}, "not defined .* at t = 2"),
        ({"kernel": "(t - 1)^2/(t - 3)^2"}, "ψ′ must rise, but it falls near t = 3"),
        ({"kernel": "sqrt((t - 1)^2)"}, "twice differentiable at t = 1"),
        ({"kernel": "(v - 1)^2"}, "'v' is unknown; it may use t"),
        ({"kernel": "cubic"}, "quadratic, log, or a formula"),
        ({"kernel": abs}, "written as text"),
        ({"kernel": "log", "direction": "1 - v"}, "not both"),
        ({"direction": "1/(v - 1)"}, "no finite value at v = 1,"),
        ({"direction": "sqrt(v - 1)"}, "no finite value at v = 0.999"),
        ({"direction": "(1 - v)/(n - 3)"}, "no finite value"),
        ({"proximity": "v"}, "must be 0 at v = 1"),
        ({"proximity": "0"}, "measures no distance"),
        ({"proximity": "theta*(1 - v)"}, "'theta' is unknown"),
        ({"theta": "n/2"}, "not 1.5, which n/2 gives for n = 3"),
        ({"theta": "1/0"}, "not inf"),
        ({"tau": "log(1 - n)"}, "not nan"),
        ({"tau": 2}, "between 0 and 1"),
        ({"method": "adaptive", "direction": "1 - v"}, "only certified and centering"),
    ],
)
def test_a_faulty_formula_is_refused_at_once_with_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        iterate(BASE, **{"method": "certified"} | settings)


def test_centering_steps_are_classical_and_last_until_the_typed_proximity_is_within_tau():
    settings = Settings("centering", direction="1 - v", proximity="1000*(1 - v^2)", tau="n/2")
    run = Run(BASE, settings)
    assert run.finish().status == "optimal"
    is_centering = run.trace.column("kind")[1:] == StepKind.CENTERING
    np.testing.assert_array_equal(is_centering, run.trace.column("proximity")[:-1] > 1.5)
    before, after = run.trace.column("delta")[1:3]
    assert is_centering[1] and after < before**2  # R = I − V would only halve δ


def test_a_proximity_under_a_root_survives_rounding_on_the_path():
    proximity = "sqrt((v^2 - 1)/2 - log(v))"
    result = solve(BASE, "centering", proximity=proximity, tau=1e-5)
    assert result.status == "optimal" and np.isfinite(result.trace["proximity"]).all()


def test_a_tau_that_centering_cannot_reach_is_blamed():
    result = solve(BASE, "centering", proximity="1 - v + 1e-9", tau=1e-10)
    assert result.status == "stalled" and "try a larger τ" in result.message


def test_a_run_says_where_it_first_passed_tau():
    result = solve(BASE, "certified", zeta=10, theta="1/(4*n)", proximity="1 - v^2", tau=0.3)
    k = np.argmax(result.trace["proximity"] > 0.3)
    assert k > 1 and f"The proximity first passed τ = 0.3 at iteration {k}," in result.message
    assert "first passed" not in solve(BASE, "certified", zeta=10, theta="1/(4*n)").message


@pytest.mark.parametrize(
    ("direction", "cause"),
    [
        ("v - 1", "left the"),
        ("0", "stopped falling|left the"),
        ("0*log(1.2 - v)", "eigenvalue 1.2"),
    ],
)
def test_a_direction_that_fails_is_not_rescued(direction, cause):
    result = solve(BASE, "certified", direction=direction)
    assert result.status == "stalled" and "your own direction" in result.message
    assert any(words in result.message for words in cause.split("|"))


@pytest.mark.parametrize(
    ("variant", "inapplicable"),
    [
        ({"direction": "-(v - 1)", "proximity": "v - 1", "theta": "1/(15*n)"}, set()),
        ({"kernel": "t^2/2 - t + 1/2"}, set()),
        ({"theta": "1/(4*n)"}, {"4.11"}),
        ({"proximity": "1 - v^2"}, {"τ", "4.11"}),
        ({"kernel": INVERSE}, {"4.5", "4.6", "4.7", "(4.21)", "4.11"}),
        ({"direction": "1 - v + exp(-1e9*(v - 3)^2)"}, {"4.5", "4.6", "4.7", "(4.21)", "4.11"}),
    ],
)
def test_only_what_the_paper_covers_is_claimed(variant, inapplicable):
    run = Run(BASE, Settings("certified", **variant))
    advanced(run, 3)
    results = ProofCheck(run.trace, run.plan, BASE.n).findings()
    left_out = (each for each, found in results.items() if found.state is State.NOT_APPLICABLE)
    assert {each.name.split()[-1] for each in left_out} == inapplicable
    assert run.forecast().is_bound == (not inapplicable)


@pytest.mark.parametrize("method", ["certified", "centering"])
@pytest.mark.parametrize("R", [{"kernel": INVERSE}, {"direction": "(1 - θ)/v - v^(1 + 1/n)"}])
def test_a_saved_variant_replays_exactly_and_goes_on(method, R, tmp_path, monkeypatch):
    settings = Settings(method, theta="1/(4*n)", tau="1/(9*n)", proximity="1/v - v", **R)
    whole = advanced(Run(BASE, settings), 30)
    advanced(run := Run(BASE, settings), 20)
    monkeypatch.setattr(run_file, "_SAVED_CHECKPOINT_BYTES", 0)
    save_run(tmp_path / "run.fullnt", run)
    loaded = load_run(tmp_path / "run.fullnt")
    assert loaded.settings == settings
    assert len(loaded.archive.checkpoints.points) < 5
    advanced(loaded, 30)
    for original in whole:
        np.testing.assert_array_equal(loaded.iterate_at(original.k).point.X, original.point.X)


def test_the_result_of_a_variant_can_be_pickled():
    result = solve(BASE, "certified", kernel=INVERSE, max_iter=2)
    assert pickle.loads(pickle.dumps(result)).message == result.message


def test_what_if_puts_each_theta_into_the_direction_and_measures_the_typed_proximity():
    variant = {"direction": "(1 - theta)/v - v", "proximity": "1 - v^2", "zeta": 10}
    run = Run(BASE, Settings("certified", **variant))
    (start,) = advanced(run, 0)
    with numerics(BASE):
        curve = what_if(options := StepOptions(start, run.plan), 1)
        place = np.searchsorted(curve.theta, 0.3)
        previewed = step_phases(options, theta := curve.theta[place]).landing
    taken = solve(BASE, "certified", theta=theta, max_iter=1, **variant).trace["proximity"][1]
    assert curve.delta[place] == pytest.approx(taken, rel=1e-9)
    assert run.plan.parameters.proximity_of(previewed) == pytest.approx(taken, rel=1e-9)


def trials_of(method, **settings):
    with numerics(BASE):
        return list(theta_trials(BASE, Plan.of(BASE, Settings(method, **settings))))


@pytest.mark.parametrize(
    "variant", [{}, {"direction": "(1 - theta)/v - v", "proximity": "1 - v^2"}]
)
def test_the_largest_theta_stays_within_tau_and_a_little_more_does_not(variant):
    best = largest_within_tau(trials_of("certified", zeta=10, max_iter=3, **variant))
    within, beyond = (
        solve(BASE, "certified", zeta=10, theta=factor * best.theta, **variant)
        for factor in (1, 1.011)
    )
    assert (within.status, within.iterations) == ("optimal", best.iterations)
    assert best.largest_proximity == within.trace["proximity"].max() <= 0.2
    assert beyond.trace["proximity"].max() > 0.2


def test_no_theta_is_found_for_a_direction_that_leads_away():
    trials = trials_of("centering", direction="v - 1")
    assert largest_within_tau(trials) is None and trials[-1].theta < 1 / 45 / 5
