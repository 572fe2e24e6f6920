"""Importing a workbook of given sheets."""

import pytest

from tests.support.kept import (
    gathered,
    warnings_of,
    write_book,
)


@pytest.fixture
def read(tmp_path):
    def from_sheets(sheets, **options):
        data, sources = gathered(write_book(tmp_path / "in.xlsx", sheets, **options))
        return data, warnings_of(sources)

    return from_sheets
