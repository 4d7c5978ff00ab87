import io

import numpy as np
import pytest

from solver_core import InputError, solve
from tests.solver_core.formats.samples import read


def npz(**arrays):
    np.savez(stream := io.BytesIO(), **arrays)
    return stream.getvalue()


def test_plain_arrays():
    assert solve(read(npz(C=np.diag([3, 2]), A=[np.eye(2)], b=[1]))).objective == pytest.approx(
        2, rel=1e-6
    )


def test_nothing_is_unpickled_or_assumed():
    with pytest.raises(InputError, match="Python objects"):
        read(npz(C=np.eye(2), A=np.array([{}]), b=[1]))
    with pytest.raises(InputError, match="has no b"):
        read(npz(C=np.eye(2), A=[np.eye(2)]))


@pytest.mark.parametrize(
    "other", [{"about": '{"version": 9}'}, {"about": np.array([{}])}, {"indices": [1, 2]}]
)
def test_other_arrays_are_named_and_left(other):
    problem = read(npz(C=np.eye(2), A=[np.eye(2)], b=[1], **other))
    assert problem.warnings == (f"The archive's other arrays are not used: {next(iter(other))!r}.",)


def test_symmetry_is_judged_in_the_arrays_own_precision():
    C = np.array([[2, 1], [1 + 2e-7, 2]])
    result = solve(read(npz(C=C.astype(np.float32), A=[np.eye(2)], b=[1])))
    assert result.objective == pytest.approx(1, rel=1e-6)
    for refused in (C, np.triu(C).astype(np.float32)):
        with pytest.raises(InputError, match="not symmetric"):
            read(npz(C=refused, A=[np.eye(2)], b=[1]))


def test_an_index_is_not_rounded():
    with pytest.raises(InputError, match="whole numbers"):
        read(npz(block_sizes=[2], indices=[[1], [0], [0.5]], values=[1], b=[1]))
