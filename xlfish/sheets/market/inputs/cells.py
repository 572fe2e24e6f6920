"""From imported landings to one row for each cell."""

from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.choices import ALL
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.lists.subtotals import drop_subtotals
from xlfish.kit.importing.offers import HOW
from xlfish.methods import Integers
from xlfish.methods.market.data.tables import Codes
from xlfish.methods.market.screening.totals import AGREEMENT, beside_parts, says_all, totals_among
from xlfish.report import count, listing
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.lists import PARTS_OF_A_CELL


def _factors(part: Part) -> list[Codes]:
    year = part.values["year"]
    years = np.where(np.isnan(year), "", np.nan_to_num(year).astype(int).astype(str))
    return [years, *(part.values[factor] for factor in layout.FACTORS[1:] if factor in part.values)]


def _summed_over(part: Part) -> list[int]:
    """The columns of months, ports and the like, and those of which the user wants several values."""
    usual = [part.positions[name] for name in (*PARTS_OF_A_CELL, "month", "date") if name in part.positions]
    picked = [at for at, values in part.offer.picked.items() if values[0].lower() == ALL or len(values) > 2]
    return [*dict.fromkeys([*usual, *picked, *part.pooled])]


def drop_total_rows(part: Part) -> None:
    factors = _factors(part)
    columns = [*factors, *map(part.codes, _summed_over(part))]
    totals = totals_among(columns, part.values["landed_kg"], len(factors))
    cells = listing([" / ".join(column[row] for column in factors) for row in np.flatnonzero(totals)], 3)
    part.tell(f"Passed over, as totals of other rows: {{}}, which are {cells}.", "year", totals)
    weight = part.values["landed_kg"]
    parts = beside_parts(columns, weight, len(factors))[1]
    text = "A total differs from the sum of its parts in {}, the first here. The parts were used. Check them."
    part.tell(text, "landed_kg", totals & (np.abs(weight - parts) > AGREEMENT * parts), is_warning=True)
    for row in np.flatnonzero(~totals & says_all(columns) & (weight > parts))[:1]:
        part.report.problem(
            f"{' / '.join(column[row] for column in columns)} reads as a total, but has {weight[row]:,.0f} where its "
            f"parts have {parts[row]:,.0f}. If such rows are totals, keep either them or their parts. If not, call "
            "them Other.",
            part.columns.place(row, "landed_kg"),
        )
    part.keep(~totals)
    names = ["year", *(factor for factor in layout.FACTORS[1:] if factor in part.values)]
    names += map(part.offer.own_heading, _summed_over(part))
    drop_subtotals(part, "landed_kg", [column[~totals] for column in columns], dict(list(enumerate(names))[1:]))


def refuse_shared(parts: Sequence[Part]) -> None:
    """A revised table beside the first would double the landings."""
    places: dict[tuple[str, ...], str] = {}
    for part in parts if len(parts) > 1 else ():
        cells = list(zip(*(column.tolist() for column in _factors(part)), strict=True))
        if shared := [row for row, cell in enumerate(cells) if cell in places]:
            part.report.problem(
                f"This table and {places[cells[shared[0]]]} both have the landings of {count(len(shared), 'cell')}, "
                "the first here. If one is a copy or a revision, name only the right one. If they are of different "
                "countries or ports, put them in one table, with a column for that.",
                part.columns.place(shared[0], "landed_kg"),
            )
            return
        places |= dict.fromkeys(cells, part.place)


def _groups(columns: Sequence[Codes]) -> Integers:
    """A number for each combination, in the order in which they first come."""
    numbers: dict[tuple[str, ...], int] = {}
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return np.array([numbers.setdefault(row, len(numbers)) for row in rows], dtype=np.int64)


def add_up(part: Part) -> None:
    """Rows of one cell that nothing tells apart are left for the screening to name."""
    columns, summed = _factors(part), _summed_over(part)
    cell = _groups(columns)
    if cell.max(initial=-1) + 1 == len(part):
        return
    varying = [at for at in summed if _groups([*columns, part.codes(at)]).max() > cell.max()]
    columns += map(part.codes, varying)
    found, others = _groups(columns).max() + 1, list[int]()
    rest = {at: part.codes(at) for at in (*part.unknown, *(at for some in part.splits.values() for at in some))}
    for at in sorted(rest, key=lambda at: len(np.unique(rest[at]))):
        if found < len(part) and (more := _groups([*columns, rest[at]]).max() + 1) > found:
            found, columns, others = more, [*columns, rest[at]], [*others, at]
    if others:
        names = [part.offer.own_heading(at) for at in others]
        values = sorted(set(rest[others[0]].tolist()))
        part.report.problem(
            f"The column {names[0]} has {listing(values)}, which split a year, season, gear and area. These are not "
            f"pooled unasked. Write under rows: {names[0]} = {values[-1]}; or, to add them up, "
            f"{'; '.join(f'{name} = {ALL}' for name in names)}. {HOW}",
            part.place,
        )
    elif found == len(part):
        names = [part.offer.own_heading(at) for at in varying]
        text = f"{count(len(part), 'row')} were added up over {listing(names)}, into {count(cell.max() + 1, 'cell')}."
        part.tell(text, "landed_kg")
        blank = np.isnan(part.values["landed_kg"])
        for row in np.flatnonzero(blank)[:1]:
            text = f"The landed weight is missing in {count(int(blank.sum()), 'row')}, the first here. Give it, or 0."
            part.report.problem(text, part.columns.place(row, "landed_kg"))
        sums = np.bincount(cell, part.values["landed_kg"])
        part.keep(np.unique(cell, return_index=True)[1])
        part.values["landed_kg"] = sums
    elif varying:
        groups = _groups(columns)
        row = int(np.argmax(groups != np.arange(len(part))))
        first = part.columns.place(int(groups[row]), "year")
        text = f"This row has the same codes as {first}. Remove it if it is a copy, or else add the two together."
        part.report.problem(text, part.columns.place(row, "year"))
