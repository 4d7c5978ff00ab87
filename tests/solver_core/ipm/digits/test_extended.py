import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from solver_core.errors import Breakdown
from solver_core.ipm.digits.extended import Extended, norm_bound


def as_decimals(values):
    return np.vectorize(lambda value: Decimal(repr(float(value))), [object])(values)


def fractions(array):
    return array.integers() * np.array(Fraction(2) ** array.exponent)


def times(array, factor):
    return array.times(factor, np.matmul, factor.limbs.shape[1], norm_bound(factor.rounded()))


def test_a_decimal_is_held_far_beyond_its_double():
    values = np.array([[0.1, -1e-30], [3e40, 0.0]])
    array = Extended.of_decimals(as_decimals(values), -300)
    assert abs(fractions(array)[0, 0] - Fraction(1, 10)) < Fraction(2) ** -300
    assert array.rounded() == pytest.approx(values, rel=array.relative_rounding, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_a_chain_of_products_stays_within_its_error_bound(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(4, 6)) * 10.0 ** rng.integers(-8, 8, (4, 6))
    array = Extended.of_decimals(as_decimals(values), -400)
    exact = np.vectorize(Fraction, [object])(as_decimals(values))
    for _ in range(12):
        factor = Extended.near(rng.normal(size=(6, 6)) * 10.0 ** rng.integers(-3, 4), 45)
        array, exact = times(array, factor), exact @ fractions(factor)
        assert np.abs(array.limbs).max() <= 2**19
        error = math.sqrt(((fractions(array) - exact) ** 2).sum())
        assert 2.0 ** (array.log_error - 30) < error <= 2.0**array.log_error
    assert len(array.limbs) < 25  # those below the error were dropped


def test_products_of_exact_arrays_are_exact_even_where_they_cancel():
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(30, 30))
    first, second = Extended.near(matrix, 50), Extended.near(np.linalg.inv(matrix), 50)
    product, exact = times(first, second), fractions(first) @ fractions(second)
    assert (fractions(product) == exact).all()
    assert product.rounded() == pytest.approx(exact.astype(float), rel=1e-14, abs=0)


def test_a_sum_that_could_round_is_refused():
    wide = Extended.near(np.ones((1, 9000)), 30)
    with pytest.raises(Breakdown):
        wide.times(Extended.near(np.ones((9000, 1)), 30), np.matmul, 9000, 1.0)


def test_the_norm_bound_is_above_the_norm_and_near_it():
    stack = np.random.default_rng(1).normal(size=(3, 20, 20)) * 1e100
    largest = np.linalg.norm(stack, 2, axis=(1, 2)).max()
    assert largest <= norm_bound(stack) <= 1.5 * largest
