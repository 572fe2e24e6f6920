import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as some

from xlfish.formats import model_cfg
from xlfish.report import Report, XlfishError

TEXT = '# saved\n$minAge\n# a comment\n 1 \n\n$keyCorObs\n 0 -1\n 1 2\n$obsCorStruct\n "ID" "AR"\n$constRecBreaks\n  \n'
VALUES = {"minAge": [[1]], "keyCorObs": [[0, -1], [1, 2]], "obsCorStruct": [["ID", "AR"]], "constRecBreaks": []}


def read(data):
    return model_cfg.read(data, "model.cfg", Report())


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.replace(" ", "\t").encode(),
        TEXT.replace('"ID" "AR"', "“ID” AR # typed").replace("-1", "−1").encode(),
        TEXT.replace("\n# a comment\n", "").encode(),
    ],
)
def test_a_file_is_read_however_it_was_saved(data):
    assert model_cfg.is_one(data)
    assert read(data).values == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT + "$minAge\n2", r"line 13: \$minAge is given a second time"),
        (TEXT.replace("0 -1", "0,-1"), r'line 7: "0,-1" under \$keyCorObs'),
        ("Cod\n" + TEXT, "line 1: Expected a key"),
        ("# nothing\n", "has no key"),
        (TEXT + " " * 2**20, "too large"),
    ],
    ids=range(5),
)
def test_a_fault_is_refused_with_its_line(text, message):
    with pytest.raises(XlfishError, match=message):
        read(text.encode())


def test_na_is_nan_and_other_files_are_no_configuration():
    assert math.isnan(read(model_cfg.write({"keyCorObs": [[math.nan]]}).encode()).values["keyCorObs"][0][0])
    assert not model_cfg.is_one(b"Catch numbers\n1 2\n")


_VALUES = some.one_of(some.integers(-5, 3000), some.sampled_from(["ID", "AR", 0.25, 1e-7, -math.inf]))
_ROWS = some.lists(some.lists(_VALUES, min_size=1, max_size=4), max_size=3)


@pytest.mark.slow
@given(some.dictionaries(some.text("abXY", min_size=1, max_size=5), _ROWS, min_size=1, max_size=4))
def test_what_is_written_is_read(values):
    assert read(model_cfg.write(values).encode()).values == values


@given(some.binary(max_size=20), some.integers(0, len(TEXT)))
def test_any_bytes_are_read_or_refused(stray, place):
    with suppress(XlfishError):
        found = read(TEXT.encode()[:place] + stray + TEXT.encode()[place:])
        assert found.values.keys() == found.places.keys() != set()
