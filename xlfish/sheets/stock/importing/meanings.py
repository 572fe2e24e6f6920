"""A stock's tables, and which of them the words around some values mean."""

from contextlib import suppress
from statistics import mean

from xlfish.book.layout import Table
from xlfish.formats.units import KG, PROPORTION, THOUSANDS, TONNES, units_in
from xlfish.formats.values import Unreadable, parse
from xlfish.kinds import Number
from xlfish.kit.importing.by_year.guessing import captions, own_words
from xlfish.kit.importing.by_year.parts import Part
from xlfish.kit.importing.by_year.senses import M_OR_MATURITY, Sense
from xlfish.kit.importing.by_year.series import Role, Wanted
from xlfish.sheets.stock.layout import StockNames

FISHED = ("catch", "landed", "discarded")


def wanted_of(names: StockNames) -> dict[Table, Wanted]:
    return {
        names.catch: Wanted(
            ("catch", "catch_at_age", "catch_numbers", "catch_n", "canum", "cn"), THOUSANDS, True, True
        ),
        names.catch_weight: Wanted(("catch_weight", "catch_wt", "weca", "cw"), KG, weighted_by=names.catch),
        names.stock_weight: Wanted(("stock_weight", "stock_wt", "west", "sw"), KG),
        names.maturity: Wanted(("maturity", "mat", "matprop", "mo"), PROPORTION),
        names.m: Wanted(("m", "natural_mortality", "natmor", "nm")),
        names.f_before: Wanted(("f_before_spawning", "fprop", "pf"), PROPORTION),
        names.m_before: Wanted(("m_before_spawning", "mprop", "pm"), PROPORTION),
        names.landed_fraction: Wanted(("landed_fraction", "landing_fraction", "fraction_landed"), PROPORTION),
        names.landed_weight: Wanted((names.landed_weight.name,), KG),  # by any other name they are part of the catch's
        names.survey: Wanted(("index", "survey", "indices"), needs_years=True),
        names.biomass_index: Wanted(("biomass_index",), needs_years=True),
        names.landings: Wanted(("landings",), TONNES, needs_years=True, is_additive=True),
    }


def role_of(names: StockNames, sense: Sense, part: Part) -> Role | None:
    return _at_age(names, sense, part) if part.has_ages else _by_year(names, sense, part)


def _measures(part: Part) -> set[str]:
    """What the nearest unit is of."""
    texts = [*own_words(part), *(() if part.is_extra else captions(part.offer))]
    found = ({unit.measure for unit in units_in(text)} & {"count", "mass"} for text in texts)
    return {*next(filter(None, found), ())}


def _at_age(names: StockNames, sense: Sense, part: Part) -> Role | None:
    what, whose = sense
    nearest = [unit.measure for text in (*own_words(part), *captions(part.offer)[:1]) for unit in units_in(text)]
    if what in ("", "numbers") and whose in FISHED and nearest[:1] == ["share"]:
        return Role(names.catch, "It is in percentages.") if whose != "discarded" else None
    if not what and whose == "survey" and _is_of_size(part):
        return Role(names.survey, "Its values rise with age or hardly change, as lengths and weights do.")
    if not what and whose in (*FISHED, "stock") and _measures(part) == {"mass"}:
        units = [unit for text in (*own_words(part), *captions(part.offer)) for unit in units_in(text, "mass")]
        if units[0].size > KG.size:
            return None  # tonnes at age
        return Role(
            names.stock_weight if whose == "stock" else names.catch_weight, "Only its unit says that it is of weights."
        )
    if what == M_OR_MATURITY:
        return Role(
            names.maturity if _rises_to_one(part) else names.m,
            "Its name may stand for maturity or for M, so its values decided.",
        )
    if what == "weight" and not whose:
        return Role(names.catch_weight, "It does not say whether the weights are those of the catch or of the stock.")
    tables = {
        "maturity": names.maturity,
        "m": names.m,
        "f_before": names.f_before,
        "m_before": names.m_before,
        "weight": names.catch_weight if whose in FISHED else names.stock_weight if whose == "stock" else None,
        "numbers": names.catch if whose in FISHED else names.survey if whose == "survey" else None,
    }
    table = tables.get(what or "numbers")
    return Role(table) if table else None


def _by_age(part: Part) -> list[list[float]]:
    """The values, from the youngest age."""
    by_age: dict[int, list[float]] = {}
    for row, at, cell in part.cells():
        with suppress(Unreadable):
            value, age = parse(cell, Number(), "."), part.layout.ages.get(at) or row.age
            if isinstance(value, float) and age and row.number:
                by_age.setdefault(age.age, []).append(value)
    return [by_age[age] for age in sorted(by_age)]


def _rises_to_one(part: Part) -> bool:
    means = [*map(mean, _by_age(part))]
    return bool(means) and means[-1] > max(0.7, means[0])


def _is_of_size(part: Part) -> bool:
    means = [*map(mean, ages := _by_age(part))]
    is_steady = all(max(values) < 2 * min(values) for values in ages)
    return len(means) > 3 and is_steady and means[-2] > 0.8 * max(means)


def _by_year(names: StockNames, sense: Sense, part: Part) -> Role | None:
    what, whose = sense
    if what not in ("", "weight", "biomass") or _measures(part) == {"count"}:
        return None
    if whose == "survey":
        is_ours = part.heading.strip().lower() == "index"
        return Role(names.biomass_index, "" if is_ours else "It has no ages, so it is taken to be of biomass.")
    is_mean = any("mean" in text.lower() or "average" in text.lower() for text in own_words(part))
    return Role(names.landings) if whose in FISHED and not is_mean else None
