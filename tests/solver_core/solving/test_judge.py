from fractions import Fraction

import pytest

from solver_core.evidence import Bounds, Miss, ModelErrors
from solver_core.solving import Evidence, Status, is_unverified, judge

EPS = 1e-7
TIGHT = Bounds(Fraction(1) - Fraction(1, 10**8), Fraction(1) + Fraction(1, 10**8))
SMALL_ERRORS = Evidence(
    value=Fraction(1), rule_error=1e-8, dimacs_error=1e-8, errors=ModelErrors(1e-8, 1e-8, Miss())
)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({}, "optimal"),
        ({"infeasible_side": "primal"}, "primal_infeasible"),
        ({"infeasible_side": "dual", "is_stopped": True}, "dual_infeasible"),
        ({"is_stopped": True}, "stopped"),
        ({"is_at_limit": True}, "iteration_limit"),
        ({"rule_error": 1e-5, "dimacs_error": 1e-5}, "near_optimal"),
        ({"rule_error": 1e-2, "dimacs_error": 1e-2}, "stalled"),
        ({"rule_error": 1e-2, "dimacs_error": 1e-2, "bounds": TIGHT}, "optimal"),
        ({"bounds": Bounds(Fraction(2), None)}, "stalled"),
        ({"expected": Bounds(None, Fraction(0))}, "stalled"),
        ({"errors": ModelErrors(1.0, 0.0, Miss())}, "stalled"),
        ({"errors": ModelErrors(0.0, 1.0, Miss())}, "near_optimal"),
        ({"errors": ModelErrors(0.0, 0.0, Miss(0.5, 0)), "bounds": TIGHT}, "stalled"),
        ({"is_unattained": True}, "near_optimal"),
        ({"disagreement": 0.1, "bounds": TIGHT}, "stalled"),
        ({"value": Fraction(10**300), "bounds": TIGHT}, "stalled"),
    ],
)
def test_the_status_follows_from_the_evidence(change, status):
    assert judge(SMALL_ERRORS._replace(**change), EPS) == status


def test_a_large_constant_excuses_no_error():
    evidence = SMALL_ERRORS._replace(value=Fraction(10**9), errors=ModelErrors(1.0, 0.0, Miss()))
    assert judge(evidence, EPS) == "optimal"
    assert judge(evidence._replace(constant=1e9), EPS) == "stalled"


@pytest.mark.parametrize(
    ("status", "bounds", "is_sound", "is_doubted"),
    [
        (Status.OPTIMAL, TIGHT, False, False),
        (Status.OPTIMAL, TIGHT._replace(upper=None), True, False),
        (Status.OPTIMAL, TIGHT._replace(upper=None), False, True),
        (Status.NEAR_OPTIMAL, TIGHT._replace(upper=None), True, True),
        (Status.NEAR_OPTIMAL, Bounds(Fraction(0), Fraction(1)), True, True),
        (Status.OPTIMAL, Bounds(), True, True),
        (Status.STALLED, Bounds(), False, False),
    ],
)
def test_a_value_is_unverified_unless_something_vouches_for_it(
    status, bounds, is_sound, is_doubted
):
    assert is_unverified(status, bounds, is_sound) == is_doubted
