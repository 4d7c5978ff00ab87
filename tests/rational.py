"""Linear algebra in exact rational arithmetic, on arrays of `Fraction`."""

from fractions import Fraction

import numpy as np

from tests.transcription import dense

exactly = np.vectorize(Fraction, otypes=[object])
as_decimals = np.vectorize(lambda x: Fraction(repr(float(x))), otypes=[object])


def exact_data(problem, reading=as_decimals):
    return [reading(part) if part.size else part.astype(object) for part in dense(problem)]


def is_positive_definite(B):
    B = B.copy()
    for k in range(len(B)):
        if B[k, k] <= 0:
            return False
        B[k + 1 :] -= np.outer(B[k + 1 :, k] / B[k, k], B[k])
    return True


def solved(M, rhs):
    """Solve with a positive definite M."""
    rows = np.column_stack([M, rhs])
    for k in range(len(M)):
        rows[k] /= rows[k, k]
        others = np.arange(len(M)) != k
        rows[others] -= np.outer(rows[others, k], rows[k])
    return rows[:, -1]


def projected(A, b, X, weights):
    """Return the solution of A(X) = b that is nearest to X, entry (i, j) in units of its weight."""
    flat, squares = A.reshape(len(A), -1), weights.ravel() ** 2
    y = solved((flat * squares) @ flat.T, b - flat @ X.ravel())
    return X + (squares * (y @ flat)).reshape(X.shape)
