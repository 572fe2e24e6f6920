"""Giving the imported samples and landings the same seasons, gears and areas."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from xlfish.kit.importing.lists.kinds import SEASON
from xlfish.kit.importing.lists.months import month_column, months_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.methods.market.planning.plans import ALL
from xlfish.report import Report, listing
from xlfish.sheets.market import layout


def has_seasons(part: Part) -> bool:
    return "season" in part.positions or month_column(part) is not None or bool(_titled_quarter(part))


def _titled_quarter(part: Part) -> str:
    found = set(next(filter(None, map(SEASON.in_title, part.titles)), ()))
    return found.pop() if len(found) == 1 else ""


def fill_in(parts: Sequence[Part], report: Report) -> None:
    bare = [part for part in parts if "season" not in part.values and month_column(part) is None]
    if len(bare) == len(parts) and len({_titled_quarter(part) for part in parts} - {""}) > 1:
        for part in filter(_titled_quarter, parts):
            part.values["season"] = np.full(len(part), _titled_quarter(part))
            part.tell(f"Its season is {_titled_quarter(part)}, as its title or name says.", "season")
    if all("month" in part.positions and "season" not in part.values for part in parts):
        for part in parts:
            part.values["season"] = part.codes(part.positions["month"])
            part.tell(f"No table has a season, so each {part.own('month')} is one.", "month")
    for factor in layout.FACTORS[1:]:
        having = [part for part in parts if factor in part.values]
        levels = {code for part in having for code in set(part.values[factor].tolist())}
        if not having:
            report.note(f'No table has a column headed {factor}, so there is one {factor}, "{ALL}".')
        for part in (part for part in parts if part not in having):
            if not having:
                part.values[factor] = np.full(len(part), ALL)
            elif not (factor == "season" and _take_quarters(part, levels)):
                _take_level(part, factor, levels, having[0])


def fill_in_plans(plans: Sequence[Part]) -> None:
    for part in plans:
        if lacking := [factor for factor in layout.FACTORS[1:] if factor not in part.values]:
            part.values.update({factor: np.full(len(part), ALL) for factor in lacking})
            part.tell(f'It has no column for {listing(lacking)}, so its boats are shared among "{ALL}".', "plan")


def borrowers(samples: Sequence[Part]) -> list[Part]:
    """Of the aged and the measured fish, one table may have the boats' cells, and the other only their codes."""

    def known(part: Part) -> set[str]:
        return {
            factor for factor in layout.FACTORS if factor in part.values or (factor == "season" and has_seasons(part))
        }

    found = []
    for part in samples:
        givers = [
            one for one in samples if ("age" in one.values) != ("age" in part.values) and known(one) > known(part)
        ]
        boats = (boat for one in givers for boat in one.values["boat"].tolist())
        if "year" not in part.values or (givers and set(part.values["boat"].tolist()).issubset(boats)):
            found.append(part)
    return found


def borrow(parts: Sequence[Part], givers: Sequence[Part]) -> None:
    for part in parts:
        by = [heading for heading in ("boat", "year") if heading in part.values]
        lacking = [factor for factor in layout.FACTORS if factor not in part.values]
        keys, cells = _rows(part, by), defaultdict(set)
        for giver in (one for one in givers if one.values.keys() >= {*lacking}):
            for key, cell in zip(_rows(giver, by), _rows(giver, lacking), strict=True):
                cells[key].add(cell)
        if (row := next((row for row, key in enumerate(keys) if len(cells[key]) != 1), None)) is not None:
            text = f"This table has no {listing(lacking)}, and the other samples do not settle that for boat"
            part.report.problem(f"{text} {keys[row][0]}. Add a column for each.", part.columns.place(row, "boat"))
            continue
        for at, factor in enumerate(lacking):
            part.values[factor] = np.array([min(cells[key])[at] for key in keys], float if factor == "year" else str)
        part.tell(f"Each boat's {listing(lacking)} came from the other samples.", "boat")


def _rows(part: Part, headings: Sequence[str]) -> list[tuple[str | float, ...]]:
    return list(zip(*(part.values[heading].tolist() for heading in headings), strict=True))


def _take_quarters(part: Part, seasons: Collection[str]) -> bool:
    """From its months or dates, if the other tables go by quarter."""
    if (at := month_column(part)) is None or not all(SEASON.is_known(SEASON.meaning(one)) for one in seasons):
        return False
    if not (months := months_of(part.codes(at).tolist())).all():
        return False
    spelt = {SEASON.meaning(one): one for one in seasons}
    part.values["season"] = np.array([spelt.get(quarter, quarter) for quarter in "1234"])[(months - 1) // 3]
    part.tell(f"The season is the quarter of {part.offer.own_heading(at)}.", "season")
    return True


def _take_level(part: Part, factor: str, levels: Collection[str], other: Part) -> None:
    """The one that its title or its sheet's name is, or the only one that there is."""
    meaning = SEASON.meaning if factor == "season" else str.casefold
    named = [level for title in part.titles for level in sorted(levels) if meaning(level) == meaning(title)]
    if factor == "season" and not named and (quarter := _titled_quarter(part)):
        spelt = {meaning(level): level for level in levels}
        named = [spelt.get(quarter, quarter)] if all(map(SEASON.is_known, spelt)) else []
    part.values[factor] = np.full(len(part), level := next(iter(named or levels), ALL))
    if named:
        part.tell(f"Its {factor} is {level}, as its title or name says.", factor)
    elif len(levels) == 1:
        part.tell(f"It has no {factor}, and is taken to be all {level}, as {other.place} is.", factor, is_warning=True)
    elif levels:
        own = other.own(factor) if factor in other.positions else factor
        part.report.problem(
            f"This table has no column headed {factor}, and {other.place} has {own}. Add it; or, to pool every "
            f"{factor}, write there under columns: {own} = nothing; and under rows: {own} = all. {HOW}",
            part.grid.place(0, 0),
        )


def spell_seasons_alike(samples: Sequence[Part], landings: Sequence[Part]) -> None:
    """A quarter may be Q1 in one table and 1 in another."""
    spelt = {SEASON.meaning(code): code for part in landings for code in set(part.values["season"].tolist())}
    known = {code for part in landings for code in set(part.values["season"].tolist())}
    for part in samples:
        for code in sorted(set(part.values["season"].tolist()) - known):
            if SEASON.is_known(meaning := SEASON.meaning(code)) and meaning in spelt:
                part.values["season"] = np.where(part.values["season"] == code, spelt[meaning], part.values["season"])
                part.report.note(f"Season {code} was taken for {spelt[meaning]}, as the landings spell it.", part.place)
