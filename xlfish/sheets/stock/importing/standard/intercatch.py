"""InterCatch's exports, of one year each, joined to the earlier years in other files."""

from collections.abc import Sequence

from xlfish.book.layout import Table
from xlfish.cells import as_text
from xlfish.formats import lowestoft_roles as roles
from xlfish.kit.building.draft import Data
from xlfish.kit.importing.by_year.joining import used
from xlfish.kit.importing.by_year.series import Source
from xlfish.kit.importing.offers import HOW
from xlfish.methods.population.stock import FEWEST_YEARS
from xlfish.report import XlfishError, listing
from xlfish.sheets.stock.importing.standard.candidates import Candidate, choose
from xlfish.sheets.stock.importing.standard.discards import show_as_taken, take_split
from xlfish.sheets.stock.importing.standard.pieces import Cells, FileSource, Pieces
from xlfish.sheets.stock.importing.standard.pooling import mean_weights, summed


def take(exports: Sequence[Candidate], pieces: Pieces) -> None:
    if len(stocks := {one.read().title.lower(): one.piece.place for one in exports}) > 1:
        said = listing([f"{place} is for {stock}" for stock, place in stocks.items()])
        raise XlfishError(f"InterCatch's files are of several stocks: {said}. Name only those of one.")
    earlier = used(pieces.finder.sources[pieces.names.catch])
    for year in sorted({one.read().years[0] for one in exports}):
        own = [one for one in exports if year in one.read().years]
        rival = next((source for source in earlier if any(key == (year,) for key, _ in source.values)), None)
        if rival and not any(one.piece.is_chosen for one in own):
            for one in own:
                why = f"{rival.label} has {year} already. To replace that year, choose this under taken_for."
                pieces.pass_over(one.piece, f"{why} {HOW}", True)
        else:
            _take_year(year, own, earlier, pieces)


def _is_landed(source: Source) -> bool:
    return "landings" in source.part or (isinstance(source, FileSource) and source.is_landed)


def _categories(exports: Sequence[Candidate], earlier: Sequence[Source], pieces: Pieces) -> Sequence[Sequence[str]]:
    """Those that make up what the earlier years count."""
    chosen = [one for one in exports if one.piece.is_chosen and one.guess.role.endswith("numbers")]
    has = {one.guess.role for one in chosen or exports}
    whole, landed, discarded = (some[0] in has for some in (roles.WHOLE, roles.LANDED, roles.DISCARDED))
    were_landed = bool(earlier) and all(map(_is_landed, earlier))
    place = exports[0].piece.place
    if landed and ((were_landed and not chosen) or not (whole or discarded)):
        if earlier and not were_landed:
            pieces.report.warn("InterCatch's landings were joined to a catch that may count discards too.", place)
        return [roles.LANDED]
    if were_landed and (whole or landed):
        pieces.report.warn("InterCatch's whole catch was joined to years that count only the landings.", place)
    if whole or landed:
        return [roles.WHOLE] if whole else [roles.LANDED, roles.DISCARDED]
    return [roles.LANDED if were_landed else roles.WHOLE]


def _take_year(year: int, exports: Sequence[Candidate], earlier: Sequence[Source], pieces: Pieces) -> None:
    names, categories = pieces.names, _categories(exports, earlier, pieces)
    plus_age = max((age for source in earlier for age, _ in source.plus_ages.values()), default=None)
    has_totals = bool(used(pieces.finder.sources[names.landings]))
    numbers: list[Cells] = []
    for at, table in enumerate((names.catch, names.catch_weight, names.landings)):
        rivals = [[one for one in exports if one.guess.role == some[at]] for some in categories]
        if not all(rivals):
            continue
        if table == names.landings and earlier and not has_totals and not any(some[0].piece.choice for some in rivals):
            for one in (one for some in rivals for one in some):
                pieces.pass_over(one.piece, "The earlier years have no totals, so catch times weight stands for all.")
            continue
        best = [choose(some, None, pieces)[0] for some in rivals]
        parts = [part for one in best for part in _by_plus_group(one.cells(pieces), plus_age if table.by_age else None)]
        numbers = parts if table == names.catch else numbers
        is_mean = table == names.catch_weight and len(parts) > 1
        if is_mean and len(parts) != len(numbers):
            raise XlfishError("These weights need the numbers of the same ages, to be averaged.", best[0].piece.place)
        _make_way(table, year, best[0].piece.place, pieces)
        cells = mean_weights(numbers, parts, pieces.report) if is_mean else summed(parts)
        source = pieces.add(table, cells, [one.piece for one in best], None)
        source.is_one_year = True
        how = "averaged by numbers" if is_mean else "summed"
        if len(best) > 1:
            pieces.report.note(f"For {table.name} of {year}, landings and discards were {how}.", source.label)
        if len(parts) > len(best):
            pieces.report.note(f"Its ages from {plus_age} up were {how}, to make the plus group.", source.label)
        if table == names.catch and earlier:
            source.plus_ages = {} if plus_age is None else {(year,): (plus_age, source.label)}
            _fit_ages(source, year, earlier, pieces)
    if numbers and categories != [roles.LANDED]:
        _split(exports, summed(numbers), plus_age, pieces)
    for one in (one for one in exports if not one.piece.taken and one.piece.expected):
        if any(one.guess.role in some for some in categories):
            pieces.pass_over(one.piece, "Landings and discards are added, and only one has such a file.", True)
        else:
            why = f"It holds the {one.guess.role} of {year}, but the {categories[0][0]} are wanted."
            pieces.pass_over(one.piece, why)


