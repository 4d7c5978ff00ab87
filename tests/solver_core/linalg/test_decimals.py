import numpy as np

from solver_core.linalg import is_computed


def test_only_long_decimals_count_as_computed():
    typed = [0, 0.1, -1e-18, 6e-170, 1e20, 1e100, 2.0**53, 2.00000000001, 0.123456789012345]
    computed = [0.1 + 0.05, 1 / 3, -(2.0**-600), 2.0**70, np.cos(np.pi / 2)]
    assert not is_computed(np.array(typed)).any()
    assert is_computed(np.array(computed)).all()
