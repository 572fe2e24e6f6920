"""Importing the plain tables, or others in their place."""

from itertools import count

import pytest

from tests.support.lists import gather, write
from tests.support.survey_lists import FISH, HAULS, LENGTHS


@pytest.fixture
def read(tmp_path):
    numbers = count()

    def run(hauls=HAULS, lengths=LENGTHS, fish=FISH, files=None, **settings):
        plain = {"hauls.csv": hauls, "lengths.csv": lengths, "fish.csv": fish}
        files = {name: one for name, one in plain.items() if one is not None} | (files or {})
        return gather("survey", write(tmp_path / f"in{next(numbers)}", files), **settings)

    return run


@pytest.fixture
def only(read):
    return lambda files, **settings: read(None, None, None, files, **settings)


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    files = {"hauls.csv": HAULS, "lengths.csv": LENGTHS, "fish.csv": FISH}
    found = gather("survey", write(tmp_path_factory.mktemp("plain") / "in", files))
    assert not found.told("warning")
    assert found.tables["fish"]["weight"].tolist() == FISH.weight.tolist()
    return found.tables
