"""The weights' tables, and which of them the words around some values mean."""

from xlfish.formats.units import GRAMS, THOUSANDS
from xlfish.kit.importing.by_year.parts import Part
from xlfish.kit.importing.by_year.senses import Sense
from xlfish.kit.importing.by_year.series import Role, Wanted
from xlfish.sheets.weights import layout

WANTED = {
    layout.CATCH: Wanted(("catch_weight", "catch_wt", "cw", "weca"), GRAMS, needs_years=True),
    layout.SURVEY: Wanted(("survey_weight", "survey_wt", "sw"), GRAMS, needs_years=True),
    layout.NUMBERS: Wanted(("numbers", "n", "stock_numbers"), THOUSANDS, needs_years=True),
}
_ROLES = {
    Sense("weight", "catch"): Role(layout.CATCH),
    Sense("weight", "landed"): Role(layout.CATCH, "They are weights of the landings."),
    Sense("weight", "survey"): Role(layout.SURVEY),
    Sense("weight", "stock"): Role(layout.SURVEY, "They are weights of the stock, which are often a survey's."),
    Sense("numbers", "stock"): Role(layout.NUMBERS),
    Sense("numbers"): Role(layout.NUMBERS, "It does not say whether the numbers are those of the stock."),
}


def role_of(sense: Sense, part: Part) -> Role | None:
    return _ROLES.get(sense)
