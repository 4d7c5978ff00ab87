"""The test data. SDPLIB and the public files are other people's, so not in the project."""

import csv
import os
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
FAULTS = ROOT / "tests" / "faults"
VERDICTS = ROOT / "tests" / "verdicts"
EXAMPLES = ROOT / "assets" / "examples"

_SHARED = Path(os.environ.get("FULLNT_DATA", ROOT.parent / "shared" / "data")).absolute()
_may_read_shared = True  # Benchmarks may. Under pytest, conftest.py decides for each test.


def expected(folder):
    """The rows of a folder's table of expected results."""
    with (folder / "expected.tsv").open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def shared_folder(name):
    """The folder `sdplib` or `public`. This is the only way to the shared data."""
    if not _may_read_shared:
        raise RuntimeError("only a running test that is marked shared_data may use the shared data")
    return _SHARED / name


def sdplib_file(name):
    return shared_folder("sdplib") / f"{name}.dat-s"


def has_shared_data():
    return all((_SHARED / name / "expected.tsv").is_file() for name in ("sdplib", "public"))


@contextmanager
def shared_access(is_allowed):
    global _may_read_shared
    before, _may_read_shared = _may_read_shared, is_allowed
    try:
        yield
    finally:
        _may_read_shared = before
