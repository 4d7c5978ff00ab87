import math
import sys

import numpy as np
import psutil
import pytest

from solver_core import InputError, Problem
from solver_core.cones import Cone, ConeKind
from solver_core.linalg import memory
from solver_core.problem import Entries, limits


@pytest.mark.parametrize(
    ("groups", "files", "limit"),
    [
        ("0::/", {"memory.max": "1000\n"}, 1000),
        ("0::/", {"memory.max": "max\n"}, math.inf),
        ("0::/job/step", {"job/memory.max": "70", "job/step/memory.max": "max"}, 70),
        ("5:cpu:/\n4:memory:/docker/1f", {"memory/memory.limit_in_bytes": "500"}, 500),
        ("4:memory:/job", {"memory/job/memory.limit_in_bytes": "30"}, 30),
    ],
)
def test_the_limit_of_either_version_of_control_groups(tmp_path, groups, files, limit):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    assert memory.container_limit(tmp_path) == limit


def test_a_problem_that_the_container_cannot_hold_is_refused(monkeypatch):
    limits.check_size(1, [3000])
    monkeypatch.setattr(memory, "container_limit", lambda: 10**8)
    with pytest.raises(InputError, match="this container has 100 MB"):
        limits.check_size(1, [3000])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_so_is_one_that_the_ulimit_does_not_allow(monkeypatch):
    cap = psutil.Process().memory_info().vms + 10**8
    monkeypatch.setattr("resource.getrlimit", lambda kind: (cap, cap))
    with pytest.raises(InputError, match="under its ulimit"):
        limits.check_size(1, [5000])


def test_free_variables_have_a_limit_of_their_own():
    limits.check_cones(0, [Cone(ConeKind.FREE, 3_000_000), Cone(ConeKind.NONNEGATIVE, 3_000_000)])
    with pytest.raises(InputError, match="6,000,000 free variables are above the limit"):
        limits.check_cones(0, [Cone(ConeKind.FREE, 6_000_000)])


def test_a_schur_matrix_beyond_superlu_is_refused_by_name():
    """Each of 1,000 scalars is in 300 constraints, which makes 90 million nonzeros."""
    rows = np.arange(300_000)
    with pytest.raises(InputError, match="over 70,000,000 nonzeros"):
        Problem([-1000], Entries.of(rows + 1, rows // 300, rows // 300, 1.0), np.ones(len(rows)))
