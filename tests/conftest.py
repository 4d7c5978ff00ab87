import os
import sys
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

from tests.data import expected, has_shared_data, shared_access, shared_folder

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if sys.platform == "win32":  # There Qt's offscreen platform finds no font, and draws no text.
    os.environ["QT_QPA_FONTDIR"] = str(Path(matplotlib.get_data_path(), "fonts", "ttf"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Parallel workers inherit this. With more BLAS threads than cores, a solve is far slower."""
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """A path that a module took on import could reach a test without the marker."""
    with shared_access(False):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    with shared_access(item.get_closest_marker("shared_data") is not None):
        return (yield)


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared_data") and not has_shared_data():
        pytest.skip("SDPLIB and the public files are not in FULLNT_DATA or ../shared/data")


def pytest_generate_tests(metafunc):
    """`shared_data(rows=FOLDER)` runs a test with each `row` of that folder's table."""
    marker = metafunc.definition.get_closest_marker("shared_data")
    if marker is None or "rows" not in marker.kwargs:
        return
    with shared_access(True):
        folder = shared_folder(marker.kwargs["rows"])
    rows = expected(folder) if has_shared_data() else [{"file": "absent"}]
    metafunc.parametrize("row", rows, ids=lambda row: row.get("file") or row["name"])