def _split(exports: Sequence[Candidate], caught: Cells, plus_age: int | None, pieces: Pieces) -> None:
    """By the export of the landings, if there is one beside that of the discards or of the whole catch."""
    rivals = [[one for one in exports if one.guess.role == role] for role in roles.LANDED[:2]]
    if len(rivals[0]) == 1:
        numbers, weights = (
            _by_plus_group(some[0].cells(pieces), plus_age) if len(some) == 1 else [] for some in rivals
        )
        take_split(pieces, rivals[0][0].piece.place, numbers, caught, weights)
        for some, table in zip(rivals, pieces.names.landed, strict=True):
            if len(some) == 1 and not some[0].piece.taken:
                show_as_taken(some[0].piece, table)


def _by_plus_group(cells: Cells, plus_age: int | None) -> list[Cells]:
    """Each age above the plus group as a further part of it. Where there is no heading with a +, settings decide."""
    if plus_age is None:
        return [cells]
    older = [{(year, plus_age): cell} for (year, age), cell in cells.items() if age > plus_age]
    return [{at: cell for at, cell in cells.items() if at[1] <= plus_age}, *older]


def _make_way(table: Table, year: int, place: str, pieces: Pieces) -> None:
    for other in pieces.finder.sources[table]:
        kept = {cell: found for cell, found in other.values.items() if cell[0] != (year,)}
        if len(kept) < len(other.values):
            pieces.report.warn(f"Its {table.name} of {year} was replaced by that of {place}.", other.label)
            other.values = kept


def _fit_ages(source: FileSource, year: int, earlier: Sequence[Source], pieces: Pieces) -> None:
    """InterCatch lists the ages that were found, but the stock keeps those of the earlier years."""
    ages = [int(age) for one in earlier for (_, age), value in one.numbers.items() if value]
    own = [int(age) for _, age in source.values]
    if not (ages and own):
        return
    source.settings = {pieces.names.ages: (min(ages), max(ages))}
    if absent := [age for age in range(min(ages), max(ages) + 1) if not min(own) <= age <= max(own)]:
        source.values |= {((year,), age): (0.0, source.label) for age in absent}
        text = f"This has no age {listing(absent)}, as the earlier years have, so none count as caught there."
        doubt = f" If its age {max(own)} is a plus group, export it again without one." if absent[-1] > max(own) else ""
        pieces.report.warn(text + doubt, source.label)


def refuse_too_few_years(data: Data, pieces: Pieces) -> None:
    names = pieces.names
    exports = [one for one in pieces.used() if one.is_one_year and one in pieces.finder.sources[names.catch]]
    if exports and 0 < len(catch := data[names.catch]) < FEWEST_YEARS:
        (year,), row = max(catch.items())
        youngest = min(map(int, row))
        years = "one year is" if len(catch) == 1 else f"{len(catch)} years are"
        raise XlfishError(
            f"This was read as InterCatch's catch at age of {year}: ages {youngest} to {max(map(int, row))}, with "
            f"{as_text(row[youngest])} thousand at age {youngest}. But {years} too few: "
            f"{names.model} needs {FEWEST_YEARS}. Import it together with the earlier years, in Lowestoft files or a "
            "spreadsheet.",
            exports[-1].label,
        )
