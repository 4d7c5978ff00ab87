import os

import pytest
from hypothesis import settings

from tests.data import SHARED

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Parallel workers inherit this. With more BLAS threads than cores, a solve is far slower."""
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared_data") and not (SHARED / "sdplib").is_dir():
        pytest.skip("SDPLIB and the public files are not in FULLNT_DATA")
