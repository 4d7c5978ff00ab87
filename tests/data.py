"""The test data. SDPLIB and the public files are other people's, so not in the project."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("FULLNT_DATA", ROOT.parent / "shared" / "data"))
CASES = ROOT / "tests" / "cases"
FAULTS = ROOT / "tests" / "faults"
VERDICTS = ROOT / "tests" / "verdicts"
EXAMPLES = ROOT / "assets" / "examples"


def expected(folder):
    """The rows of a folder's table, or none if it is absent."""
    if not (folder / "expected.tsv").exists():
        return []
    with (folder / "expected.tsv").open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def sdplib_file(name):
    return SHARED / "sdplib" / f"{name}.dat-s"
