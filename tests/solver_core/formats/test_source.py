import bz2
import gzip
import lzma

import pytest

from solver_core import InputError, load
from solver_core.errors import Cancelled
from solver_core.formats.readers import read_file
from solver_core.problem import limits
from tests.checks import assert_same_data
from tests.data import CASES
from tests.solver_core.formats.samples import CBF, PENTAGON, SDPA, read


@pytest.mark.parametrize(
    ("text", "graph"),
    [(SDPA, None), (CBF, None), (PENTAGON, "theta")],
    ids=["sdpa", "cbf", "graph"],
)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r"), ("cp1252", " \n\n")],
)
def test_any_encoding_and_line_end_gzipped_under_any_name(
    text, graph, encoding, line_end, tmp_path
):
    (path := tmp_path / "problem.0").write_bytes(
        gzip.compress(text.replace("\n", line_end).replace(" ", "\t").encode(encoding))
    )
    assert_same_data(load(path, graph=graph), read(text, graph))


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_packed_file_is_read_whole_or_refused(packing, tmp_path):
    data = packing.compress(SDPA[:20].encode()) + packing.compress(SDPA[20:].encode())
    (path := tmp_path / "problem").write_bytes(data)
    assert_same_data(load(path), read(SDPA))
    path.write_bytes(data[:-9])
    with pytest.raises(InputError, match="damaged or cut short"):
        load(path)


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_file_that_unpacks_past_the_limit_is_refused(packing, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**6)
    (path := tmp_path / "large.gz").write_bytes(packing.compress(b" " * 2 * 10**6))
    with pytest.raises(InputError, match=r"unpacks to at least .* above the limit of 1 MB"):
        load(path)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            load(path)


def test_a_file_that_is_not_what_its_name_says(tmp_path):
    (tmp_path / "junk.mat").write_bytes(b"hello")
    with pytest.raises(InputError, match=r"does not start like a \.mat file"):
        load(tmp_path / "junk.mat")


def test_reading_can_be_cancelled():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_file(CASES / "base.dat-s", progress=cancel)
