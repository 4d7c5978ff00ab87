import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import InputError
from solver_core.expressions import real_function, typeset
from solver_core.expressions.derivatives import FUNCTIONS

T = np.array([0.3, 0.7, 0.9])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/(4*n)", 1 / 36),
        ("1/4*n", 9 / 4),
        ("1 -n", -8),
        ("-n^2", -81),
        ("n**-0.5", 1 / 3),
        ("1/(2·√n) − 1e-1", 1 / 6 - 0.1),
        ("n⁻¹ + n² × π", 1 / 9 + 81 * math.pi),
        ("np.sqrt(n) ./ ln(e^2)", 1.5),
        ("\t2 *\xa0arctan (1)\r\n", math.pi / 2),
    ],
)
def test_a_formula_has_its_usual_value_also_when_typeset(text, value):
    assert real_function(text, "n")(n=9) == pytest.approx(value, rel=1e-15)
    assert real_function(typeset(text), "n")(n=9) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(t^2/2 + 0.1)" for name in FUNCTIONS),
        "t^t",
        "2^(1/t) - 3/t",
        "t^-1.5 * (1 - t)/(1 + t^2)",
    ],
)
def test_derivatives_are_exact_to_rounding(text):
    """Cauchy's integral formula gives them from the values on a circle."""
    turns, radius = np.exp(2j * np.pi * np.arange(64) / 64), 0.05
    function = real_function(text, "t")
    on_circle = function._evaluate({"t": T[:, None] + radius * turns})
    jet = function.with_derivatives(T)
    np.testing.assert_allclose(jet.value, function(t=T), rtol=1e-15)
    np.testing.assert_allclose(jet.slope, (on_circle / turns).mean(1) / radius, rtol=1e-12)
    curvature = 2 * (on_circle / turns**2).mean(1) / radius**2
    np.testing.assert_allclose(jet.curvature, curvature, rtol=1e-10)


@pytest.mark.parametrize(("power", "derivatives"), [(0, (0, 0)), (1, (1, 0)), (2, (0, 2))])
def test_a_power_of_zero_has_derivatives(power, derivatives):
    jet = real_function(f"(t - 1)^{power}", "t").with_derivatives(np.array(1.0))
    assert (jet.slope, jet.curvature) == derivatives


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(15n)", r"as in 15\*n"),
        ("2(1 - n)", r"as in 2\*\("),
        ("n(1 - n)", r"as in n\*\("),
        ("1/m", "'m' is unknown; it may use n"),
        ("log n", "operator is missing"),
        ("gamma(n)", "no function gamma; there are log"),
        ("0,5", "decimals with a point"),
        ("(1 - n", "never closed"),
        ("2^n^2", "brackets"),
        ("", "missing"),
        ("__import__(os)", "no function __import__"),
        ("n+" * 200 + "n", "300 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_formula_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        real_function(text, "n")


@given(st.lists(st.sampled_from([*"t10e.+-*/^()[]';@ √²", "log(", "1e308"])).map("".join))
def test_any_text_is_a_function_or_an_input_error(text):
    try:
        function = real_function(text, "t")
    except InputError:
        return
    assert function(t=T).shape == function.with_derivatives(T).slope.shape == T.shape
