"""Find and read the survey's tables in the user's files: plain ones by their headings, and DATRAS records."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table, Value
from xlfish.cells import Cell
from xlfish.formats.columns import Arrays
from xlfish.kit.importing.lists.joining import Listed, joined
from xlfish.kit.importing.lists.own_sheets import offers_of
from xlfish.kit.importing.lists.parts import Part, record, tell_read
from xlfish.kit.importing.lists.recognising import agree, as_kind, complete, recognise
from xlfish.kit.importing.lists.splitting import Setting, pick_rows
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.methods import survey
from xlfish.methods.survey.selecting import doubts
from xlfish.methods.survey.selecting.classes import with_widths
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import (
    catches,
    exchange,
    hauls,
    lists,
    matrices,
    rates,
    seasons,
    spellings,
    units,
    without_ages,
)
from xlfish.sheets.survey.inputs.reading import TABLES, species_name


class Imported(NamedTuple):
    tables: dict[Table, Arrays]
    picked_by: list[Cell]  # the species and the quarter, where their settings chose the rows
    settings: dict[Value, list[Cell]]  # those that the data call for


def find(sources: Sources) -> tuple[exchange.Records, list[Offer]]:
    """The DATRAS records, and the other tables. The settings among the files are then known."""
    records, files = exchange.find(sources)
    return records, offers_of(sources, files, layout.LONG)


def import_tables(
    sources: Sources,
    records: exchange.Records,
    offers: Sequence[Offer],
    reader: Reader,
    progress: Progress,
) -> Imported:
    """`reader` has the settings."""
    species, quarter, index_of = reader.text(layout.SPECIES), reader.whole(layout.QUARTER), reader.text(layout.INDEX_OF)
    if not records.origins:
        matrices.stack(offers, sources.report)
    chosen = [offer for offer in offers if offer.choice and layout.CATCHES.name in offer.choice.taken_for]
    parts = recognise([one for one in offers if one not in chosen], lists.KINDS, lists.SPLITS, sources.report, _choose)
    parts += recognise(chosen, (*lists.KINDS, lists.CATCHES), lists.SPLITS, sources.report)
    needed = [] if records.origins else [lists.HAULS, lists.FISH, lists.LENGTHS]
    if not records.origins:
        parts = _with_hauls(parts)
        if index_of != "ages" or not without_ages.may_have_ages(parts):
            parts = without_ages.parts_for(parts, offers, sources.report)
            needed = [
                lists.HAULS,
                lists.CATCHES if any(part.kind is lists.CATCHES for part in parts) else lists.LENGTHS,
            ]
            _refuse_hauls_alone(parts, sources)
    elif both := [part.place for part in parts if part.kind.is_needed and not part.lacks]:
        raise XlfishError(f"There are DATRAS files, and also {listing(both)}. Name only the ones to read.")
    parts = complete(parts, needed, sources)
    settings = {"species": Setting(layout.SPECIES, species), "quarter": Setting(layout.QUARTER, str(quarter or ""))}
    try:
        agree(parts, "haul")
        applied = pick_rows(parts, lists.SPLITS, sources, settings)
        if seasons.pick_season([part for part in parts if part.kind is lists.HAULS], quarter, sources):
            applied.add("quarter")
        _read(parts, index_of, sources.report)
    finally:
        record(parts)
    tell_read(parts)
    found = {table: joined(table, parts) for table in layout.LONG}
    tables = {table: listed.values for table, listed in found.items()}
    called_for: dict[Value, list[Cell]] = {}
    if records.origins:
        tables |= exchange.read(records, species, quarter, sources, progress)
        applied = set(settings)
        called_for = {value: [cell] for value, cell in exchange.settings_for(tables, index_of, sources.report).items()}
    else:
        _screen(found, sources.report)
        called_for |= seasons.settings_for(parts, reader, sources.report)
    if index_of == "ages" and np.isnan(tables[layout.FISH]["age"]).all():
        wants_weight = any(map(reader.number, layout.WEIGHT_LENGTH))
        called_for[layout.INDEX_OF] = [without_ages.index_for(tables, wants_weight, sources.report)]
    sources.finish()
    picked_by = {"species": species_name(species), "quarter": str(quarter)}
    return Imported(tables, [text if name in applied else None for name, text in picked_by.items()], called_for)


def _choose(readings: Sequence[Part]) -> Part:
    """A table with the headings of the hauls and of their catch is the catch, if its hauls come many times."""
    first, *others = readings
    if first.kind is not lists.HAULS or not others:
        return first
    columns = (first.cells(first.positions[heading]) for heading in ("haul", "longitude", "latitude"))
    return others[0] if 2 * len(set(zip(*columns, strict=True))) < len(first.grid.rows) else first


def _with_hauls(parts: Sequence[Part]) -> list[Part]:
    """With no table of their own, the hauls are those that the lengths describe."""
    if any(part.kind is lists.HAULS for part in parts):
        return list(parts)
    lengths = [part for part in parts if part.kind is lists.LENGTHS and not part.offer.choice]
    found = [as_kind(part.offer, lists.HAULS, lists.SPLITS, part.report) for part in lengths]
    return [*(part for part in found if not part.lacks), *parts]


def _refuse_hauls_alone(parts: Sequence[Part], sources: Sources) -> None:
    """Their catch may be one of their columns, under a heading that is not known."""
    hauls = [part for part in parts if part.kind is lists.HAULS and not part.lacks]
    if hauls and not any(part.kind in (lists.LENGTHS, lists.CATCHES) for part in parts):
        unknown = listing([hauls[0].offer.own_heading(at) for at in hauls[0].unknown], 12)
        raise sources.lacking(
            "the lengths (haul, length_mm, number) or each haul's catch (haul, and number or weight)",
            f"If the catch is a column of {hauls[0].place} ({unknown}), write under taken_for: "
            f"{layout.ALL_HAULS.name}; {layout.CATCHES.name}. Then under columns: your heading = weight, or "
            f"= number. {HOW}"
            if unknown
            else "",
        )


def _read(parts: Sequence[Part], index_of: str, report: Report) -> None:
    for kind in (lists.GRID, lists.OTHER):
        if len(places := [part.place for part in parts if part.kind is kind and part.offer.table.rows]) > 1:
            report.problem(f"This and {places[0]} are both tables for {kind.table.name}. Name only one.", places[1])
    for part in parts:
        spellings.read(part)
    report.raise_problems()
    if linked := [part for part in parts if part.kind.is_needed]:
        hauls.link(linked)
        catches.check(linked, index_of)
    report.raise_problems()
    units.convert_all(parts)
    report.raise_problems()
    for part in linked:
        spellings.read_widths(part)
    rates.mark(linked)
    report.raise_problems()


def _screen(found: dict[Table, Listed], report: Report) -> None:
    """Gives those of a run's warnings that are best mended in the files, and fills in the widths that it would."""
    screen = Screen(report, lambda table, row, column: found[TABLES[table]].place(row, column))
    towed, aged = found[layout.ALL_HAULS].values, found[layout.FISH].values
    shots, fish = survey.Hauls(**towed), survey.Fish(**aged | {"plus": aged["plus"] == "yes"})
    lengths = survey.Lengths(**found[layout.LENGTHS].values)
    doubts.refuse_unit_changes(shots, lengths, fish, screen)
    report.raise_problems()
    doubts.about_raising(lengths, screen)
    doubts.about_codes(shots, screen)
    doubts.about_durations(shots, shots.duration > 0, screen)
    doubts.about_shapes(fish, np.ones(len(fish), dtype=bool), screen)
    lengths, fish = with_widths(lengths, shots, screen), with_widths(fish, shots, screen)
    found[layout.LENGTHS].values.update(length_mm=lengths.length_mm, width_mm=lengths.width_mm)
    aged.update(length_mm=fish.length_mm, width_mm=fish.width_mm)
