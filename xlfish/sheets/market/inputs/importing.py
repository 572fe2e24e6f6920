"""Find and read the market's tables in the user's files."""

from collections.abc import Sequence
from contextlib import suppress

from xlfish.cells import Cell, as_text
from xlfish.formats import rdbes
from xlfish.formats.datras.files import beginnings
from xlfish.formats.records import Records, age_of, heading_of, read_records
from xlfish.formats.tables import File, list_files
from xlfish.kinds import AGE, PROPORTION, Field
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_values
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.lists.joining import joined
from xlfish.kit.importing.lists.marks import read_marked
from xlfish.kit.importing.lists.own_sheets import offers_of
from xlfish.kit.importing.lists.parts import Part, record, tell_read
from xlfish.kit.importing.lists.recognising import agree, complete, recognise
from xlfish.kit.importing.lists.splitting import pick_rows
from xlfish.kit.importing.offers import Offer
from xlfish.kit.importing.sources import Sources
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs import cells, factors, fish, lists, meanings, measured, overlap, quarters, weights
from xlfish.sheets.market.inputs.data import Data, no_age_error

READ_AGE, PROBABILITY = Field("read_age", AGE), Field("probability", PROPORTION)
FIRST_BYTES = 4096


def import_tables(sources: Sources, assignments: Sequence[Assignment]) -> Data:
    report, tables = sources.report, (*layout.LISTS, layout.AGE_ERROR)
    sources.expect(table.name for table in tables)
    files, of_ices = _without_ices_samples(sources)
    offers = offers_of(sources, files, tables)
    matrices = [offer for offer in offers if _is_age_error(offer)]
    age_error = _age_error(matrices, report)
    offers = [offer for offer in offers if offer not in matrices]
    measured.stack(offers, report)
    parts = recognise(offers, lists.KINDS, lists.SPLITS, report, excuse=measured.excuse)
    parts = measured.usable(meanings.without_discards(parts))
    asked = [layout.AGED_AMONG, layout.LENGTH_CLASS]
    answers = [one for one in (*sources.settings, *assignments) if one.name in [setting.name for setting in asked]]
    set_values(draft := Draft(asked), answers, layout.NAMES, report)
    for part in (part for part in parts if part.kind is lists.LANDINGS):
        quarters.find(part)
    if of_ices and not {layout.SAMPLES, layout.LANDINGS} <= {part.kind.table for part in parts if not part.lacks}:
        found = [f"{label} is {what}" for label, what in of_ices.items()]
        raise XlfishError(f"{listing(found, 3)}. {rdbes.CURE}")
    parts = complete(parts, lists.KINDS, sources)
    try:
        _read(parts, sources, as_text(draft[layout.AGED_AMONG][0]), draft[layout.LENGTH_CLASS][0])
    finally:
        record(parts)
    tell_read(parts)
    sources.finish()
    return Data({table: joined(table, parts) for table in layout.LISTS}, age_error)


def _read(parts: Sequence[Part], sources: Sources, aged_among: str, length_class: Cell) -> None:
    report = sources.report
    samples, landings = ([part for part in parts if part.kind is kind] for kind in (lists.SAMPLES, lists.LANDINGS))
    for factor in layout.FACTORS[1:]:
        agree([*samples, *landings], factor)
    pick_rows(parts, lists.SPLITS, sources)
    for part in samples:
        meanings.refuse_plus_ages(part)
    report.raise_problems()
    for part in parts:
        if part.spread:
            quarters.stack(part, any(map(factors.has_seasons, samples)))
        elif part.kind is lists.SAMPLES:
            measured.read(part)
        else:
            read_marked(part)
    report.raise_problems()
    for part in landings:
        cells.drop_total_rows(part)
    for part in samples:
        fish.check_counts(part)
    factors.fill_in_plans([part for part in parts if part.kind is lists.PLANS])
    borrowers = factors.borrowers(samples)
    factors.fill_in([part for part in (*samples, *landings) if part not in borrowers], report)
    factors.borrow(borrowers, [part for part in samples if part not in borrowers])
    report.raise_problems()
    factors.spell_seasons_alike(samples, landings)
    fish.name_boats(samples)
    for part in samples:
        meanings.check_sampling(part)
    meanings.check_presentation([*samples, *landings])
    report.raise_problems()
    weights.convert_all(samples, landings)
    report.raise_problems()
    for part in samples:
        measured.lower_middles(part, length_class)
    overlap.settle(samples, aged_among, sources)
    for part in landings:
        cells.add_up(part)
    cells.refuse_shared(landings)
    report.raise_problems()


def _without_ices_samples(sources: Sources) -> tuple[list[File], dict[str, str]]:
    """The other files; and what each of those is."""
    files, found = [], {}
    for file in sources.files:
        what = rdbes.described(file.data[:FIRST_BYTES].replace(b"\0", b"").decode("ascii", errors="ignore"))
        if not what and (grids := [grid for grid in sources.grids(file) if grid.sheet]) and not file.picks:
            whats = [rdbes.described("\n".join(",".join(map(as_text, row)) for row in one.rows[:2])) for one in grids]
            what = whats[0] if all(whats) else ""
        choice = sources.choice_at(file.label)
        if what and what != rdbes.LANDINGS and not (choice and choice.taken_for):
            found[file.label] = what
            sources.tell(Reading(file.label, why=f"It is {what}, which is not read."))
        else:
            files.append(file)
    for path in (path for path, is_named in list_files(sources.paths).items() if not is_named):
        with suppress(XlfishError):  # a zip that is merely in the folder is not unpacked, and may be anything
            if path.suffix.lower() == ".zip" and any(map(rdbes.described, beginnings(path))):
                found[path.name] = "an RDBES download"
    if found:
        sources.report.note(f"Not used, as ICES' own tables: {listing(list(found), 12)}.")
    return files, found


def _is_age_error(offer: Offer) -> bool:
    if offer.choice:
        return layout.AGE_ERROR.name in offer.choice.taken_for
    return "true_age" in map(heading_of, offer.headings)


def _age_error(offers: Sequence[Offer], report: Report) -> Records:
    """A matrix, or a list of true_age, read_age and probability."""
    if not offers:
        return no_age_error()
    table, grid = layout.AGE_ERROR, offers[0].grid
    for offer in offers:
        offer.take([table.name], "It has the heading true_age.")
    if len(offers) > 1:
        report.problem(f"{offers[0].place} has an age-reading error matrix too. Name one.", offers[1].place)
    report.note(f"Read as {table.name}.", offers[0].place)
    if any(age_of(cell) is not None for cell in grid.rows[0]):
        return read_records(grid, table.keys, [], report, table.by_age)
    tidy = read_records(grid, [*table.keys, READ_AGE], [PROBABILITY], report)
    records = Records(grid, 0, {"true_age": tidy.columns.get("true_age", 0)})
    for (true, read), _, chance in tidy.filled([PROBABILITY.heading]):
        records.columns[read] = tidy.columns[PROBABILITY.heading]
        records.rows.setdefault((true,), tidy.rows[true, read])
        records.values.setdefault((true,), {})[read] = chance
    return records
