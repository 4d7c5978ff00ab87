import math

import pytest

from solver_core import InputError
from solver_core.problem import limits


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
    assert limits.container_limit(tmp_path) == limit


def test_a_problem_that_the_container_cannot_hold_is_refused(monkeypatch):
    limits.check_size(1, [3000])
    monkeypatch.setattr(limits, "container_limit", lambda: 10**8)
    with pytest.raises(InputError, match="this container has 100 MB"):
        limits.check_size(1, [3000])
