"""The commands new, run and show for scripts and notebooks, with DataFrames in and out."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from xlfish import actions, commands
from xlfish.book.layout import Column, Name, Table
from xlfish.cells import Cell, CellError, as_text
from xlfish.formats.records import age_of, heading_of
from xlfish.formats.text import to_csv
from xlfish.formats.values import Unreadable, parse
from xlfish.kinds import Field, Number
from xlfish.kit.building.account import ON_SHOW
from xlfish.kit.importing.sources import FRAME
from xlfish.kit.record import RUNS
from xlfish.report import Report, XlfishError, XlfishWarning

Place = str | os.PathLike[str]

warnings.simplefilter("always", XlfishWarning, append=True)  # a result that is still stale is still to be told of


def new(method: str, book: Place, *sources: Place | pd.DataFrame, force: bool = False, **settings: Any) -> Path:
    """Make a workbook from files, folders and DataFrames, or with none of them the example.

    A keyword names an input. Given a DataFrame it is a source, and says what that holds.
    """
    frames = {f"table {at}": one for at, one in enumerate(sources, 1) if isinstance(one, pd.DataFrame)}
    frames |= {name: settings.pop(name) for name, value in list(settings.items()) if isinstance(value, pd.DataFrame)}
    paths = [_path(one) for one in sources if not isinstance(one, pd.DataFrame)]
    with tempfile.TemporaryDirectory(prefix="xlfish-") as folder, _telling() as report:
        for name, frame in frames.items():  # as files, so that the one reader checks them too
            paths.append(Path(folder, name + FRAME))
            paths[-1].write_text(to_csv(_rows(frame)), encoding="utf-8")
        try:
            commands.new(method, _path(book), report, paths, _settings(settings), force)
        except XlfishError as error:
            error.args = (str(error).replace(folder + os.sep, ""),)
            raise
    return _path(book)


def run(
    book: Place,
    *actions: str,
    out: Place | None = None,
    force: bool = False,
    sources: Sequence[Place] = (),
    **settings: Any,
) -> str:
    """Set these inputs and do these actions, or else the workbook's main one. Returns what they have to say.

    `sources` are files or folders for add_year.
    """
    with _telling() as report:
        target = None if out is None else _path(out)
        return "\n".join(
            commands.run(
                _path(book), actions, report, _settings(settings), target, force, sources=[*map(_path, sources)]
            )
        )


def read(book: Place, name: str) -> Any:
    """A named range as a DataFrame, or the value of one cell. It warns unless the result is up to date."""
    with _telling() as report:
        rows = commands.show(_path(book), name, report)
    if errors := [cell for row in rows for cell in row if isinstance(cell, CellError)]:
        raise XlfishError(f"{name} holds the error {errors[0]}. Correct it in the workbook.")
    declared = _declared(name.lower())
    if isinstance(declared, Table):
        return _frame(declared, rows[0], rows[1:])
    if isinstance(declared, Column):
        return pd.DataFrame({declared.field.heading: _column([row[0] for row in rows], declared.field)})
    cells = [cell for row in rows for cell in row]
    if declared and len(declared.default) == 2:
        return pd.DataFrame([cells[:1] + cells[-1:]], columns=["first", "last"], dtype=float)
    return pd.DataFrame(rows) if len(cells) > 1 else next(iter(cells), None)


@contextmanager
def _telling() -> Iterator[Report]:
    report = Report()
    try:
        yield report
    finally:
        for warning in report.warnings:
            warnings.warn(str(warning), XlfishWarning, stacklevel=4)


def _path(place: object) -> Path:
    if not isinstance(place, str | os.PathLike):
        raise XlfishError(f"Expected the path of a file or folder, but found a {type(place).__name__}.")
    return Path(place).expanduser()


def _cell(value: Any) -> Cell:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return None
    if isinstance(value, np.float32):  # whose 0.1 is not a float's
        return float(str(value))
    return float(value) if isinstance(value, float | np.floating) else str(value)


def _settings(settings: Mapping[str, Any]) -> list[str]:
    """As `--set` takes them."""
    spelt = []
    for name, value in settings.items():
        if isinstance(value, pd.DataFrame | pd.Series | Mapping | set):
            text = f"{name} takes a value, or a list in the order of its cells, and not a {type(value).__name__}."
            raise XlfishError(f"{text} A table is given to new, as a DataFrame.")
        values = np.ravel(np.array(value, dtype=object)) if pd.api.types.is_list_like(value) else [value]
        spelt.append(f"{name}={';'.join(as_text(_cell(one)) for one in values)}")
    return spelt


def _rows(frame: pd.DataFrame) -> list[list[Cell]]:
    """With its index, if that has a name or can only be the years or the ages."""
    if frame.columns.nlevels > 1:
        raise XlfishError("A DataFrame must have one row of headings. Flatten its columns.")
    headings = [heading_of(_cell(heading)) for heading in frame.columns]
    is_years = all(_is_year(heading_of(_cell(label))) for label in frame.index)
    if any(frame.index.names):
        frame = frame.reset_index(drop=all(name in frame.columns for name in frame.index.names))
    elif is_years and not any("year" in heading for heading in headings):
        frame = frame.reset_index(names="year")
    elif all(map(_is_year, headings)):
        frame = frame.reset_index(names="age")
    columns = [[_cell(heading), *map(_cell, column.to_numpy())] for heading, column in frame.items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _is_year(text: str) -> bool:
    return text.isdigit() and 1800 <= int(text) <= 2200


def _declared(name: str) -> Name | None:
    method = actions.METHODS.get(name.partition("_")[0])
    return next((one for one in (RUNS, *ON_SHOW, *(method.names if method else ())) if one.name == name), None)


def _frame(table: Table, header: Sequence[Cell], rows: Sequence[Sequence[Cell]]) -> pd.DataFrame:
    fields = {heading_of(field.heading): field for field in (*table.keys, *table.fields)}
    columns = []
    for at, cell in enumerate(header):
        age = age_of(cell) if table.by_age else None
        field = fields.get(heading_of(cell)) if age is None else table.by_age
        columns.append(_column([row[at] for row in rows], field).rename(as_text(cell) if age is None else age))
    return pd.concat(columns, axis=1)


def _column(cells: Sequence[Cell], field: Field | None) -> pd.Series:
    """Codes stay text, and years, ages and counts are whole numbers."""
    if field and not isinstance(field.kind, Number):
        return pd.Series([as_text(cell) or None for cell in cells])
    with suppress(Unreadable):  # any other text is given as it stands
        numbers = pd.Series([parse(cell, Number(-np.inf, np.inf)) for cell in cells], dtype=float)
        is_whole = (field is None or field.number_format == "0") and (numbers % 1 == 0).all()
        return numbers.astype(int) if is_whole else numbers
    return pd.Series(cells)
