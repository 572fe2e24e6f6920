"""The DATRAS records among the user's files, and the user's choices about them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table, Value
from xlfish.cells import Cell
from xlfish.formats import datras
from xlfish.formats.columns import Arrays
from xlfish.formats.datras.files import Sheet
from xlfish.formats.datras.reader import Unchosen, exchange_sheet
from xlfish.formats.places import Place
from xlfish.formats.tables import File, list_files, read_files
from xlfish.kit.importing.choices import ALL, Choice, Reading, pairs
from xlfish.kit.importing.offers import CHOSEN, HOW
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.long_tables import most_rows
from xlfish.methods.survey.selecting.relations import FEWEST_FOR_A_YEAR
from xlfish.report import Progress, Report, XlfishError
from xlfish.sheets.survey import layout

DATRAS = "datras"  # as taken_for: the records say themselves which table they are


class Records(NamedTuple):
    origins: list[Path | Sheet]
    picks: dict[str, list[str]]  # what is picked in one file is picked in all


def find(sources: Sources) -> tuple[Records, list[File]]:
    """Also gives the files, or their sheets, that hold other things."""
    sources.left = paths = datras.exchange_files(sources.paths)
    for path, is_named in list_files(sources.paths).items():
        if path.suffix.lower() == ".zip" and not is_named and path not in paths:
            sources.report.warn("No DATRAS records were found in this zip, and it was passed over.", path.name)
    sources.expect([*(table.name for table in layout.LONG), DATRAS])
    records, files = Records([], {}), []
    for path in paths:
        if not _take(records, path, path.name, sources):
            files += read_files([path])
    for file in sources.files:
        sheets, others = [], []
        for grid in sources.grids(file):
            place = Place(file.label, grid.sheet)
            picks = [pick for pick in file.picks if pick.is_on(file.label, grid.sheet)]
            sheet = exchange_sheet(grid) if picks or not file.picks else None
            if sheet and _take(records, sheet, str(place), sources):
                sheets.append(sheet)
            else:
                others += picks if file.picks else [place]
        if others or not sheets:
            files.append(file._replace(picks=tuple(others)) if sheets else file)
    return records, files


def _take(records: Records, origin: Path | Sheet, place: str, sources: Sources) -> bool:
    """False if the user wants it read as a plain table."""
    choice = sources.choice_at(place)
    if choice and not choice.taken_for:
        sources.tell(Reading(place, why="You chose to pass it over."))
    elif choice and DATRAS not in choice.taken_for:
        return False
    else:
        why = f"{CHOSEN if choice else ''} It holds DATRAS records.".strip()
        rows = {heading: values[0] for heading, values in choice.rows.items()} if choice else {}
        sources.tell(Reading(place, taken_for=DATRAS, why=why, rows=pairs(rows)))
        records.origins.append(origin)
        if choice:
            _add_picks(records, choice)
    return True


def _add_picks(records: Records, choice: Choice) -> None:
    if choice.units or choice.columns:
        raise XlfishError("DATRAS records say their own columns and units. Clear unit and columns.", choice.origin)
    for heading, (typed, *values) in choice.rows.items():
        wanted = [] if typed.lower() == ALL else values
        if records.picks.setdefault(heading, wanted) != wanted:
            raise XlfishError(f"Another row picks another {heading}. Write it once, for all the files.", choice.origin)


def read(
    records: Records, species: str, quarter: int | None, sources: Sources, progress: Progress
) -> dict[Table, Arrays]:
    settings, report = {"species": layout.SPECIES, "quarter": layout.QUARTER}, sources.report
    if both := records.picks.keys() & settings.keys():
        raise XlfishError(f"For DATRAS records, set {settings[min(both)].name}, and clear it under rows.")
    try:
        found = datras.read_datras(
            records.origins, species, quarter, report, progress, most_rows(layout.FISH), records.picks
        )
    except Unchosen as error:
        if error.what not in settings:
            cure = f"Write under rows, for any one file: Survey = {error.options[0]}; or, to pool them, Survey = {ALL}."
            raise XlfishError(f"{error} These are not pooled unasked. {cure} {HOW}") from None
        asked = {settings[error.what]: error.options}
        if not quarter:
            asked.setdefault(layout.QUARTER, ("1", "2", "3", "4"))
        for setting, options in asked.items():
            sources.ask(setting, options)
        options = " ".join(f"--set {setting.name}=..." for setting in asked)
        raise XlfishError(f"{error} Choose on the Import sheet, or in a terminal add {options}") from None
    sizes = (len(table["haul"]) for table in (found.hauls, found.lengths, found.fish))
    text = "{:,} of hauls, {:,} of lengths, {:,} of fish.".format(*sizes)
    report.note(f"Rows read for species {found.species} in quarter {quarter}: {text}")
    fish = found.fish | {"plus": np.where(found.fish["plus"], "yes", "")}
    return {
        layout.ALL_HAULS: found.hauls,
        layout.LENGTHS: found.lengths,
        layout.FISH: fish,
        layout.CATCHES: found.catches,
    }


def settings_for(tables: dict[Table, Arrays], index_of: str, report: Report) -> dict[Value, Cell]:
    """A haul with no record caught none. Some recorded weights are 100 times off, so lengths are the better guide."""
    if np.count_nonzero(tables[layout.FISH]["weight"] > 0) >= FEWEST_FOR_A_YEAR:
        return {layout.NOT_GIVEN: "zero", layout.CATCH_FROM: "lengths"}
    if index_of == "biomass":
        a, b = (one.name for one in layout.WEIGHT_LENGTH)
        report.warn(
            f"Too few fish were weighed for a weight at length. Unless {a} and {b} are set, the biomass is that of the "
            "recorded catch weights, of which some in DATRAS are in the wrong unit. Look them over."
        )
    return {layout.NOT_GIVEN: "zero"}
