"""Read exchange files into the three tables of one species and quarter."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xlfish.cells import MOST_ROWS, Grid, as_text
from xlfish.formats.datras import columns, convert, files, scan, species
from xlfish.formats.datras.blocks import find_blocks
from xlfish.formats.datras.convert import Table
from xlfish.formats.datras.fields import Fields, whole
from xlfish.formats.datras.files import Origins, Sheet
from xlfish.formats.records import ROWS_ABOVE_HEADER
from xlfish.report import Progress, Report, XlfishError, count, listing, no_progress

MOST_TABLE_ROWS = MOST_ROWS - 100  # leaves room for a sheet's titles


@dataclass(frozen=True)
class Extract:
    """Tables as columns by name, in the order of `haul`. A missing number is NaN and a missing text empty."""

    species: str  # its AphiaID, and its name if it is a common one
    quarter: int
    hauls: Table
    lengths: Table
    fish: Table
    catches: Table = field(default_factory=dict)  # the weights that were recorded


class Unchosen(XlfishError):
    """The files hold several of something, and none of them was asked for."""

    def __init__(self, text: str, what: str, options: Sequence[str]) -> None:
        super().__init__(text)
        self.what, self.options = what, options


def exchange_files(paths: Sequence[Path]) -> list[Path]:
    """Those that start with HH, HL or CA records, sound or not. A damaged zip is refused."""
    return [path for path in files.candidates(paths) if any(map(_has_records, files.beginnings(path)))]


def exchange_sheet(grid: Grid) -> Sheet | None:
    """None unless this sheet of a spreadsheet starts with such records."""
    has_records = grid.sheet and _has_records(Sheet.of("", grid.rows[: ROWS_ABOVE_HEADER + 1]).text)
    return Sheet.of(grid.source, grid.rows) if has_records else None


def _has_records(text: str) -> bool:
    report = Report()
    return bool(find_blocks(text, "", report) or report.problems)


def read_datras(
    paths: Origins,
    wanted: str | float | None,
    quarter: int | None,
    report: Report,
    progress: Progress = no_progress,
    most_rows: int = MOST_TABLE_ROWS,
    picks: scan.Picks | None = None,
) -> Extract:
    """Every haul of the quarter, with the species' lengths and sampled fish. None lists what there is to choose.

    Given `picks`, several surveys are pooled only if those name the column.
    """
    name = species.ungrouped(" ".join(whole(as_text(wanted)).lower().split()))
    if not name:
        raise _choose_species("Choose a species.", paths, progress)
    common = species.look_up(name)
    chosen = common or species.learn(name, scan.first_codings(paths, name))
    found = scan.scan(paths, chosen, as_text(quarter), picks or {}, report, progress)
    if found.lacks_aphia and not common:
        chosen = _with_every_code(paths, chosen.aphia, report, progress)
        found = scan.scan(paths, chosen, as_text(quarter), picks or {}, report, progress)
    report.raise_problems()
    _check_contents(found, paths, species.describe(chosen.aphia), quarter, progress)
    for kind, fields in found.fields.items():
        if len(fields) > most_rows:
            raise XlfishError(
                f"The {columns.CONTENTS[kind]} would fill {len(fields):,} rows, and a sheet has room for "
                f"{most_rows:,}. Import fewer years."
            )

    surveys = set(found.fields["HH"].read("Survey")) - {""}
    if len(surveys) > 1 and picks is not None and "survey" not in map(str.lower, picks):
        raise Unchosen(f"The column Survey has {listing(sorted(surveys))}.", "survey", sorted(surveys))
    if len(surveys) > 1:
        report.warn(f"The files mix the surveys {listing(sorted(surveys))}. They are treated as one.")
    tables = []
    for kind, to_table in (("HH", convert.hauls), ("HL", convert.lengths), ("CA", convert.fish)):
        fields = found.fields[kind]
        names = _haul_names(fields, with_survey=len(surveys) > 1)
        _refuse_repeats(fields, names, report)
        tables.append(_sorted({"haul": np.array(names, dtype=str), **to_table(fields, report)}))
    report.raise_problems()
    _tell(found, report)
    hauls, lengths, fish = tables
    weights = convert.catches(found.fields["HL"], _haul_names(found.fields["HL"], with_survey=len(surveys) > 1))
    return Extract(species.describe(chosen.aphia), int(quarter or 0), hauls, lengths, fish, weights)


def _with_every_code(paths: Origins, code: str, report: Report, progress: Progress) -> species.Species:
    """Records with no ValidAphiaID can be told only by the codes that go with it elsewhere."""
    codings = set(scan.codings(paths, progress))
    chosen = species.learn(code, codings)
    own = {kind for _, kind in chosen.codes if any(chosen.matches(coding) and coding[2] == kind for coding in codings)}
    if own and (unlinked := {kind for valid, _, kind in codings if kind and not valid} - own):
        report.warn(
            f"Some records have no ValidAphiaID and use species codes of type {listing(sorted(unlinked))}, in which "
            f"the code for {code} is not known. Any of this species are missed, and their hauls count as empty. "
            "Download the files again: today's have ValidAphiaID."
        )
    return chosen


def _choose_species(fault: str, paths: Origins, progress: Progress) -> Unchosen:
    records: Counter[str] = Counter()
    for (valid, code, _), number in scan.codings(paths, progress, "HL").items():
        records[valid or code] += number
    codes = [code for code, _ in records.most_common() if code]
    held = f"The files hold, the most recorded first: {listing([*map(species.describe, codes)], 25)}."
    options = [species.common_name(code) or code for code in codes]
    return Unchosen(f"{fault} {held if codes else 'The HL records name none.'}", "species", options)


def _check_contents(found: scan.Scan, paths: Origins, name: str, quarter: int | None, progress: Progress) -> None:
    if absent := [f"{kind} records ({columns.CONTENTS[kind]})" for kind in ("HH", "HL") if kind not in found.kinds]:
        raise XlfishError(f"The files have no {' and no '.join(absent)}. Give DATRAS exchange data with HH and HL.")
    if not found.fields["HH"]:
        held = [f"{its} ({count(hauls, 'haul')})" for its, hauls in sorted(found.quarters["HH"].items())]
        fault = "Choose a quarter." if quarter is None else f"There are no hauls in quarter {quarter}."
        if not held:
            raise XlfishError("The files hold no hauls, or none of those that are picked.")
        raise Unchosen(f"{fault} The files hold quarter {listing(held)}.", "quarter", sorted(found.quarters["HH"]))
    if not found.fields["HL"]:
        raise _choose_species(f"There are no lengths of species {name} in quarter {quarter}.", paths, progress)
    empty = set(found.fields["HH"].read("Year", whole)) - set(found.fields["HL"].read("Year", whole))
    if empty and (lost := empty - scan.years_with_lengths(paths, as_text(quarter), progress)):
        raise XlfishError(
            f"There are hauls but no HL records of any species for {listing(sorted(lost))}, so every catch would "
            "count as zero. Add those records, or leave out those hauls."
        )


def _haul_names(fields: Fields, with_survey: bool) -> list[str]:
    """Year:Quarter:Country:Ship:Gear:StNo:HaulNo, as no fewer parts tell all hauls apart."""
    key = (*columns.HAUL_KEY, "Survey") if with_survey else columns.HAUL_KEY
    stations = fields.read("StNo", lambda cell: whole(cell)[:40] or "-9")  # a free label, so its letter case counts
    parts = [stations if name == "StNo" else fields.codes(name, "-9").tolist() for name in key]
    return list(map(":".join, zip(*parts, strict=True)))


def _refuse_repeats(fields: Fields, names: list[str], report: Report) -> None:
    """A haul has one HH record, and its other records come from one file. Else its catch would count twice."""
    first: dict[str, int] = {}
    told = set()
    for row, name in enumerate(names):
        earlier = first.setdefault(name, row)
        if earlier != row and name not in told and (fields.kind == "HH" or fields.files[earlier] != fields.files[row]):
            told.add(name)
            report.problem(
                f"Haul {name} is given twice: its {fields.kind} records are also at {fields.place(earlier)}. "
                "Remove the duplicate, or the file that repeats another.",
                fields.place(row),
            )


def _sorted(table: Table) -> Table:
    """The order of the files and of their lines must not matter."""
    order = np.lexsort(list(table.values())[::-1])
    return {name: column[order] for name, column in table.items()}


def _tell(found: scan.Scan, report: Report) -> None:
    others = {kind: found.quarters[kind].total() - len(fields) for kind, fields in found.fields.items()}
    if passed := [count(number, f"{kind} record") for kind, number in others.items() if number]:
        report.note(f"Passed over as of other quarters: {listing(passed)}.")
    if found.repeats:
        report.warn(
            f"{count(len(found.repeats), 'HL record')} of this species, the first here, cannot be told from an earlier "
            "one. All are counted; remove any that are copies.",
            found.repeats[0],
        )
    if not found.fields["CA"]:
        report.warn("There are no CA records of this species and quarter, so its catch cannot be split by age.")
